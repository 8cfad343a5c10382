import type { RuleName } from '../base/rule-names.js';
import type { Settings } from '../cargo/model.js';
import { textOf } from '../resolve/texts.js';
import type { FileTree } from '../source/snapshot.js';
import type { Change } from './change.js';
import { WRITTEN } from './changed-lines.js';
import { isCargoFile } from './manifest-changes.js';
import type { Finding, Location, Loosening, Suppressed } from './report.js';
import type { Tree } from './tree.js';

const ALLOW = /^\s*\/\/\s*rust-coherence:\s*allow\(([^)]*)\)\s*(.*)$/;
/** What may stand between the comment and the place, since it belongs to the item. */
const ATTRIBUTE_OR_COMMENT = /^\s*(?:#\[|\/\/)/;

function allowanceAbove(files: FileTree, { file, line }: Location, rule: RuleName): Suppressed | undefined {
  const text = textOf(files, file);
  const lines = text.includes('rust-coherence') ? text.split('\n', line) : [];
  for (let above = line - 1; ATTRIBUTE_OR_COMMENT.test(lines[above - 1] ?? ''); above--) {
    const [, rules, reason = ''] = ALLOW.exec(lines[above - 1] ?? '') ?? [];
    if (rules?.split(',').some((name) => name.trim() === rule))
      return { rule, file, line: above, reason: reason.trim() };
  }
  return undefined;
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
export function looseningsIn(change: Change): Loosening[] {
  const { lines, head } = change;
  const comments = [...lines.paths]
    .filter((file) => file.endsWith('.rs') && textOf(head.snapshot, file).includes('rust-coherence'))
    .flatMap((file) =>
      [...lines.addedTo(file)].flatMap(([line, text]): Loosening[] =>
        ALLOW.test(text) && lines.noveltyOf(file, line) === WRITTEN
          ? [{ kind: 'suppression', file, line, text: text.trim() }]
          : [],
      ),
    );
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
