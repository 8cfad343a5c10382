// Finds the constant that a path in a constant expression names: a free one, or one of an inherent impl.
import { Query } from '../../base/caches.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { isVisible, privacyOf } from '../../resolve/def-map/bindings.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import { variantsOf } from '../../syntax/item-tree/fields.js';
import type { Path } from '../../syntax/item-tree/item-tree.js';
import { paramNamed } from '../ir/generics.js';
import type { CfgContext } from '../lower/conditional.js';
import { resolveAt, unknownInPlaceOf, type LoweringContext } from '../lower/context.js';

export type NamedConstant =
  | Declared<'constant'>
  /** `u8::MAX` and the like. */
  | { readonly kind: 'limit'; readonly primitive: string; readonly name: string };

const INHERENT_IMPLS = new Query<Declared, readonly InherentImpl[]>();

interface InherentImpl {
  readonly declared: Declared<'impl'>;
  readonly when: Condition;
}

/** Undefined for anything else, such as a trait's constant. */
export function constantAt(lowering: LoweringContext, path: Path): NamedConstant | undefined {
  const { resolver, cfg } = lowering;
  const [first, last] = [path.segments[0]?.name ?? '', path.segments.at(-1)?.name ?? ''];
  if (paramNamed(resolver, first) || path.segments.some(({ args }) => args.length > 0)) return undefined;
  if (first === 'Self') {
    const { owner } = resolver;
    const isOwn = owner?.kind === 'impl' && !owner.item.trait && path.segments.length === 2;
    const self = isOwn && owner.item.self.kind === 'path' && resolveAt(lowering, owner.item.self.path, 'type').target;
    return self && self.kind === 'adt' ? inherentConstant(lowering, self, last) : undefined;
  }
  const { target, leftOver } = resolveAt(lowering, path, 'value');
  if (leftOver === 0) return target.kind === 'constant' && isReliable(cfg, target) ? target : undefined;
  if (leftOver > 1) return undefined;
  if (target.kind === 'primitive') return { kind: 'limit', primitive: target.name, name: last };
  return target.kind === 'adt' ? inherentConstant(lowering, target, last) : undefined;
}

function isReliable(cfg: CfgContext, constant: Declared<'constant'>): boolean {
  const doubt = doubtOf(constant);
  return !constant.item.isStatic && !(doubt && cfg.build.holds(doubt.when));
}

/**
 * A variant comes before an inherent constant, and a private one gives way to a trait's. Unknown code cannot change the
 * answer, since a second inherent constant of the name would be an error.
 */
function inherentConstant(
  { cfg, resolver }: LoweringContext,
  adt: Declared<'adt'>,
  name: string,
): Declared<'constant'> | undefined {
  if (adt.scope.crate.isStd || adt.item.generics.params.length > 0 || unknownInPlaceOf(cfg, adt)) return undefined;
  if (adt.item.form === 'enum' && variantsOf(adt.item).some((variant) => variant.name === name)) return undefined;
  for (const { declared, when } of inherentImplsOf(adt)) {
    for (const member of membersOf(declared).all) {
      if (member.kind !== 'constant' || member.item.name !== name || !cfg.build.holds(and(when, member.when))) continue;
      const isAccessible = isVisible(privacyOf(member.item.visibility, member.scope), resolver.scope);
      return isAccessible && isReliable(cfg, member) ? member : undefined;
    }
  }
  return undefined;
}

/** Those without generics that name the type directly. The impl index lowers headers, which could lead back here. */
function inherentImplsOf(adt: Declared<'adt'>): readonly InherentImpl[] {
  const { crate } = adt.scope;
  const view = adt.scope.isBlock || withoutTests(adt.when) === NEVER ? 'own' : 'dependent';
  return crate.caches.get(INHERENT_IMPLS, adt, () =>
    contentsOf(crate, view).writtenImpls.flatMap((declared) => {
      const { trait, self, generics } = declared.item;
      if (trait || self.kind !== 'path' || generics.params.length + generics.predicates.length > 0) return [];
      return resolvePath(declared.scope, self.path, 'type').flatMap(({ target, when }) =>
        target === adt ? { declared, when } : [],
      );
    }),
  );
}
