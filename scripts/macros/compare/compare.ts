// Compares what a model claims for one sample with what the macro really wrote, both ways.
import { ALWAYS, NEVER } from '../../../src/cfg/condition.js';
import type { MacroModels } from '../../../src/expand/proc-macros/catalog.js';
import { expandModel, type MacroUse, type Written } from '../../../src/expand/proc-macros/expand.js';
import { hasUnknownBounds } from '../../../src/expand/proc-macros/marks.js';
import { macroModelOf, type ModelFile } from '../../../src/expand/proc-macros/schema.js';
import type { ExpansionHost } from '../../../src/expand/proc-macros/template/input.js';
import type { Item } from '../../../src/syntax/item-tree/item-tree.js';
import { itemTreeOfFile } from '../../../src/syntax/item-tree/items.js';
import { wordsIn } from '../../../src/syntax/lexer/token-text.js';
import type { Token } from '../../../src/syntax/lexer/tokens.js';
import type { Grammar } from '../../../src/syntax/tree-sitter/grammar.js';
import type { RealExpansion, Sample } from '../real/samples.js';
import { draftOf } from './draft.js';
import { lastSegment, outlinesOf, type NamedHome, type Outline } from './outline.js';

export interface Tools {
  readonly grammar: Grammar;
  readonly macroModels: MacroModels;
}

export interface Claim {
  readonly use: MacroUse;
  readonly host: ExpansionHost;
  readonly parts: readonly Written[];
  /** The bodies of directives and the `where`s that were used. */
  readonly reached: readonly Token[];
}

/** A path that a model writes, such as `$serde::Serialize`, and the one that the macro has in its place. */
export type PathPair = readonly [modelled: string, real: string];

export function useIn(grammar: Grammar, { code, entry: { kind } }: Sample): MacroUse {
  for (const item of itemTreeOfFile(grammar, { path: 'sample.rs', text: code }).items) {
    if (kind === 'function-like' && item.kind === 'macro-call' && item.call.path.segments[0]?.name === 'MACRO')
      return { kind, input: item.call.input, span: item.span, when: ALWAYS };
    const attribute = item.attributes.find(({ name, rest }) => name === 'MACRO' || wordsIn(rest).has('MACRO'));
    if (attribute && kind !== 'function-like') return { kind, item, attribute, span: attribute.span, when: ALWAYS };
  }
  throw new Error(`this sample does not use MACRO on an item at its top level: ${code}`);
}

export function claimFor(
  tools: Tools,
  file: ModelFile,
  sample: Sample,
  version: string,
  features: readonly string[],
): Claim {
  const { grammar, macroModels } = tools;
  const host: ExpansionHost = {
    grammar,
    activate: (attributes, when) => ({ when, attributes: attributes.map((attribute) => ({ attribute, when })) }),
    // Samples choose between the two predicates that need no build.
    cfg: (predicate) => (predicate.startsWith('all') ? ALWAYS : NEVER),
    crateNamed: (name) => ({ home: { edition: 2021, name } satisfies NamedHome as NamedHome, path: [] }),
    feature: (name) => (features.includes(name) ? ALWAYS : NEVER),
  };
  const reached: Token[] = [];
  const model = {
    name: sample.macro,
    macro: macroModelOf(sample.entry, []),
    templates: file.templates,
    versions: [version],
    tokensOf: (template: string) => macroModels.tokensOf(template),
    onReach: (token: Token) => void reached.push(token),
  };
  const use = useIn(grammar, sample);
  return { use, host, parts: expandModel(model, use, host), reached };
}

function take(outlines: Outline[], ...tests: ((outline: Outline) => boolean)[]): Outline | undefined {
  const at = tests.map((test) => outlines.findIndex(test)).find((index) => index >= 0);
  return at === undefined ? undefined : outlines.splice(at, 1)[0];
}

