// Walks a whole crate and lists what it declares.
import { Query } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import { limitReason } from '../../base/limits.js';
import type { Target } from '../../cargo/model.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { ALWAYS, NEVER } from '../../cfg/condition.js';
import { textAt } from '../../syntax/lexer/places.js';
import { derivesOf } from '../attributes/derives.js';
import { scopesWithImpls } from '../collect/bodies.js';
import { membersOf } from '../collect/members.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared, UncheckedCode } from '../def-map/model.js';
import { expandModules } from '../def-map/module-walk.js';
import { startOfRoot } from '../collect/modules.js';
import { isTooLargeToSearch } from './texts.js';

/** A crate is checked whole, but a crate that depends on it never sees its tests. */
export type View = 'own' | 'dependent';

export interface CrateContents {
  readonly scopes: readonly ItemScope[];
  /** With those that derives write. */
  readonly impls: readonly Declared<'impl'>[];
  /** Without them. */
  readonly writtenImpls: readonly Declared<'impl'>[];
  readonly traits: readonly Declared<'trait'>[];
  readonly types: readonly Declared<'adt'>[];
  /** Free functions and methods. */
  readonly functions: readonly Declared<'function'>[];
  readonly unchecked: readonly UncheckedCode[];
}

const GENERIC_IMPL = /\bimpl\s*</;
const CONTENTS = new Query<View, CrateContents>();

/** Everything that the crate declares, at any depth. */
export function contentsOf(crate: Crate, view: View): CrateContents {
  return crate.caches.get(CONTENTS, view, () => {
    const found = { scopes: [], writtenImpls: [], traits: [], types: [], functions: [], unchecked: [] } as {
      [Key in Exclude<keyof CrateContents, 'impls'>]: CrateContents[Key][number][];
    };
    const isSeen = ({ when }: ItemScope | Declared): boolean => view === 'own' || withoutTests(when) !== NEVER;
    // Impls inside the functions of a dependency are rare, and looking for them means scanning all its code.
    const enters = ({ item: { body } }: Declared<'function' | 'impl' | 'trait' | 'adt'>): boolean =>
      view === 'own' || (crate.isInRepository && !!body && GENERIC_IMPL.test(textAt(body)));

    const visit = (declared: Declared): void => {
      if (declared.context.run?.isAbandoned || !isSeen(declared)) return;
      if (declared.kind === 'adt') found.types.push(declared);
      else if (declared.kind === 'impl') found.writtenImpls.push(declared);
      else if (declared.kind === 'trait') found.traits.push(declared);
      else if (declared.kind === 'function') found.functions.push(declared);
      else if (declared.kind !== 'constant') return;
      if (declared.kind !== 'constant' && !enters(declared)) return;
      if (declared.kind === 'impl' || declared.kind === 'trait') {
        const members = membersOf(declared);
        members.all.forEach(visit);
        found.unchecked.push(...members.unchecked);
      } else found.scopes.push(...scopesWithImpls(declared));
    };

    if (crate.target && isTooLargeToSearch(crate.target)) found.unchecked.push(unsearched(crate, crate.target));
    else {
      expandModules(crate);
      found.scopes.push(crate.root);
    }
    for (const scope of found.scopes) {
      scope.expand();
      for (const child of scope.children) if (isSeen(child)) found.scopes.push(child);
      scope.items.forEach(visit);
      for (const code of scope.unchecked) found.unchecked.push(code);
    }
    const impls = once(() => [...found.writtenImpls, ...found.types.flatMap((adt) => derivesOf(adt).impls)]);
    return {
      ...found,
      get impls(): readonly Declared<'impl'>[] {
        return impls();
      },
    };
  });
}

export function whyNotSearched({ name }: Crate): string {
  return `the impls of \`${name}\` are not read: ${limitReason('dependency size')}`;
}

function unsearched(crate: Crate, target: Target): UncheckedCode {
  return { span: startOfRoot(crate.root, target), when: ALWAYS, reason: whyNotSearched(crate), isDamage: false };
}

/** A sort key for the order in which rustc numbers items: written ones first, then each macro call's output in turn. */
export function definitionOrder(declared: Declared): number[] {
  const chain: Declared[] = [];
  for (let link: Declared | undefined = declared; link; link = link.context.owner) chain.unshift(link);
  const stretches: number[][] = [[]];
  for (const link of chain) {
    stretches.at(-1)?.push(link.index);
    if (link.kind === 'macro-call' || (link.kind === 'adt' && link !== declared)) stretches.push([]);
  }
  return stretches.flatMap((stretch, index) => [index === stretches.length - 1 ? 0 : 1, ...stretch, -1]);
}
