// Random edits of any workspace. They know Rust only as far as brackets and separators go, so many leave it broken.
import { posix } from 'node:path';
import type { Random } from '../../../scripts/support/random.js';
import { contents, lex } from '../../../src/syntax/lexer/lexer.js';
import { is, isName, type Token } from '../../../src/syntax/lexer/tokens.js';
import type { Stretch, TrackedFiles } from './tracked-files.js';

/** An item, a member, a statement, a field or a variant, with its attributes. */
interface Element extends Stretch {
  /** Elements of one kind of list can take each other's places. */
  readonly list: 'file' | 'body' | 'braces' | 'commas';
}

/** Undefined if the workspace has nothing to make this edit on. */
type Edit = (tree: TrackedFiles, random: Random) => TrackedFiles | undefined;

const PREDICATES = ['test', 'not(test)', 'unix', 'windows', 'any()', 'debug_assertions'];
const STATEMENTS = [
  'let _added = 1 + 1;',
  'assert!(true);',
  'unknown_macro!();',
  'compile_error!("no");',
  'let _ = std::os::unix::process::parent_id();',
  'struct Local; impl Local {}',
  'impl Copy for u8 {}',
];
const ATTRIBUTES = ['#[inline]', '#[derive(Clone)]', '#[derive(Clone, Copy)]', '#[unknown::rewrites]', '/// Words.\n'];

const isRust = (path: string): boolean => path.endsWith('.rs');
const isManifest = (path: string): boolean => path.endsWith('Cargo.toml');
const before = ({ path, start }: Stretch): Stretch => ({ path, start, end: start });
const after = ({ path, end }: Stretch): Stretch => ({ path, start: end, end });

function rustTokens(tree: TrackedFiles): (readonly Token[])[] {
  return Object.entries(tree.files).flatMap(([path, text]) => (isRust(path) ? [lex({ path, text }).tokens] : []));
}

function elementsIn(tokens: readonly Token[], list: Element['list'] | undefined): Element[] {
  const elements: Element[] = [];
  let first: Token | undefined;
  for (const [at, token] of tokens.entries()) {
    first ??= token;
    const next = tokens[at + 1];
    const endsBlock = is(token, '{') && (is(next, '#') || next?.kind === 'word');
    if (list && (!next || (list === 'commas' ? is(token, ',') : is(token, ';') || endsBlock))) {
      elements.push({ path: token.source.path, start: first.start, end: token.end, list });
      first = undefined;
    }
    if (token.kind !== 'group') continue;
    const isBody = list === 'body' || !token.children;
    const inside = contents(token);
    const hasCommas = inside.some((it) => is(it, ',')) && !inside.some((it) => is(it, ';') || is(it, 'fn'));
    const kind = hasCommas ? 'commas' : isBody ? 'body' : 'braces';
    elements.push(...elementsIn(inside, is(token, '{') ? kind : undefined));
  }
  return elements;
}

function elementsOf(tree: TrackedFiles): Element[] {
  return rustTokens(tree).flatMap((tokens) => elementsIn(tokens, 'file'));
}

function matches(tree: TrackedFiles, isWanted: (path: string) => boolean, pattern: RegExp): Stretch[] {
  return Object.entries(tree.files).flatMap(([path, text]) =>
    [...(isWanted(path) ? text.matchAll(pattern) : [])].map(({ index, 0: found }) => ({
      path,
      start: index,
      end: index + found.length,
    })),
  );
}

function namesOf(tree: TrackedFiles): Stretch[] {
  const within = (tokens: readonly Token[]): Stretch[] =>
    tokens.flatMap((token) =>
      isName(token) ? { path: token.source.path, start: token.start, end: token.end } : within(contents(token)),
    );
  return rustTokens(tree).flatMap(within);
}

