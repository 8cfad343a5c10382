import { withinLimits } from '../base/limits.js';
import { packagesBelow } from '../cargo/packages-below.js';
import { likelyFilesOf, textOf } from '../resolve/texts.js';
import { outlineDigest } from '../syntax/digest.js';
import type { Change } from './change.js';
import { triggersBetween, type Trigger } from './interface-changes.js';
import { changesFeatures, isCargoFile, unitsWithNewManifest } from './manifest-changes.js';
import { borrowersOf, ownersOf } from './owners.js';
import type { Unit } from './tree.js';

export interface Reach {
  /** The crates of head in which the change can have made a fault. */
  readonly units: readonly Unit[];
  readonly uncheckedFiles: readonly string[];
}

/** `include!` and `#[path]` take files of any name. */
const MAY_BE_RUST = /\.(?:rs|in|inc|tpl)$|\.rs\.\w+$/;

export function reachOf(change: Change): Reach {
  const { head, lines } = change;
  const edited = new Set<Unit>();
  const uncheckedFiles: string[] = [];
  const outlines: string[] = [];
  let hasNewLayout = [...lines.paths].some(isCargoFile);
  for (const path of [...lines.paths].filter((candidate) => MAY_BE_RUST.test(candidate))) {
    const isKept = head.snapshot.isFile(path);
    const owners = isKept
      ? ownersOf(head, path)
      : ownersOf(change.base(), path).flatMap((unit) => change.counterpart(unit) ?? []);
    if (isKept && path.endsWith('.rs') && !owners.some(({ isChecked }) => isChecked)) uncheckedFiles.push(path);
    hasNewLayout ||= owners.some(({ target }) => target.kind === 'build');
    if (owners.length === 0 || !changesOutline(change, path)) continue;
    outlines.push(path);
    for (const unit of owners) edited.add(unit);
  }
  for (const unit of borrowersOf(head, outlines)) edited.add(unit);
  const rebuilt = hasNewLayout ? unitsWithNewManifest(change) : [];
  const direct = new Set([...edited, ...rebuilt]);
  const triggers = new Map(
    [...direct].map((unit) => [unit, (): Trigger[] => triggersOf(change, unit, rebuilt.includes(unit))]),
  );
  const reached = dependentsReached(
    head.units().filter((unit) => unit.isChecked && !direct.has(unit)),
    triggers,
  );
  const unified = rebuilt.filter((unit) => changesFeatures(unit, change.counterpart(unit)));
  const isReached = (unit: Unit): boolean =>
    direct.has(unit) || reached.has(unit) || unified.some((other) => sharesFeatures(unit, other));
  return { units: head.units().filter((unit) => unit.isChecked && isReached(unit)), uncheckedFiles };
}

function changesOutline({ head, lines }: Change, path: string): boolean {
  const [before, after] = [lines.base.read(path), head.snapshot.read(path)];
  if (before.kind !== 'text' || after.kind !== 'text') return true;
  const digestOf = (text: string): string => outlineDigest(head.program.grammar, { path, text });
  return digestOf(before.text) !== digestOf(after.text);
}

/** Building the whole workspace gives each library the features that any member asks of it. */
function sharesFeatures({ target }: Unit, other: Unit): boolean {
  const asked = new Set([other.target.package, ...packagesBelow(other.target)]);
  return [target.package, ...packagesBelow(target)].some((pkg) => asked.has(pkg) && pkg.features.size > 0);
}

function triggersOf(change: Change, unit: Unit, isRebuilt: boolean): Trigger[] {
  const old = change.counterpart(unit);
  if (!old || (isRebuilt && change.updated().size > 0)) return [{}];
  return withinLimits(
    () => triggersBetween(old.crate, unit.crate),
    () => [{}],
  );
}

function dependentsReached(others: readonly Unit[], changed: ReadonlyMap<Unit, () => Trigger[]>): Set<Unit> {
  const reached = new Set<Unit>();
  for (const [{ target }, findTriggers] of changed) {
    const dependents = others.filter((unit) => !reached.has(unit) && packagesBelow(unit.target).has(target.package));
    if (target.kind !== 'lib' || target.isProcMacro || dependents.length === 0) continue;
    const matches = matcherFor(findTriggers());
    for (const unit of dependents) if (matches(unit)) reached.add(unit);
  }
  return reached;
}

function matcherFor(triggers: readonly Trigger[]): (unit: Unit) => boolean {
  if (triggers.length === 0) return () => false;
  if (triggers.some(({ names, methods }) => !names && !methods)) return () => true;
  const names = patternFor(
    '',
    triggers.flatMap((trigger) => trigger.names ?? []),
  );
  return ({ target }) => {
    const paths = likelyFilesOf(target);
    const wordsFound = (pattern: RegExp | undefined): Set<string | undefined> =>
      new Set(
        pattern
          ? paths.flatMap((path) =>
              Array.from(textOf(target.package.files, path).matchAll(pattern), (match) => match[1]),
            )
          : [],
      );
    const named = wordsFound(names);
    const live = triggers.filter((trigger) => trigger.names?.some((name) => named.has(name)) ?? true);
    if (live.some(({ methods }) => !methods)) return true;
    return (
      wordsFound(
        patternFor(
          '(?:\\.|::|fn )\\s*',
          live.flatMap(({ methods }) => methods ?? []),
        ),
      ).size > 0
    );
  };
}

function patternFor(prefix: string, words: readonly string[]): RegExp | undefined {
  const choices = [...new Set(words)].map((word) => word.replace(/^r#/, '').replace(/[^\w\u0080-\uffff]/g, ''));
  // Only ASCII has word boundaries in a pattern.
  const bounded = choices.every((word) => /^\w+$/.test(word)) ? '\\b' : '';
  return choices.length > 0 ? new RegExp(`${prefix}${bounded}(${choices.join('|')})${bounded}`, 'g') : undefined;
}
