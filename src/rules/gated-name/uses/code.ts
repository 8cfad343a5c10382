// Finds the gaps in expressions and patterns.
import { and, anyOf, NEVER, without } from '../../../cfg/condition.js';
import { doubtOf } from '../../../resolve/attributes/attribute-macros.js';
import type { Doubt } from '../../../resolve/def-map/model.js';
import type { Attributed, Expr, Pat, PathExpr } from '../../../syntax/body/body-tree.js';
import type { Token } from '../../../syntax/lexer/tokens.js';
import type { BodyOwner } from '../../../types/body/body.js';
import { underAttributes, type BodyPlace } from '../../../types/body/place.js';
import { activeVariantsOf } from '../../../types/body/variants.js';
import type { BodyVisitor } from '../../../types/body/walk.js';
import { callOf } from '../../../types/methods/calls.js';
import type { GapCode } from '../definition.js';
import { whenSupplied, type Gap, type Supplier } from '../gap.js';
import {
  activeFieldsIn,
  fieldsNamed,
  mayHaveGatedParts,
  typesNamed,
  whereAssociatedType,
  type NamedType,
} from '../names/members.js';
import type { Role } from '../names/paths.js';
import { variantsNamed } from '../names/suppliers.js';
import { checkCall, checkField, checkWrite } from './lookups.js';
import { checkMatch } from './matches.js';
import { siteOf, type Uses } from './uses.js';

/** A struct literal or a struct pattern. */
interface Braces {
  readonly path: PathExpr;
  readonly fields: readonly (Attributed & { readonly name: Token })[];
  readonly hasRest: boolean;
  readonly isPattern: boolean;
}

/** `owner` is undefined for an expression inside a type, where no member is looked up. */
export function codeVisitor(uses: Uses, owner: BodyOwner | undefined): BodyVisitor {
  /** `isConstructor`: only a variant can stand here, and no associated item. */
  const checkPath = (expr: PathExpr, role: Role, place: BodyPlace, isConstructor: boolean): void => {
    uses.type(expr, place, role);
    const variants = variantGaps(uses, expr, role, place);
    if (isConstructor) return variants.forEach((gap) => uses.add(gap, place, firstNameOf(expr)));
    const call = callOf(expr, place);
    if (!call) return;
    if (owner)
      checkCall(
        uses,
        owner,
        call,
        variants.filter((gap) => uses.counts(gap, place)).flatMap((gap) => gap.suppliers),
      );
    const edition = call.name.via?.home.edition ?? uses.owner.scope.crate.edition;
    // Before that edition, the trait's name may stand for its `dyn` type.
    if (expr.kind === 'path' && edition >= 2021) {
      const { segments } = expr.path;
      uses.traitMember({ ...expr.path, segments: segments.slice(0, -1) }, segments.at(-1), 'E0782', place);
    }
  };
  const checkBraces = (braces: Braces, place: BodyPlace): void => {
    checkPath(braces.path, 'struct', place, true);
    checkFields(uses, braces, place);
  };

  return {
    enters(call, place) {
      uses.path(call.path, 'macro', place);
      const { prefilter } = uses;
      if (owner) checkWrite(uses, owner, call, place);
      const hasOwnNames = place.context.scope !== uses.owner.scope || hasGatedVariables(place);
      return hasOwnNames || prefilter.mayHaveGapInCode([call.input]) || prefilter.mayWriteGap(call.path);
    },
    type: (type, place) => uses.type(type, place),
    statement(statement) {
      const value = statement.kind === 'expression' && statement.hasSemicolon ? statement.value : undefined;
      if (value) uses.markRemovable(calleeOf(value), { first: statement.first, noun: 'statement' });
    },
    expression(expr, place) {
      if (expr.kind === 'path' || expr.kind === 'qualified') checkPath(expr, 'value', place, false);
      else if (expr.kind === 'struct') checkBraces({ ...expr, hasRest: !!expr.base, isPattern: false }, place);
      else if (expr.kind === 'match') checkMatch(uses, expr, place);
      else if (expr.kind === 'field' && owner) checkField(uses, owner, expr, place);
      else if (expr.kind === 'method-call' && owner) {
        const call = callOf(expr, place);
        if (call) checkCall(uses, owner, call, []);
      }
    },
    pattern(pattern: Pat, place, arm) {
      if (arm && 'path' in pattern) uses.markRemovable(pattern.path.written, { first: arm.first, noun: 'arm' });
      if (pattern.kind === 'constant')
        checkPath(pattern.path, isBare(pattern.path) ? 'value' : 'pattern', place, false);
      else if (pattern.kind === 'tuple-struct') checkPath(pattern.path, 'pattern', place, true);
      else if (pattern.kind === 'struct') checkBraces({ ...pattern, isPattern: true }, place);
    },
  };
}