function featuresOf(tree: TrackedFiles): string[] {
  return matches(tree, isManifest, /^[\w-]+(?= = \[)(?<!members|default)/gm).map((name) => tree.at(name).text);
}

function predicateFor(tree: TrackedFiles, random: Random): string {
  const features = featuresOf(tree).map((name) => `feature = "${name}"`);
  return random.pick([...features, ...features, ...features.map((it) => `not(${it})`), random.pick(PREDICATES)]);
}

function onOneOf<T>(
  find: (tree: TrackedFiles) => readonly T[],
  change: (tree: TrackedFiles, chosen: T, random: Random) => TrackedFiles | undefined,
): Edit {
  return (tree, random) => {
    const found = find(tree);
    return found.length > 0 ? change(tree, random.pick(found), random) : undefined;
  };
}

function substitute(isWanted: (path: string) => boolean, pattern: RegExp, by: (text: string) => string): Edit {
  return onOneOf(
    (tree) => matches(tree, isWanted, pattern),
    (tree, found) => tree.replace(found, by(tree.at(found).text)),
  );
}

const statementsOf = (tree: TrackedFiles): Element[] => elementsOf(tree).filter(({ list }) => list === 'body');
const remove = (tree: TrackedFiles, element: Element): TrackedFiles => tree.replace(element);

function gate(tree: TrackedFiles, element: Element, random: Random): TrackedFiles {
  return tree.replace(before(element), `#[cfg(${predicateFor(tree, random)})]${random.pick([' ', '\n'])}`);
}

function placeFor(tree: TrackedFiles, element: Element, random: Random): Stretch | undefined {
  const alike = elementsOf(tree).filter(({ list }) => list === element.list);
  const near = random.chance(0.7) ? alike.filter(({ path }) => path === element.path) : alike;
  return near.length > 0 ? before(random.pick(near)) : undefined;
}

/** With its weight. */
export const EDITS: Readonly<Record<string, readonly [number, Edit]>> = {
  delete: [8, onOneOf(elementsOf, remove)],
  gate: [6, onOneOf(elementsOf, gate)],
  repeat: [3, onOneOf(elementsOf, (tree, element) => tree.replace(after(element), '\n', tree.at(element).text))],
  move: [
    3,
    onOneOf(elementsOf, (tree, element, random) => {
      const rest = tree.replace(element);
      const place = placeFor(rest, element, random);
      return place && rest.replace(place, tree.at(element), '\n');
    }),
  ],
  'put in a body': [
    1,
    onOneOf(elementsOf, (tree, element) => tree.replace(element, 'fn around() {\n', tree.at(element), '\n}')),
  ],
  'add an attribute': [
    2,
    onOneOf(elementsOf, (tree, element, random) => tree.replace(before(element), `${random.pick(ATTRIBUTES)} `)),
  ],
  'delete a statement': [3, onOneOf(statementsOf, remove)],
  'gate a statement': [2, onOneOf(statementsOf, gate)],
  'add a statement': [
    3,
    onOneOf(statementsOf, (tree, element, random) => {
      const text = random.chance(0.5) ? random.pick(STATEMENTS) : tree.at(random.pick(statementsOf(tree))).text;
      return tree.replace(before(element), `${text}\n`);
    }),
  ],
  uncomment: [14, substitute(isRust, /\/\*\+.*?\*\//g, (text) => text.slice(3, -2))],
  'delete an attribute': [4, substitute(isRust, /#!?\[[^[\]]*\]/g, () => '')],
  'negate a gate': [2, substitute(isRust, /feature = "[^"]*"/g, (text) => `not(${text})`)],
  'make private': [3, substitute(isRust, /\bpub(?:\(\w+\))? /g, (text) => (text === 'pub ' ? '' : 'pub '))],
  'change a number': [1, substitute(isRust, /\b\d+\b/g, (text) => `${(Number(text) + 1) % 4}`)],
  'use another name': [
    6,
    onOneOf(namesOf, (tree, name, random) => {
      const isCapital = (text: string): boolean => /^[A-Z]/.test(text);
      const others = namesOf(tree).map((other) => tree.at(other).text);
      return tree.replace(name, random.pick(others.filter((it) => isCapital(it) === isCapital(tree.at(name).text))));
    }),
  ],
  rename: [
    2,
    onOneOf(
      (tree) => matches(tree, isRust, /(?<=\b(?:struct|enum|trait|type) )[A-Z]\w*/g),
      (tree, name) => {
        const { text } = tree.at(name);
        const renamed = `Z${text.slice(1).toLowerCase()}`;
        return namesOf(tree)
          .filter((use) => tree.at(use).text === text)
          .reduce((files, use) => files.replace(use, { ...files.at(use), text: renamed }), tree);
      },
    ),
  ],
  reformat: [1, substitute(isRust, /(?<=[;{}])\s/g, () => ' // words\n\n')],
  'move a file': [
    1,
    onOneOf(
      (tree) => Object.keys(tree.files).filter((path) => isRust(path) && !/\b(?:lib|main|mod|build)\.rs$/.test(path)),
      (tree, path, random) => {
        const moved = posix.join(path.slice(0, -3), 'mod.rs');
        return random.chance(0.3) ? tree.withFile(path) : tree.withFile(path).withFile(moved, tree.whole(path));
      },
    ),
  ],
  'delete a manifest line': [2, substitute(isManifest, /^(?!name|members)[\w-]+ = .*\n/gm, () => '')],
  'change a feature': [
    3,
    onOneOf(
      (tree) => matches(tree, isManifest, /(?<=^(?!members).*= )\[.*?\]/gm),
      (tree, list, random) => tree.replace(list, JSON.stringify(featuresOf(tree).filter(() => random.chance(0.3)))),
    ),
  ],
  'change the edition': [1, substitute(isManifest, /(?<=edition = ")\d+/g, (it) => (it === '2021' ? '2018' : '2021'))],
};

/** One edit that changes something, and its name. */
export function randomEdit(tree: TrackedFiles, random: Random): { name: string; tree: TrackedFiles } {
  const choices = Object.entries(EDITS).map(
    ([name, [weight, edit]]) => [weight, () => ({ name, edited: edit(tree, random) })] as const,
  );
  for (;;) {
    const { name, edited } = random.weighted(...choices);
    if (edited && JSON.stringify(edited.files) !== JSON.stringify(tree.files)) return { name, tree: edited };
  }
}
