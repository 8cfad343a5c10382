// The gaps that only a type can show: `value.field`, `value.method()` and `Type::name`. Each is first looked up quickly.
// One that some build lacks is then looked up exactly, since a trait or a `Deref` may stand in for the missing member.
import { groupBy, once } from '../../../base/collections.js';
import { anyOf, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { spansOf, type Doubt } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import type { Expr } from '../../../syntax/body/body-tree.js';
import { parseExpression } from '../../../syntax/body/parse.js';
import { WRITING_MACROS } from '../../../syntax/body/std-macros.js';
import type { MacroCall } from '../../../syntax/item-tree/item-tree.js';
import { contents } from '../../../syntax/lexer/lexer.js';
import { splitAtCommas, tokenAt, type Token } from '../../../syntax/lexer/tokens.js';
import { openBody, type BodyOwner } from '../../../types/body/body.js';
import { expandInBody } from '../../../types/body/macros.js';
import type { BodyPlace } from '../../../types/body/place.js';
import { showType } from '../../../types/display/types.js';
import { langTrait } from '../../../types/ir/lang-items.js';
import { implementsGoal, type RigidType } from '../../../types/ir/ty.js';
import { acrossBuilds, type Conditional } from '../../../types/lower/conditional.js';
import { activeFieldsOf } from '../../../types/lower/fields.js';
import type { Call } from '../../../types/methods/calls.js';
import { autoderef, isSelfPointer } from '../../../types/methods/deref.js';
import {
  pickMethod,
  resolveCall,
  withReceiver,
  type ApplicableCandidate,
  type MethodPick,
  type NoMethod,
} from '../../../types/methods/probe.js';
import { mayHaveType, typeOfExpression } from '../../../types/methods/receiver.js';
import type { Precision } from '../../../types/methods/traits-in-scope.js';
import { doubtAboutImpl } from '../../../types/methods/unknown-methods.js';
import type { Solver } from '../../../types/solve/solver.js';
import type { Gap, Supplier } from '../gap.js';
import { gatedMembersOf, memberSupplier } from '../names/members.js';
import type { Uses } from './uses.js';

type Outcome = Conditional<MethodPick | NoMethod | undefined>;

/** `variants` are the gated variants that the path may name. @throws LimitReached */
export function checkCall(uses: Uses, fn: BodyOwner, call: Call, variants: readonly Supplier[]): void {
  const { name, place } = call;
  const hasOwnImports = place.context.scope !== fn.scope && place.context.scope.imports.size > 0;
  if (
    variants.length === 0 &&
    !hasOwnImports &&
    !uses.prefilter.mayLackMember(name.text, call.callee.kind === 'path' ? 'associated' : 'method')
  )
    return;
  const look = (precision: Precision): Outcome[] =>
    withReceiver({ fn, call, precision }, (probe, receiver) => {
      const end = pickMethod(probe, receiver);
      if ('matches' in end || precision === 'approximate' || probe.isPath) return end;
      return { ...end, doubt: end.doubt ?? whyMayDeref(probe.body.solver, end.tried) };
    });
  const outcomes = look('approximate');
  const picked = outcomes.flatMap(({ when, value }) =>
    value && 'matches' in value ? suppliersOfPick(value, when) : [],
  );
  for (const gap of gapsOf(uses, name, place, outcomes, false, [...variants], picked)) {
    const doubts = once(() => doubtsOf(gap.when, look('exact')));
    uses.add({ ...gap, doubts, error: () => ({ code: 'E0599', when: gap.when }) }, place, 'any');
  }
}

/** `write!(to, …)` calls `to.write_fmt(…)`, which nearly always needs an import of `Write`. @throws LimitReached */
export function checkWrite(uses: Uses, fn: BodyOwner, call: MacroCall, around: BodyPlace): void {
  if (!WRITING_MACROS.includes(call.path.segments.at(-1)?.name ?? '')) return;
  const [written = []] = splitAtCommas(contents(call.input));
  const [first] = written;
  if (!first || !uses.prefilter.mayLackMember('write_fmt', 'method')) return;
  const receiver = parseExpression(fn.scope.crate.analysis.grammar, written);
  for (const expansion of expandInBody(around, call)) {
    if (expansion.kind !== 'std' || !WRITING_MACROS.includes(expansion.name)) continue;
    const name = tokenAt(first, 'word', 'write_fmt');
    checkCall(uses, fn, { name, callee: { kind: 'method', receiver, written }, place: expansion.place }, []);
  }
}

function suppliersOfPick({ matches }: MethodPick, when: Condition): Supplier[] {
  // The data on the standard library does not say on which platforms its own methods exist.
  const isStd = ({ source }: ApplicableCandidate): boolean =>
    source.kind === 'inherent impl' && source.impl.declared.scope.crate.isStd;
  return matches
    .slice(0, 1)
    .filter((match) => !isStd(match))
    .map(({ method, source, impls }): Supplier => {
      const through = impls.map(({ declared }) => declared);
      const [span] = source.kind === 'trait in scope' ? spansOf(source.provenance) : [];
      const own = { ...memberSupplier(method, presumably(when)), through };
      return span ? { ...own, noun: 'method of the trait', span, through: [span, ...through] } : own;
    });
}

/** @throws LimitReached */
export function checkField(uses: Uses, fn: BodyOwner, expr: Extract<Expr, { kind: 'field' }>, place: BodyPlace): void {
  const { name, base } = expr;
  if (name.kind !== 'word' || !mayHaveType(base) || !uses.prefilter.mayLackMember(name.text, 'field')) return;
  const look = (precision: Precision): Outcome[] =>
    acrossBuilds(place.context.when, (cfg): NoMethod | undefined => {
      const body = openBody(fn, cfg);
      const receiver = body && typeOfExpression(body, base, place);
      const tried: RigidType[] = [];
      if (!receiver) return undefined;
      for (const type of autoderef(body.solver, receiver)) {
        tried.push(type);
        if (type.ctor.kind !== 'adt' || type.ctor.adt.item.form === 'enum' || isSelfPointer(type)) continue;
        const { adt } = type.ctor;
        // The data lacks the fields of std's types.
        if (adt.scope.crate.isStd) return undefined;
        const isIt = ({ field, when }: ReturnType<typeof activeFieldsOf>[number]): boolean =>
          field.name === name.text && cfg.build.holds(when);
        if (activeFieldsOf(adt).some(isIt)) return undefined;
      }
      return { tried, doubt: precision === 'exact' ? whyMayDeref(body.solver, tried) : undefined };
    });
  for (const gap of gapsOf(uses, name, place, look('approximate'), true, [], [])) {
    const error: Gap['error'] = () => {
      const call: Call = { name, callee: { kind: 'method', receiver: base, written: [] }, place };
      const asMethod = anyOf(resolveCall({ fn, call, precision: 'approximate' }).map(({ when }) => when));
      const plain = without(gap.when, asMethod);
      return plain === NEVER ? { code: 'E0615', when: gap.when } : { code: 'E0609', when: plain };
    };
    uses.add({ ...gap, error, doubts: once(() => doubtsOf(gap.when, look('exact'))) }, place, 'any');
  }
}

function missesOf(outcomes: readonly Outcome[]): Conditional<NoMethod>[] {
  return outcomes.filter((outcome): outcome is Conditional<NoMethod> => !!outcome.value && 'tried' in outcome.value);
}

/** One gap for each type. `picked` is what other builds find, which counts if no gated member is known. */
function gapsOf(
  uses: Uses,
  token: Token,
  place: BodyPlace,
  outcomes: readonly Outcome[],
  isField: boolean,
  known: readonly Supplier[],
  picked: readonly Supplier[],
): Omit<Gap, 'error' | 'doubts'>[] {
  const { crate } = uses.owner.scope;
  const typeOf = ({ tried }: NoMethod): RigidType | undefined => tried.find((type) => !isSelfPointer(type)) ?? tried[0];
  return [...groupBy(missesOf(outcomes), ({ value }) => typeOf(value)?.ctor.key).values()].flatMap((misses) => {
    const { value } = misses[0] as Conditional<NoMethod>;
    const type = typeOf(value);
    const own = value.tried
      .flatMap(({ ctor }) => (ctor.kind === 'adt' ? gatedMembersOf(ctor.adt, token.text, crate) : []))
      .filter((member) => (member.form === 'field') === isField);
    const declared = [...known, ...own.flatMap(({ suppliers }) => suppliers)];
    const suppliers = declared.length > 0 ? declared : picked;
    if (!type || suppliers.length === 0) return [];
    const name = `${type.ctor.kind === 'adt' ? type.ctor.adt.item.name : showType(type)}::${token.text}`;
    // A member that is there and is not found is private, or has a bound that fails.
    const when = without(anyOf(misses.map((miss) => miss.when)), anyOf(declared.map((supplier) => supplier.when)));
    return { token, name, used: place.context.when, when, suppliers };
  });
}

/** The builds among `when` in which the exact lookup does not certainly fail. */
function doubtsOf(when: Condition, outcomes: readonly Outcome[]): Doubt[] {
  const misses = missesOf(outcomes);
  return [
    { when: without(when, anyOf(misses.map((miss) => miss.when))), reason: '' },
    ...misses.flatMap((miss) => (miss.value.doubt === undefined ? [] : { when: miss.when, reason: miss.value.doubt })),
  ];
}

/** Why the last type that was tried may lead on to another. */
function whyMayDeref(solver: Solver, tried: readonly RigidType[]): string | undefined {
  const last = tried.at(-1);
  if (!last) return undefined;
  const goal = implementsGoal(langTrait(solver.crate.analysis, 'Deref'), [last]);
  const answer = solver.solve([goal]);
  if (answer.kind === 'no') return doubtAboutImpl(solver, goal, answer);
  return answer.kind === 'undecided' ? answer.reason : `what \`${showType(last)}\` dereferences to is not known`;
}
