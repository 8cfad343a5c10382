// What a bound implies through supertraits, as rustc's `elaborate` works it out, and so what a `dyn` type implements.
import { append } from '../../base/collections.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import { areSame, foldPredicate, substitution } from '../ir/fold.js';
import { paramsOf } from '../ir/generics.js';
import {
  NO_BINDER,
  project,
  type DynConstructor,
  type Predicate,
  type RigidType,
  type TraitRef,
  type Ty,
} from '../ir/ty.js';
import { supertraitsOf } from '../lower/bounds.js';
import type { CfgContext } from '../lower/conditional.js';
import { declarerOf } from '../lower/projections.js';

/** More supertraits than this can only come of a cycle. */
const MOST_IMPLIED = 500;

/** What the trait's definition asks of `Self`. */
export function directSupertraits(cfg: CfgContext, { trait, args }: TraitRef): Predicate[] {
  if (trait.kind === 'unknown') return [];
  const replace = substitution(paramsOf(trait), args);
  return (cfg.pick(supertraitsOf(trait))?.value ?? []).map((predicate) => foldPredicate(predicate, replace));
}

/** The predicates, with all that their supertraits imply. */
export function elaborate(cfg: CfgContext, given: readonly Predicate[]): Predicate[] {
  const implied = [...given];
  const visited = new Map<string, (readonly Ty[])[]>();
  for (const predicate of implied) {
    if (predicate.kind !== 'implements' || implied.length > MOST_IMPLIED) continue;
    const key = identityOf(predicate.trait);
    if (visited.get(key)?.some((args) => areSame(args, predicate.args))) continue;
    append(visited, key, predicate.args);
    // Under a `for<…>`, the lifetimes of the outer binder are the ones that a use must choose.
    const { binder } = predicate;
    const inherits = binder !== NO_BINDER && mentionsBinder(predicate.args, binder);
    for (const above of directSupertraits(cfg, predicate)) implied.push(inherits ? { ...above, binder } : above);
  }
  return implied;
}

function mentionsBinder(types: readonly Ty[], binder: number): boolean {
  return types.some((type) =>
    type.kind === 'lifetime' ? type.id === binder : type.kind === 'rigid' && mentionsBinder(type.args, binder),
  );
}

/** All that a `dyn` type has by its own nature. */
export function predicatesOfDyn(cfg: CfgContext, type: RigidType, head: DynConstructor): Predicate[] {
  const { binder } = type;
  const given = head.autoTraits.map((trait): Predicate => ({ kind: 'implements', trait, args: [type], binder }));
  if (head.main) {
    const firstBinding = type.args.length - head.bindings.length;
    const ref = { trait: head.main, args: [type, ...type.args.slice(1, firstBinding)] };
    given.push({ kind: 'implements', ...ref, binder });
    for (const [at, name] of head.bindings.entries()) {
      const left = project(declarerOf(cfg, ref, name), name);
      given.push({ kind: 'equals', left, right: type.args[firstBinding + at] as Ty, binder });
    }
  }
  return elaborate(cfg, given);
}
