// E0034: a call whose lookup (types/methods/probe.ts) ends at two methods at once. Two filters and an approximate
// lookup find the ties. Each is then looked up exactly, and is an error only if no unknown code could settle it.
import { Query } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { spansOf, type Doubt } from '../../resolve/def-map/model.js';
import { searchForNames, type CallSearch, mayNestBodies } from '../../syntax/body/call-search.js';
import { callsIn, type Call } from '../../types/methods/calls.js';
import { is, spanOf, type Span } from '../../syntax/lexer/tokens.js';
import { overlapsOf } from '../../types/overlap/overlap.js';
import { parentOf } from '../../types/ir/generics.js';
import type { Conditional } from '../../types/lower/conditional.js';
import { bodyOwnersOf, codeOf, innerOwnersOf, type BodyOwner } from '../../types/body/body.js';
import { doubtsAt } from '../../types/body/ribs.js';
import { collidingCalls } from '../../types/methods/prefilter/colliding-names.js';
import { mayBeAmbiguous } from '../../types/methods/prefilter/prefilter.js';
import { resolveCall, type ApplicableCandidate, type MethodPick } from '../../types/methods/probe.js';

import { headerCauses } from '../causes.js';
import {
  newDiagnostic,
  markOf,
  nightlyDoubt,
  withDoubts,
  type Cause,
  type Diagnostic,
  limitDiagnostic,
} from '../diagnostic.js';
import { implIdentity, nameIdentity } from '../identity.js';
import { AMBIGUOUS_CALL } from './definition.js';
import { explainAmbiguousCall } from './message.js';

const CHANGES_LOOKUP = ['supertrait_item_shadowing', 'arbitrary_self_types', 'arbitrary_self_types_pointers'];

export interface Ambiguity extends Conditional<MethodPick> {
  readonly fn: BodyOwner;
  readonly call: Call;
  /** The builds in which the call may not mean what its tokens say. */
  readonly doubts: readonly Doubt[];
}

interface Ambiguities {
  readonly ties: readonly Ambiguity[];
  /** The calls and functions whose lookups reached a limit. */
  readonly unfinished: readonly Diagnostic[];
}

const AMBIGUITIES = new Query<Crate, Ambiguities>();

/** A call whose lookup ends at two methods at once. */
export function ambiguousCalls(crate: Crate, bodies?: readonly BodyOwner[]): Diagnostic[] {
  const { ties, unfinished } = bodies ? ambiguitiesAmong(bodies, collidingCalls(crate)) : ambiguitiesIn(crate);
  return [...ties.flatMap(diagnosticsOf), ...unfinished];
}

function ambiguitiesIn(crate: Crate): Ambiguities {
  const colliding = once(() => collidingCalls(crate));
  return crate.caches.get(AMBIGUITIES, crate, () => ambiguitiesAmong(bodyOwnersOf(crate), (fn) => colliding()(fn)));
}

/** The calls of this name that are proved ambiguous. Where the rule has not run, as in the base, only those are read. */
export function provedAmbiguities(crate: Crate, name: string): Ambiguity[] {
  const names = new Set([name]);
  const searches = [searchForNames(names, names)];
  const { ties } =
    crate.caches.tableOf(AMBIGUITIES).get(crate) ?? ambiguitiesAmong(bodyOwnersOf(crate), () => searches);
  return ties.filter(
    (tie) => tie.call.name.text === name && diagnosticsOf(tie).some(({ doubt }) => doubt === undefined),
  );
}

function ambiguitiesAmong(
  owners: readonly BodyOwner[],
  searchesFor: (fn: BodyOwner) => readonly CallSearch[],
): Ambiguities {
  const functions = new Set(owners);
  const ties: Ambiguity[] = [];
  const unfinished: Diagnostic[] = [];
  const attempt = (fn: BodyOwner, span: Span, work: () => void): void =>
    withinLimits(work, (reason) => {
      unfinished.push(limitDiagnostic(AMBIGUOUS_CALL, { span, label: 'the call', declared: fn }, reason));
    });
  const visit = (fn: BodyOwner): void => {
    const body = codeOf(fn);
    if (!body) return;
    if (mayNestBodies(body)) for (const inner of innerOwnersOf(fn)) functions.add(inner);
    const searches = searchesFor(fn).filter((search) => search.mayMatch(body));
    for (const call of searches.length > 0 ? callsIn(fn, searches) : []) {
      attempt(fn, spanOf(call.name), () => ties.push(...ambiguitiesAt(fn, call)));
    }
  };
  for (const fn of functions) attempt(fn, fn.item.span, () => visit(fn));
  return { ties, unfinished };
}

