// The second filter. Nearly every call of a colliding name is fine, and most are alike. This runs a rough lookup that
// looks at all builds at once and takes every likely trait to be in scope, so one answer serves each call of a name on
// a type.
import { Query } from '../../../base/caches.js';
import { implies, NEVER, type Condition } from '../../../cfg/condition.js';
import type { Build } from '../../../cfg/explore.js';
import type { Call } from '../calls.js';
import { canonicalKey, findIn } from '../../ir/fold.js';
import { constructorOf, selfOf, type RigidType } from '../../ir/ty.js';
import { CfgContext } from '../../lower/conditional.js';
import { Solver } from '../../solve/solver.js';
import { methodsNamed } from '../assoc-items.js';
import { autoderefSteps } from '../autoderef.js';
import type { BodyOwner } from '../../body/body.js';
import { considerProbe, hasApplicableSelf, ownerOf, type Candidate, type ProbeContext } from '../candidates.js';
import { withReceiver } from '../probe.js';
import { preludeTraits } from '../traits-in-scope.js';
import { likelyTraitsOf } from './likely-traits.js';

const isPossible = (condition: Condition): boolean => condition !== NEVER;
const ALL_BUILDS: Build = { holds: isPossible, allows: isPossible };
const MAY_TIE = new Query<string, boolean>();

/** Whether the call is worth a full lookup. @throws LimitReached */
export function mayBeAmbiguous(fn: BodyOwner, call: Call): boolean {
  return withReceiver({ fn, call, precision: 'approximate' }, mayTie).some(({ value }) => value);
}

function mayTie(probe: ProbeContext, receiver: RigidType): boolean {
  const { body, name, isPath } = probe;
  const { crate, mode } = body.solver;
  const inScope = new Set([
    ...likelyTraitsOf(body.fn).inScope.all(),
    ...preludeTraits(crate).map(({ trait }) => trait),
  ]);
  const traits: Candidate[] = [];
  for (const trait of inScope) {
    for (const method of methodsNamed(trait, name)) {
      if (hasApplicableSelf(probe, method))
        traits.push({ method, source: { kind: 'trait in scope', trait, provenance: undefined } });
    }
  }
  const find = (): boolean => {
    const solver = new Solver(crate, new CfgContext(ALL_BUILDS), mode);
    return hasTie({ ...probe, body: { ...body, solver } }, receiver, traits);
  };
  if (findIn([receiver], (part) => constructorOf(part)?.kind === 'placeholder')) return find();
  const key = `${name} ${isPath} ${canonicalKey([receiver])} ${traits.map(({ method }) => method.id).join()}`;
  return crate.analysis.caches.get(MAY_TIE, key, find);
}

function hasTie(probe: ProbeContext, receiver: RigidType, traits: readonly Candidate[]): boolean {
  const { unifier } = probe.body.solver;
  for (const { adjusted, inherent } of autoderefSteps(probe, receiver)) {
    const applies = (candidate: Candidate): boolean => {
      const mark = unifier.mark();
      const { kind } = considerProbe(probe, candidate, adjusted);
      unifier.undo(mark);
      return kind === 'yes' || kind === 'maybe';
    };
    const own = inherent.candidates.filter(applies);
    if (new Set(own.map(ownerOf)).size > 1) return true;
    if (own.some(alwaysWins)) return false;
    const first = traits.slice(0, -1).findIndex(applies);
    if (first >= 0 && traits.slice(first + 1).some(applies)) return true;
  }
  return false;
}

/** In every build that has its type, and from every module. */
function alwaysWins({ method, source }: Candidate): boolean {
  const ctor = source.kind === 'inherent impl' ? constructorOf(selfOf(source.impl)) : undefined;
  if (source.kind !== 'inherent impl' || method.item.visibility !== 'public') return false;
  return method.scope.crate.isStd || (ctor?.kind === 'adt' && implies(ctor.adt.when, method.when));
}
