// E0004 for a `match` that names variants one by one, where a variant and its arm have different gates. Patterns are not
// compared with each other: the proof is that no arm of the build names the variant at all.
import { and, anyOf, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { doubtOf } from '../../../resolve/attributes/attribute-macros.js';
import type { Doubt } from '../../../resolve/def-map/model.js';
import type { Expr, Pat } from '../../../syntax/body/body-tree.js';
import type { Path } from '../../../syntax/item-tree/item-tree.js';
import { underAttributes, type BodyPlace } from '../../../types/body/place.js';
import { activeVariantsOf, type ActiveVariant } from '../../../types/body/variants.js';
import { stdPathOf } from '../../../types/ir/lang-items.js';
import { isLifetime, type Ty } from '../../../types/ir/ty.js';
import { acrossBuilds, type CfgContext } from '../../../types/lower/conditional.js';
import { activeFieldsOf, fieldTypes, typeOfField } from '../../../types/lower/fields.js';
import { paramsOf } from '../../../types/ir/generics.js';
import { whenSupplied } from '../gap.js';
import { activeFieldsIn, typesNamed, type Adt } from '../names/members.js';
import { variantsNamed } from '../names/suppliers.js';
import { siteOf, type Uses } from './uses.js';

const DEEPEST_FIELD = 4;

/** The path of each alternative, and undefined for one that has none. */
function pathsOf(pattern: Pat): (Path | undefined)[] {
  if (pattern.kind === 'other' && pattern.isChoice) return pattern.parts.flatMap(pathsOf);
  return ['path' in pattern && pattern.path.kind === 'path' ? pattern.path.path : undefined];
}

/** @throws LimitReached */
export function checkMatch(uses: Uses, { keyword, arms }: Extract<Expr, { kind: 'match' }>, place: BodyPlace): void {
  const used = place.context.when;
  const cases = arms.flatMap(({ pattern, attributes }) => {
    const { when } = underAttributes(place, attributes).place.context;
    return pathsOf(pattern).map((path) => ({ path, when, name: path?.segments.at(-1)?.name ?? '' }));
  });
  if (!keyword || cases.some(({ path, when }) => !path && when === used)) return;
  const enumsOf = (path: Path | undefined): ReturnType<typeof typesNamed> =>
    path && !uses.isParameter(path) ? typesNamed(uses.owner, siteOf(place), path, path.segments.length - 1) : [];

  for (const { adt, when: bound } of enumsOf(cases.find(({ path }) => path)?.path)) {
    const variants = adt.item.form === 'enum' ? activeVariantsOf(adt) : [];
    const armsFor = (name: string): Condition => anyOf(cases.flatMap((it) => (it.name === name ? it.when : [])));
    // A variant that has no arm at all is the compiler's business, unless it has a gate.
    const lacking = variants.filter(
      ({ name, when }) =>
        (when !== adt.when || cases.some((it) => it.name === name)) &&
        without(and(used, when), armsFor(name)) !== NEVER,
    );
    if (lacking.length === 0) continue;
    // Any other arm, such as `_` or a constant, may cover what is left.
    const otherArms = cases.map(({ path, name, when }) => {
      const isOfEnum = anyOf(enumsOf(path).flatMap((type) => (type.adt === adt ? type.when : [])));
      return without(when, and(isOfEnum, whenSupplied(variantsNamed(adt, name))));
    });
    const listed = without(and(bound, anyOf(cases.map(({ when }) => when))), anyOf(otherArms));
    const firstNames = cases.flatMap(({ path }) => path?.segments[0]?.name ?? []);
    for (const variant of lacking) {
      const when = without(and(listed, variant.when), armsFor(variant.name));
      const gap = { token: keyword, name: `${adt.item.name}::${variant.name}`, used, when, isLeftOut: true } as const;
      const doubts = (): Doubt[] => [doubtOf(adt) ?? [], whereMayBeEmpty(adt, variant, when)].flat();
      const suppliers = variantsNamed(adt, variant.name);
      uses.add({ ...gap, suppliers, doubts, error: () => ({ code: 'E0004', when }) }, place, firstNames);
    }
  }
}

/** A variant that can have no value needs no arm. */
function whereMayBeEmpty(adt: Adt, variant: ActiveVariant, among: Condition): Doubt[] {
  const starts = new Set(activeFieldsIn(adt, variant).map(({ span }) => span.first));
  const fields = activeFieldsOf(adt).filter(({ field }) => starts.has(field.span.first));
  const isFull = (cfg: CfgContext): boolean =>
    fields.every(
      ({ field, when }) => !cfg.build.holds(when) || isInhabited(cfg, typeOfField(cfg, adt, paramsOf(adt), field), 0),
    );
  const full = anyOf(acrossBuilds(among, isFull).flatMap(({ when, value }) => (value ? when : [])));
  return [{ when: without(among, full), reason: `\`${variant.name}\` may hold a type that has no values` }];
}

/** False also where that is not certain. */
function isInhabited(cfg: CfgContext, type: Ty, depth: number): boolean {
  if (type.kind !== 'rigid' || depth > DEEPEST_FIELD) return false;
  const { ctor, args } = type;
  const areInhabited = (types: readonly Ty[]): boolean =>
    types.every((part) => isLifetime(part) || isInhabited(cfg, part, depth + 1));
  if (ctor.kind === 'primitive') return ctor.name !== '!';
  if (ctor.kind === 'tuple' || ctor.kind === 'array') return areInhabited(args);
  if (ctor.kind !== 'adt') return ctor.kind !== 'unknown' && ctor.kind !== 'placeholder';
  const { adt } = ctor;
  if (adt.scope.crate.isStd) {
    const path = stdPathOf(adt) ?? '';
    // Private fields count as inhabited, and the structs of `alloc` have no others.
    if (path === 'core::option::Option' || (adt.item.form === 'struct' && path.startsWith('alloc::'))) return true;
    return path !== 'core::convert::Infallible' && areInhabited(args);
  }
  if (doubtOf(adt)) return false;
  const variants = activeVariantsOf(adt).filter(({ when }) => cfg.build.holds(when));
  return variants.some(({ body }) => !body) || (variants.length > 0 && areInhabited(fieldTypes(cfg, adt, args)));
}