/** What the macro added to the sample, and the parts of the sample that it did not keep. */
export function difference(
  grammar: Grammar,
  { entry }: Sample,
  real: RealExpansion & { kind: 'expanded' },
  isPublished = false,
): { added: Outline[]; lost: Outline[] } {
  const added = outlinesOf(grammar, real.items);
  const kept = real.without.map((item): Item =>
    isPublished && item.kind !== 'impl' ? { ...item, visibility: 'public' } : item,
  );
  const lost = outlinesOf(grammar, kept).filter((own) => {
    const isSame = ({ key }: Outline): boolean => key === own.key;
    const mayDiffer = !entry.keepsItem || (!entry.keepsMembers && own.item.kind !== 'adt');
    const isWhole = (other: Outline): boolean =>
      isSame(other) &&
      other.bounds.join() === own.bounds.join() &&
      (own.item.kind === 'adt'
        ? other.inside.join() === own.inside.join()
        : own.inside.every((it) => other.inside.includes(it)));
    return !take(added, isWhole, (other) => mayDiffer && isSame(other)) && entry.keepsItem;
  });
  return { added, lost };
}

function mismatches(claimed: Outline, real: Outline): string[] {
  const { item } = claimed;
  const list = (texts: readonly string[]): string => `[${texts.join(', ')}]`;
  if (item.kind === 'adt') {
    const isOpen = claimed.inside.some((text) => text.startsWith('__'));
    const mayBeUnsized = item.form === 'struct' && /: (?:str$|dyn |\[[^;]*\]$)/.test(real.inside.at(-1) ?? '');
    const differs = isOpen ? mayBeUnsized : claimed.inside.join() !== real.inside.join();
    return differs ? [`\`${real.key}\` has ${list(real.inside)}`] : [];
  }
  const hasOtherBounds =
    item.kind === 'impl' && !hasUnknownBounds(item) && claimed.bounds.join() !== real.bounds.join();
  return [
    ...claimed.inside.filter((name) => !real.inside.includes(name)).map((name) => `\`${real.key}\` has no \`${name}\``),
    ...(hasOtherBounds ? [`\`${real.key}\` has the bounds ${list(real.bounds)}, not ${list(claimed.bounds)}`] : []),
    ...claimed.types
      .filter((type) => !real.types.includes(type))
      .map((type) => `\`${real.key}\` has ${list(real.types)}, not ${type}`),
  ];
}

function pathPairs(claimed: Outline, real: Outline): PathPair[] {
  return claimed.paths.flatMap((path): PathPair[] => {
    const alike = real.paths.filter((other) => lastSegment(other) === lastSegment(path));
    const rivals = claimed.paths.filter((other) => other !== path && lastSegment(other) === lastSegment(path));
    return alike.includes(path) ? [] : [[path, rivals.length > 0 ? '' : (alike[0] ?? '')]];
  });
}

function isAllowed({ kind, name, scope }: Outline, parts: readonly Written[]): boolean {
  const claim = kind === 'name' ? 'names' : kind === 'trait impl' ? 'impls' : 'methods';
  if (kind === 'name' && scope !== '')
    return parts.some((part) => part.kind === 'names' && (part.words?.has(scope.split('::')[0] ?? '') ?? true));
  return parts.some((part) => part.kind === claim && (part.words?.has(name) ?? true));
}

export function compare(
  grammar: Grammar,
  sample: Sample,
  { use, parts }: Claim,
  real: RealExpansion & { kind: 'expanded' },
): { problems: string[]; paths: PathPair[] } {
  const { added, lost } = difference(
    grammar,
    sample,
    real,
    parts.some(({ kind }) => kind === 'public'),
  );
  const problems = lost.map(({ key }) => `not kept as written: ${key}`);
  const paths: PathPair[] = [];
  const items = parts.flatMap((part) => (part.kind === 'item' ? part.item : []));
  for (const claimed of outlinesOf(grammar, items)) {
    const isSame = ({ key }: Outline): boolean => key === claimed.key;
    const found = take(added, (other) => isSame(other) && mismatches(claimed, other).length === 0, isSame);
    problems.push(...(found ? mismatches(claimed, found) : [`claimed, not written: ${claimed.key}`]));
    if (found) paths.push(...pathPairs(claimed, found));
  }
  const unclaimed = added.filter((outline) => !isAllowed(outline, parts));
  problems.push(
    ...new Set(unclaimed.map((outline) => `written, not claimed: ${outline.scope}${draftOf(outline, use)}`)),
  );
  const isAbsolute = (path: string): boolean =>
    /^(?:::|(?:std|core|alloc)::)/.test(path) && !path.includes('::primitive::');
  for (const [modelled, written] of paths)
    if (!modelled.startsWith('$') && isAbsolute(written)) problems.push(`\`${modelled}\` is really \`${written}\``);
  return { problems, paths: paths.filter(([modelled]) => modelled.startsWith('$')) };
}
