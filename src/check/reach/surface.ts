// Whether a library shows its dependents the same in both trees, in which case its edits cannot have made a fault there.
//
// Its surface is its public items, impls and exported macros, and every private item that those name, at any remove.
// That leaves out tests, the statements of functions, and what only they use. Dependents also ask three things of the
// crate as a whole, which a statement can change: which builds it stops, whether it has impls that are not seen, and
// which crates it loads.
import { append, cached, groupBy } from '../../base/collections.js';
import { meaningOf } from '../../cargo/features/variables.js';
import { externsOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { anyOf, isSet, NEVER, newVariable, without, type Condition } from '../../cfg/condition.js';
import { substitute } from '../../cfg/transform.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { whereNamed } from '../../resolve/crates/loaded-crates.js';
import { stoppedBuilds } from '../../resolve/crates/unsupported-builds.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { rootOfExtern } from '../../resolve/paths/externs.js';
import { attributeText } from '../../syntax/item-tree/attributes.js';
import { unknownImplsIn } from '../../types/impl-index/generated-impls.js';
import { hiddenCodeIn } from '../../types/methods/hidden-impls.js';
import { SurfaceLister, type SurfaceItem } from './surface-items.js';

type ConditionText = (when: Condition) => string;

/** @throws LimitReached */
export function haveSameSurface(base: Crate, head: Crate): boolean {
  const conditionText = conditionTexts();
  const lister = new SurfaceLister(conditionText);
  const views: ((crate: Crate) => string[])[] = [
    (crate) => reachable(lister.itemsOf(crate)).map(({ text }) => text),
    (crate) => scopeFacts(crate, conditionText),
    (crate) => [conditionText(withoutTests(stoppedBuilds(crate, 'dependent')))],
    (crate) => loadingFacts(crate, conditionText),
    (crate) => unseenImplFacts(crate, conditionText),
  ];
  return views.every((view) => {
    const [before, after] = [view(base).sort(), view(head).sort()];
    return before.length === after.length && before.every((text, at) => text === after[at]);
  });
}

/** Each tree has atoms of its own for the same features, so conditions are compared over atoms that go by name. */
export function conditionTexts(): ConditionText {
  const atoms = new Map<string, Condition>();
  const texts = new Map<Condition, string>();
  const byName = (variable: number): Condition | undefined => {
    const meaning = meaningOf(variable);
    if (meaning.kind !== 'feature' && meaning.kind !== 'optional dependency' && meaning.kind !== 'test')
      return undefined;
    return cached(atoms, JSON.stringify(meaning), () => isSet(newVariable()));
  };
  return (when) => cached(texts, when, () => String(substitute(when, byName)));
}

/** The items with no guard, and those that they name. */
function reachable(items: readonly SurfaceItem[]): SurfaceItem[] {
  const waiting = groupBy(
    items.filter(({ guard }) => guard),
    ({ guard }) => guard?.name,
  );
  const reached = items.filter(({ guard }) => !guard);
  for (const { declared, words } of reached) {
    for (const word of words) {
      const guarded = waiting.get(word);
      if (!guarded) continue;
      waiting.delete(word);
      for (const item of guarded) {
        // A macro's words get their meaning where it is called.
        if (declared.kind === 'macro-definition' || item.guard?.within.contains(declared.scope)) reached.push(item);
        else append(waiting, word, item);
      }
    }
  }
  return reached;
}

/** The attributes of the crate, and for each module its builds and the names that unknown code may declare in it. */
function scopeFacts(crate: Crate, conditionText: ConditionText): string[] {
  const ofScope = (scope: ItemScope): string[] => [
    conditionText(scope.when),
    ...scope.unexpandedMacros.flatMap(({ when, declares, isAttached }) => {
      const names = declares === 'any' ? ['*'] : [...declares];
      const seen = withoutTests(when);
      return seen === NEVER ? [] : names.map((name) => `${conditionText(seen)} ${String(isAttached)} ${name}`);
    }),
  ];
  // The names of a block matter only to the impls in it.
  const { scopes, writtenImpls } = contentsOf(crate, 'dependent');
  const holdsImpls = (block: ItemScope): boolean => writtenImpls.some(({ scope }) => block.contains(scope));
  const facts = scopes
    .filter((scope) => !scope.isBlock || holdsImpls(scope))
    .flatMap((scope) => ofScope(scope).map((fact) => `${scope.path().join('::')} ${fact}`));
  const attributes = crate.attributes.map(({ attribute, when }) => attributeText([attribute]) + conditionText(when));
  return [...new Set([...facts, ...attributes])];
}

/** The impls of a library count for a crate only if some crate between the two names it. */
function loadingFacts(crate: Crate, conditionText: ConditionText): string[] {
  if (!crate.target) return [];
  const ours = new Set([...packagesBelow(crate.target)].map(({ name }) => name));
  return externsOf(crate.target)
    .filter(({ packageName }) => ours.has(packageName))
    .map((extern) => {
      const when = whereNamed(crate, false, extern, rootOfExtern(crate, extern));
      return `${extern.name} ${conditionText(withoutTests(when))}`;
    });
}

/** A proof that a type lacks some impl or method holds only where its crate has none that are not seen. */
function unseenImplFacts(crate: Crate, conditionText: ConditionText): string[] {
  const listed = anyOf(unknownImplsIn(crate).map(({ when }) => when));
  const isOpen = (when: Condition): boolean => withoutTests(without(when, listed)) !== NEVER;
  const hidden = isOpen(crate.root.when) ? hiddenCodeIn(crate, 'dependent') : [];
  const unknown = anyOf([listed, ...hidden.flatMap(({ when, impl }) => (impl ? [] : when))]);
  const impls = hidden.flatMap(({ when, impl }) => {
    const seen = withoutTests(without(when, unknown));
    return impl && seen !== NEVER
      ? JSON.stringify([conditionText(seen), impl.mayBeOfTrait, [...(impl.words ?? ['*'])]])
      : [];
  });
  return [`listed ${conditionText(listed)}`, `unknown ${conditionText(withoutTests(unknown))}`, ...impls];
}
