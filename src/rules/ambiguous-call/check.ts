// E0034: a call whose lookup (types/methods/probe.ts) ends at two methods at once. Two filters and an approximate
// lookup find the ties. Each is then looked up exactly, and is an error only if no unknown code could settle it.
import { Query } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { spansOf } from '../../resolve/def-map/model.js';
import { searchForNames, type CallSearch } from '../../syntax/body/call-search.js';
import { callsIn, type Call } from '../../syntax/body/calls.js';
import { is, spanOf } from '../../syntax/lexer/tokens.js';
import { overlapsOf } from '../../types/coherence/overlap.js';
import { parentOf } from '../../types/ir/generics.js';
import type { Conditional } from '../../types/lower/conditional.js';
import {
  functionsWithBodies,
  innerFunctionsOf,
  scopeInside,
  whenCompiled,
  type FnDef,
} from '../../types/methods/body.js';
import { collidingCalls } from '../../types/methods/prefilter/colliding-names.js';
import { mayBeAmbiguous } from '../../types/methods/prefilter/prefilter.js';
import { resolveCall, type ApplicableCandidate, type MethodPick } from '../../types/methods/probe.js';
import { isLeftAsWritten, opaqueStatement } from '../../types/methods/unknown-methods.js';
import { headerCauses } from '../causes.js';
import { newDiagnostic, markOf, nightlyDoubt, withDoubts, type Cause, type Diagnostic } from '../diagnostic.js';
import { implIdentity, nameIdentity } from '../identity.js';
import { AMBIGUOUS_CALL } from './definition.js';
import { explainAmbiguousCall } from './message.js';

const CHANGES_LOOKUP = ['supertrait_item_shadowing', 'arbitrary_self_types', 'arbitrary_self_types_pointers'];

export interface Ambiguity extends Conditional<MethodPick> {
  readonly fn: FnDef;
  readonly call: Call;
}

const AMBIGUITIES = new Query<Crate, readonly Ambiguity[]>();

/** A call whose lookup ends at two methods at once. */
export function ambiguousCalls(crate: Crate): Diagnostic[] {
  return ambiguitiesIn(crate).flatMap(diagnosticsOf);
}

function ambiguitiesIn(crate: Crate): readonly Ambiguity[] {
  const colliding = once(() => collidingCalls(crate));
  return crate.caches.get(AMBIGUITIES, crate, () => ambiguitiesAmong(crate, (fn) => colliding()(fn)));
}

/** Where the rule has not run, as in the base, only the calls of this name are read. */
export function ambiguitiesNamed(crate: Crate, name: string): Ambiguity[] {
  const names = new Set([name]);
  const searches = [searchForNames(names, names)];
  return (crate.caches.tableOf(AMBIGUITIES).get(crate) ?? ambiguitiesAmong(crate, () => searches)).filter(
    ({ call }) => call.name.text === name,
  );
}

function ambiguitiesAmong(crate: Crate, searchesFor: (fn: FnDef) => readonly CallSearch[]): Ambiguity[] {
  const functions = new Set(functionsWithBodies(crate));
  const found: Ambiguity[] = [];
  const visit = (fn: FnDef): void => {
    const { body } = fn.item;
    const searches = body ? searchesFor(fn).filter((search) => search.mayMatch(body)) : [];
    if (searches.length === 0) return;
    for (const inner of innerFunctionsOf(fn)) functions.add(inner);
    for (const call of callsIn(fn.item, searches)) found.push(...ambiguitiesAt(fn, call));
  };
  for (const fn of functions)
    withinLimits(
      () => visit(fn),
      () => undefined,
    );
  return found;
}

function ambiguitiesAt(fn: FnDef, call: Call): Ambiguity[] {
  const isTie = (outcome: Conditional<MethodPick>): boolean =>
    outcome.value.matches.length > 1 && !isDuplicateItem(fn, outcome);
  // Proving that nothing comes sooner means reading every import, so it waits until there is a tie to prove.
  if (!mayBeAmbiguous(fn, call) || !resolveCall({ fn, call, precision: 'approximate' }).some(isTie)) return [];
  if (!isLeftAsWritten(fn, scopeInside(fn, call.blocks), call)) return [];
  return resolveCall({ fn, call, precision: 'exact' })
    .filter(isTie)
    .map((outcome) => ({ ...outcome, fn, call }));
}

/** Two inherent impls that overlap are E0592, and that one finding stands for all their calls. */
function isDuplicateItem({ scope }: FnDef, { when, value }: Conditional<MethodPick>): boolean {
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
    ...call.attributes.map(({ span }) => span),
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
    doubt: value.doubt ?? opaqueStatement(fn, scopeInside(fn, call.blocks), call) ?? dropped,
    marks: [
      { span: spanOf(call.name), label: 'the ambiguous call', declared: fn },
      ...matches.map(({ method }) => markOf(method, `one of the candidates for \`${name}\``)),
    ],
    parts: [whenCompiled(fn, call), ...matches.map(({ method, impls }) => impls[0]?.when ?? method.when)],
    identity: () => matches.map((match) => `${ownerOf(match)}::${nameIdentity(name)}`),
    causes: () => causesOf(ambiguity),
    explain: (focus) => explainAmbiguousCall(ambiguity, focus?.declared === fn && focus.span.first === call.name),
  });
  return withDoubts(diagnostic, [nightlyDoubt(fn.scope.crate, CHANGES_LOOKUP)]);
}