function ambiguitiesAt(fn: BodyOwner, call: Call): Ambiguity[] {
  const isTie = (outcome: Conditional<MethodPick>): boolean =>
    outcome.value.matches.length > 1 && !isDuplicateItem(fn, outcome);
  // Proving that nothing comes sooner means reading every import and macro, so it waits until there is a tie to prove.
  if (!mayBeAmbiguous(fn, call) || !resolveCall({ fn, call, precision: 'approximate' }).some(isTie)) return [];
  const ties = resolveCall({ fn, call, precision: 'exact' }).filter(isTie);
  const doubts = ties.some(({ value }) => value.doubt === undefined) ? doubtsAt(call.place, 'any') : [];
  return ties.map((outcome) => ({ ...outcome, fn, call, doubts }));
}

/** Two inherent impls that overlap are E0592, and that one finding stands for all their calls. */
function isDuplicateItem({ scope }: BodyOwner, { when, value }: Conditional<MethodPick>): boolean {
  const impls = value.matches.flatMap(({ source }) => (source.kind === 'inherent impl' ? source.impl : []));
  return impls.some((impl, at) =>
    impls.slice(0, at).some((other) => overlapsOf(scope.crate, impl, other, when).length > 0),
  );
}

/** rustc drops an inherent method whose return type needs a bound that fails. */
function mayBeDropped({ source, method }: ApplicableCandidate): boolean {
  const signature = source.kind === 'inherent impl' && method.kind === 'function' ? method.item.signature : [];
  const arrow = signature.findIndex((token) => is(token, '->'));
  return arrow >= 0 && signature.slice(arrow).some((token) => is(token, 'where'));
}

function causesOf({ fn, call, value: { matches }, provenance }: Ambiguity): Cause[] {
  const impls = matches.flatMap((match) => match.impls);
  const owner = parentOf(fn);
  return [
    ...impls.map(({ declared }) => declared),
    ...matches.flatMap(({ source }) => (source.kind === 'trait in scope' ? spansOf(source.provenance) : [])),
    ...spansOf(provenance),
    ...headerCauses(...impls),
    ...call.place.attributes.map(({ span }) => span),
    fn,
    ...(owner ? [owner] : []),
  ];
}

function diagnosticsOf(ambiguity: Ambiguity): Diagnostic[] {
  const { fn, call, when, value } = ambiguity;
  const { matches } = value;
  const name = call.name.text;
  const dropped = matches.some(mayBeDropped) ? "a method's own bounds may rule it out" : undefined;
  const ownerOf = ({ source }: ApplicableCandidate): string =>
    source.kind === 'inherent impl' ? implIdentity(source.impl) : nameIdentity(nameOf(source.trait));
  const diagnostic = newDiagnostic(AMBIGUOUS_CALL, 'E0034', {
    when,
    doubt: value.doubt ?? dropped,
    marks: [
      { span: spanOf(call.name), label: 'the ambiguous call', declared: fn },
      ...matches.map(({ method }) => markOf(method, `one of the candidates for \`${name}\``)),
    ],
    parts: [call.place.context.when, ...matches.map(({ method, impls }) => impls[0]?.when ?? method.when)],
    identity: () => matches.map((match) => `${ownerOf(match)}::${nameIdentity(name)}`),
    causes: () => causesOf(ambiguity),
    explain: (focus) => explainAmbiguousCall(ambiguity, focus?.declared === fn && focus.span.first === call.name),
  });
  return withDoubts(diagnostic, [...ambiguity.doubts, nightlyDoubt(fn.scope.crate, CHANGES_LOOKUP)]);
}