/** Only the end of a range is a lone name and no binding. */
function isBare(expr: PathExpr): boolean {
  return expr.kind === 'path' && expr.path.segments.length === 1;
}

function hasGatedVariables(place: BodyPlace): boolean {
  for (let link = place.ribs; link; link = link.outer) {
    const { rib } = link;
    if (rib.kind === 'variable' && without(place.context.when, rib.place.context.when) !== NEVER) return true;
  }
  return false;
}

function calleeOf(expr: Expr): readonly Token[] {
  if (expr.kind === 'method-call') return [expr.name];
  return expr.kind === 'call' && expr.callee.kind === 'path' ? expr.callee.written : [];
}

function firstNameOf(expr: PathExpr): string[] {
  return expr.kind === 'path' ? expr.path.segments.slice(0, 1).map(({ name }) => name) : [];
}

/** The types that the path names without its last `skipped` segments, if their parts differ between builds. */
function gatedTypes(uses: Uses, expr: PathExpr, skipped: number, place: BodyPlace): NamedType[] {
  if (expr.kind !== 'path' || uses.isParameter(expr.path)) return [];
  const types = typesNamed(uses.owner, siteOf(place), expr.path, expr.path.segments.length - skipped);
  return types.filter(({ adt }) => mayHaveGatedParts(adt));
}

function variantGaps(uses: Uses, expr: PathExpr, role: Role, place: BodyPlace): Gap[] {
  const used = place.context.when;
  const last = expr.kind === 'path' ? expr.path.segments.at(-1) : undefined;
  return gatedTypes(uses, expr, 1, place).flatMap(({ adt, when: bound }): Gap | [] => {
    const suppliers = last ? variantsNamed(adt, last.name) : [];
    if (!last || suppliers.length === 0) return [];
    const when = without(and(used, bound), whenSupplied(suppliers));
    const mayBeType = role === 'struct' && firstNameOf(expr)[0] === 'Self';
    const doubts = (): Doubt[] =>
      [doubtOf(adt) ?? [], mayBeType ? whereAssociatedType(uses.owner, last.name) : []].flat();
    const name = `${adt.item.name}::${last.name}`;
    return { token: last.token, name, used, when, suppliers, doubts, error: () => ({ code: 'E0599', when }) };
  });
}

function checkFields(uses: Uses, { path, fields: written, hasRest, isPattern }: Braces, place: BodyPlace): void {
  const last = path.kind === 'path' ? path.path.segments.at(-1) : undefined;
  if (!last) return;
  const structs = gatedTypes(uses, path, 0, place).filter(({ adt }) => adt.item.form !== 'enum');
  const enums = gatedTypes(uses, path, 1, place).filter(({ adt }) => adt.item.form === 'enum');
  for (const { adt, when: bound } of [...structs, ...enums]) {
    const { form } = adt.item;
    for (const variant of activeVariantsOf(adt).filter(({ name }) => form !== 'enum' || name === last.name)) {
      const present = and(bound, variant.when);
      const fields = activeFieldsIn(adt, variant);
      const given = written.map((field) => ({ ...field, at: underAttributes(place, field.attributes).place }));
      const doubts = (): Doubt[] => [doubtOf(adt) ?? []].flat();
      const about = (name: string): { name: string; suppliers: Supplier[]; doubts: typeof doubts } => ({
        name: `${variant.name}::${name}`,
        suppliers: fieldsNamed(fields, name),
        doubts,
      });

      const unknownCode: GapCode = isPattern ? 'E0026' : form === 'enum' ? 'E0559' : 'E0560';
      const unknown = given.map(({ name: token, at, first }) => {
        const field = about(token.text);
        const used = at.context.when;
        const when = field.suppliers.length > 0 ? without(and(used, present), whenSupplied(field.suppliers)) : NEVER;
        if (!isPattern) uses.markRemovable([token], { first, noun: 'field' });
        uses.add({ ...field, token, used, when, error: () => ({ code: unknownCode, when }) }, at, firstNameOf(path));
        return when;
      });

      const names = new Set(hasRest || form === 'union' ? [] : fields.flatMap(({ name }) => name?.text ?? []));
      for (const field of [...names].map(about)) {
        const mentions = given.filter(({ name }) => `${variant.name}::${name.text}` === field.name);
        const exists = whenSupplied(field.suppliers);
        if (mentions.length === 0 && exists === variant.when) continue;
        const used = place.context.when;
        const when = without(and(and(used, present), exists), anyOf(mentions.map(({ at }) => at.context.when)));
        // Beside a field that does not exist, rustc says nothing of those that are left out.
        const error: Gap['error'] = () => ({
          code: isPattern ? 'E0027' : 'E0063',
          when: without(when, anyOf(unknown)),
        });
        uses.add({ ...field, token: last.token, used, when, isLeftOut: true, error }, place, firstNameOf(path));
      }
    }
  }
}
