// E0117, E0210 and E0321: the orphan rules of RFC 2451, after rustc's `orphan_check_trait_ref`.
import { Query } from '../../base/caches.js';
import { withinLimits } from '../../base/limits.js';
import { anyOf, type Condition } from '../../cfg/condition.js';
import { explore } from '../../cfg/explore.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { isForeignTo } from '../../resolve/def-map/model.js';
import { homeOf, inputsOf, isOpen, localityOf, peelFundamental } from '../../types/coherence/locality.js';
import { whyImplsUnknown } from '../../types/impl-index/generated-impls.js';
import { ownImpls } from '../../types/impl-index/own-impls.js';
import { findIn, foldAll, forEachPart } from '../../types/ir/fold.js';
import { constructorOf, selfOf, type Ty } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { isTraitImpl, type TraitImpl } from '../../types/lower/impls.js';
import { Solver } from '../../types/solve/solver.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, nightlyDoubt, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity } from '../identity.js';
import { ORPHAN_IMPL } from './definition.js';
import { explainOrphan } from './message.js';

export type Orphan =
  | { readonly code: 'E0117' | 'E0321' }
  /** `firstLocal` is the local type that comes too late, if there is one. */
  | { readonly code: 'E0210'; readonly param: Ty; readonly firstLocal: Ty | undefined };

type OrphanResult = (Orphan & { readonly doubt?: string }) | undefined;

const DIAGNOSTICS = new Query<TraitImpl, readonly Diagnostic[]>();

/** A foreign trait needs a local type among its inputs, with no uncovered parameter before it. */
export function orphanImpls(crate: Crate): Diagnostic[] {
  return ownImpls(crate)
    .filter(isTraitImpl)
    .flatMap((impl) => diagnosticsOf(crate, impl));
}

/** The builds in which rustc rejects the impl before it compares it with upstream ones, or may. */
export function whereOrphaned(crate: Crate, impl: TraitImpl): Condition {
  return anyOf(diagnosticsOf(crate, impl).map(({ when }) => when));
}

function diagnosticsOf(crate: Crate, impl: TraitImpl): readonly Diagnostic[] {
  const { trait } = impl;
  const self = constructorOf(selfOf(impl));
  const isPlainlyFine =
    (trait.kind === 'trait' && trait.scope.crate === crate) || (self?.kind === 'adt' && homeOf(self) === crate);
  if (isPlainlyFine) return [];
  return crate.caches.get(DIAGNOSTICS, impl, () => {
    const verdicts = withinLimits(
      () => explore(impl.when, (build) => judge(crate, impl, new CfgContext(build))),
      (doubt) => [{ when: impl.when, value: { code: 'E0117', doubt } as const }],
    );
    return verdicts.flatMap(({ when, value }) => {
      if (!value) return [];
      const diagnostic = newDiagnostic(ORPHAN_IMPL, value.code, {
        when,
        doubt: trait.kind === 'unknown' && !isForeignTo(trait, crate) ? trait.reason : value.doubt,
        marks: [markOf(impl.declared, 'the impl')],
        identity: () => [implIdentity(impl)],
        causes: () => headerCauses(impl),
        explain: (focus) => explainOrphan(impl, value, focus),
      });
      return withDoubts(diagnostic, [nightlyDoubt(crate, ['fundamental', 'lazy_type_alias', 'rustc_attrs'])]);
    });
  });
}

function whyProjectionUnknown(crate: Crate, cfg: CfgContext, projection: Ty): string | undefined {
  const crates = new Set([crate]);
  forEachPart([projection], (part) => {
    const home = part.kind === 'rigid' ? homeOf(part.ctor) : undefined;
    if (home) crates.add(home);
    if (part.kind === 'projection' && part.trait.kind === 'trait') crates.add(part.trait.scope.crate);
  });
  return [...crates].map((home) => whyImplsUnknown(home, cfg)).find((reason) => reason !== undefined);
}

function judge(crate: Crate, impl: TraitImpl, cfg: CfgContext): OrphanResult {
  const solver = new Solver(crate, cfg, { kind: 'coherence', headers: [] });
  let doubt: string | undefined;
  const normalise = (written: Ty): Ty => {
    const { type, answer } = solver.normalise(written);
    if (answer.kind === 'undecided') doubt ??= answer.reason;
    // The impl that gives the projection its value may be one that is not seen.
    else if (type !== written && answer.kind === 'no') doubt ??= whyProjectionUnknown(crate, cfg, written);
    return answer.kind !== 'no' && type.kind === 'rigid' ? type : written;
  };
  const inputs = inputsOf(foldAll(impl.args, solver.unifier.freshParams()));
  const peeled = inputs.map((input) => peelFundamental(input, normalise));
  const localities = peeled.map((type) => localityOf(type, crate));
  const firstLocal = localities.findIndex(({ kind }) => kind === 'local');
  const before = firstLocal < 0 ? localities : localities.slice(0, firstLocal);
  const uncovered = before.findIndex(({ kind }) => kind === 'uncovered');
  const param = peeled[uncovered];
  const doubtBefore = (end: number, matters: (type: Ty) => boolean = () => true): string | undefined =>
    localities.flatMap((input, at) =>
      input.kind === 'unknown' && at < end && matters(peeled[at] as Ty) ? input.source.reason : [],
    )[0] ?? doubt;

  if (param) return { code: 'E0210', param, firstLocal: inputs[firstLocal], doubt: doubtBefore(uncovered) };
  if (firstLocal < 0) return { code: 'E0117', doubt: doubtBefore(inputs.length) };
  const mayUncover = doubtBefore(firstLocal, (type) => !!findIn([type], isOpen));
  if (mayUncover !== undefined) return { code: 'E0117', doubt: mayUncover };
  const isAuto = impl.trait.kind === 'trait' && impl.trait.item.isAuto;
  return isAuto ? { code: 'E0321' } : undefined;
}
