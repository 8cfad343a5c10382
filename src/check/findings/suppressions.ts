// Applies suppression comments and the `ignore` setting.
import { InputError } from '../../base/errors.js';
import { unknownName } from '../../cargo/manifest/settings.js';
import type { Settings } from '../../cargo/model.js';
import { textOf } from '../../resolve/crates/texts.js';
import { RULE_NAMES, type RuleName } from '../../rules/registry.js';
import type { FileTree } from '../../source/snapshot.js';
import { allowCommentsIn, type AllowComment } from '../../syntax/lexer/allow-comments.js';
import type { Change } from '../diff/change.js';
import { WRITTEN } from '../diff/changed-lines.js';
import { isCargoFile } from '../reach/cargo-changes.js';
import type { Tree } from '../trees/tree.js';
import type { Finding, Location, Loosening, Suppressed } from './report.js';

/** What may stand between the comment and the place, since it belongs to the item. */
const ATTRIBUTE_OR_COMMENT = /^\s*(?:#\[|\/\/)/;

function allowanceAbove(files: FileTree, { file, line }: Location, rule: RuleName): Suppressed | undefined {
  const text = textOf(files, file);
  const comments = allowCommentsIn({ path: file, text });
  const lines = comments.length > 0 ? text.split('\n', line) : [];
  for (let above = line - 1; ATTRIBUTE_OR_COMMENT.test(lines[above - 1] ?? ''); above--) {
    const comment = comments.find((candidate) => candidate.line === above && candidate.rules.includes(rule));
    if (comment) return { rule, file, line: above, reason: comment.reason };
  }
  return undefined;
}

/** @throws InputError for a comment that names no rule, since it would silently allow nothing. */
export function validateComments(file: string, comments: readonly AllowComment[]): void {
  for (const { line, rules } of comments) {
    const unknown = rules.find((rule) => !RULE_NAMES.some((name) => name === rule));
    if (unknown !== undefined) throw new InputError(`${file}:${line}: ${unknownName('rule', unknown, RULE_NAMES)}`);
  }
}

/** The comment or the setting that allows a finding. */
export function suppressionOf(finding: Finding, files: FileTree, settings: Settings): Suppressed | undefined {
  const { rule, location, related } = finding;
  if (settings.ignores(location.file))
    return { rule, file: location.file, line: location.line, reason: 'the `ignore` setting' };
  for (const place of [location, ...related]) {
    const allowance = allowanceAbove(files, place, rule);
    if (allowance) return allowance;
  }
  return undefined;
}

/** The suppression comments and the settings that the change adds. */
export function looseningsIn(change: Change, uncheckedFiles: readonly string[]): Loosening[] {
  const { lines, head } = change;
  const comments = [...lines.paths].flatMap((file): Loosening[] => {
    const isOurs = file.endsWith('.rs') && !uncheckedFiles.includes(file);
    const all = isOurs ? allowCommentsIn({ path: file, text: textOf(head.snapshot, file) }) : [];
    const added = all.filter(({ line }) => lines.noveltyOf(file, line) === WRITTEN);
    validateComments(file, added);
    return added.map(({ line, text }) => ({ kind: 'suppression', file, line, text }));
  });
  return [...comments, ...([...lines.paths].some(isCargoFile) ? addedSettings(change) : [])];
}

function settingsOf({ workspaces }: Tree): Map<string, { file: string; text: string; owner: string }> {
  const written = workspaces.flatMap(({ members, manifestPath }) =>
    members.flatMap(({ settings, name }) =>
      settings.written.map((entry) => ({ ...entry, owner: entry.file === manifestPath ? '' : name })),
    ),
  );
  return new Map(written.map((entry) => [`${entry.owner} ${entry.text}`, entry]));
}

function addedSettings({ head, base, lines }: Change): Loosening[] {
  const before = settingsOf(base());
  return [...settingsOf(head)].flatMap(([key, { file, text }]): Loosening[] => {
    if (before.has(key)) return [];
    const added = [...lines.addedTo(file)];
    const words = (text.match(/[\w*./-]+/g) ?? []).flatMap((word) => word.replace(/^rules\./, ''));
    const score = ([, written]: [number, string]): number => words.filter((word) => written.includes(word)).length;
    const [line = 1] = added.toSorted((a, b) => score(b) - score(a))[0] ?? [];
    return [{ kind: 'setting', file, line, text }];
  });
}
