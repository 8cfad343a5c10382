// Warns of a new inherent method that takes calls from a trait method which the type already had. It lists the inherent
// methods that head has and the base lacks. One shadows a trait method if an old call now resolves to it, or if its
// `self` comes first in the lookup order, so that callers elsewhere will.
import { Query } from '../../base/caches.js';
import { append, groupBy } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { textOf } from '../../resolve/crates/texts.js';
import { isVisible, nameOf, privacyOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { searchForNames } from '../../syntax/body/call-search.js';
import { callsIn, type Call } from '../../types/methods/calls.js';
import { parametersOf } from '../../syntax/item-tree/signature.js';
import { lineOf, placeOfLine, textAt } from '../../syntax/lexer/places.js';
import { peelFundamental } from '../../types/coherence/locality.js';
import { keyOfTrait } from '../../types/impl-index/impl-index.js';
import { stdPathOf } from '../../types/ir/lang-items.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import { isTraitImpl, lowerImpl, type TraitImpl } from '../../types/lower/impls.js';
import {
  declarationsOf,
  methodsNamed,
  methodsOf,
  ownTraitsByMethod,
  type Method,
} from '../../types/methods/assoc-items.js';
import { bodyOwnersOf, codeOf, type BodyOwner } from '../../types/body/body.js';
import { haveSameBody, onlyForwards } from '../../types/methods/forwarding.js';
import { likelyTraitsOf } from '../../types/methods/prefilter/likely-traits.js';
import { resolveCall, type MethodPick } from '../../types/methods/probe.js';
import { whereCovered } from '../../types/methods/shared-types.js';
import { preludeTraits } from '../../types/methods/traits-in-scope.js';
import { markOf, newDiagnostic, withDoubts, type Diagnostic } from '../diagnostic.js';
import { implIdentity, nameIdentity } from '../identity.js';
import type { CrateChange } from '../rule.js';
import { selfFormOf } from '../wording/methods.js';
import { SHADOWED_METHOD } from './definition.js';
import { explainShadowing } from './message.js';
import { editedFunctionNames, existedIn, methodsInEditedFiles, type InherentMethod } from './new-methods.js';

/** On a value, the lookup tries these in turn. */
const SELF_FORMS = ['self', '&self', '&mut self'];

/** A call that the base has too, and that now goes to the inherent method. */
export interface TakenCall {
  readonly call: Call;
  /** Where its lookup used to end. */
  readonly before: MethodPick;
}

/** One sign that a trait's method loses to an inherent one. */
interface Loss {
  readonly impl: TraitImpl;
  readonly when: Condition;
  readonly taken?: TakenCall;
}

export interface Shadowing extends InherentMethod {
  readonly traitImpl: TraitImpl;
  readonly lost: Method;
  readonly calls: readonly TakenCall[];
}

/** The crate that has the later of the two impls reports it, so that no other dependent repeats it. */
export function shadowedMethods(change: CrateChange): Diagnostic[] {
  const added = [...ownNewMethods(change), ...upstreamNewMethods(change)];
  const calls = callsNamed(change, new Set(added.map(({ method }) => method.item.name)));
  return added.flatMap((inherent) => {
    const losses = [...lossesByLookupOrder(change.head, inherent), ...lossesAtCalls(change.head, inherent, calls)];
    return [...groupBy(losses, ({ impl }) => keyOfTrait(impl.trait)).values()].flatMap((same) =>
      diagnosticsOf(change, inherent, same),
    );
  });
}

function ownNewMethods({ head, base }: CrateChange): InherentMethod[] {
  const edited = methodsInEditedFiles(head, base, 'own');
  if (edited.length === 0) return [];
  const sets = new Set(bodyOwnersOf(head).map((fn) => likelyTraitsOf(fn).inScope));
  const traits = new Set([...[...sets].flatMap((set) => set.all()), ...preludeTraits(head).map(({ trait }) => trait)]);
  const names = new Set([
    ...ownTraitsByMethod(head).keys(),
    ...[...traits].flatMap((trait) => [...methodsOf(trait).keys()]),
  ]);
  return edited.filter((inherent) => names.has(inherent.method.item.name) && !existedIn(base, 'own', inherent));
}

function upstreamNewMethods({ head, counterpart }: CrateChange): InherentMethod[] {
  const table = ownTraitsByMethod(head);
  const packages = head.target && table.size > 0 ? [...packagesBelow(head.target)] : [];
  return packages.flatMap((pkg) => {
    const library = libraryOf(pkg);
    const home = library && !library.isProcMacro ? head.analysis.crateOf(library) : undefined;
    const old = home && home !== head ? counterpart(home) : undefined;
    if (!home || !old || ![...editedFunctionNames(home, old)].some((name) => mayServeOtherCrates(head, name)))
      return [];
    return methodsInEditedFiles(home, old, 'dependent').filter(
      (inherent) =>
        inherent.method.item.visibility === 'public' &&
        mayServeOtherCrates(head, inherent.method.item.name) &&
        !existedIn(old, 'dependent', inherent),
    );
  });
}

/** Whether the crate supplies the name to a type that is not its own. */
function mayServeOtherCrates(crate: Crate, name: string): boolean {
  return (ownTraitsByMethod(crate).get(name) ?? []).some(({ impls }) =>
    impls.some((impl) => {
      const ctor = constructorOf(selfOf(impl));
      return ctor?.kind !== 'adt' || ctor.adt.scope.crate !== crate;
    }),
  );
}

/** The calls of each name that the base has too. */
function callsNamed(
  { head, base }: CrateChange,
  names: ReadonlySet<string>,
): Map<string, { fn: BodyOwner; call: Call }[]> {
  const found = new Map<string, { fn: BodyOwner; call: Call }[]>();
  const search = searchForNames(names, names);
  const isOld = ({ name: { source, start } }: Call): boolean =>
    source.outside !== undefined ||
    (!!base.target &&
      textOf(base.target.package.files, source.path).includes(
        textAt(placeOfLine(source, lineOf(source, start))).trim(),
      ));
  for (const fn of names.size > 0 ? bodyOwnersOf(head) : []) {
    const code = codeOf(fn);
    const calls = withinLimits(
      () => (code && search.mayMatch(code) ? callsIn(fn, [search]) : []),
      () => [],
    );
    for (const call of calls.filter(isOld)) append(found, call.name.text, { fn, call });
  }
  return found;
}

function lossesAtCalls(
  crate: Crate,
  { impl: inherent, method }: InherentMethod,
  calls: ReturnType<typeof callsNamed>,
): Loss[] {
  const lossesAt = (fn: BodyOwner, call: Call): Loss[] => {
    const now = resolveCall({ fn, call, precision: 'approximate' }).filter(
      ({ value }) => value.matches[0]?.method === method,
    );
    const takes = anyOf(now.map(({ when }) => when));
    const earlier = takes === NEVER ? [] : resolveCall({ fn, call, precision: 'approximate', ignored: method });
    return earlier.flatMap(({ when, value: before }) => {
      const [impl] = before.matches.length === 1 ? (before.matches[0]?.impls ?? []) : [];
      const isOurs = !!impl && isTraitImpl(impl) && [method, impl.declared].some(({ scope }) => scope.crate === crate);
      // A method that the type only had through `Deref` is another type's, and wrappers hide those on purpose.
      const isSameType =
        constructorOf(peelFundamental(before.type))?.key === constructorOf(peelFundamental(selfOf(inherent)))?.key;
      return isOurs && isSameType && and(when, takes) !== NEVER
        ? { impl, when: and(when, takes), taken: { call, before } }
        : [];
    });
  };
  const own = (calls.get(method.item.name) ?? []).filter(({ fn }) => fn !== method);
  return own.flatMap(({ fn, call }) =>
    withinLimits(
      () => lossesAt(fn, call),
      () => [],
    ),
  );
}

/** Callers that cannot be seen, in other crates or with receivers that are not written down, lose these. */
function lossesByLookupOrder(crate: Crate, { impl: inherent, method }: InherentMethod): Loss[] {
  // An operator goes to its trait whatever else the type has, and hardly anyone calls `index` or `add` by name.
  const impls = (ownTraitsByMethod(crate).get(method.item.name) ?? []).flatMap((declarer) =>
    stdPathOf(declarer.trait)?.startsWith('core::ops::') ? [] : declarer.impls,
  );
  const key = constructorOf(selfOf(inherent))?.key;
  return impls.flatMap((impl) => {
    const ctor = constructorOf(selfOf(impl));
    if ((ctor && ctor.key !== key) || !declarationsOf(impl, method.item.name).some((lost) => comesFirst(method, lost)))
      return [];
    const when = and(
      method.when,
      anyOf([whereCovered(crate, inherent, impl), ctor ? whereCovered(crate, impl, inherent) : NEVER]),
    );
    const reachesOthers = isVisible(privacyOf(method.item.visibility, method.scope), method.scope.module.parent);
    return reachesOthers && withoutTests(when) !== NEVER ? { impl, when } : [];
  });
}

function comesFirst(inherent: Method, lost: Method): boolean {
  const [own, other] = [selfFormOf(inherent), selfFormOf(lost)];
  const rank = SELF_FORMS.indexOf(own ?? '');
  return own === other || (rank >= 0 && rank < SELF_FORMS.indexOf(other ?? ''));
}

const IMPLS_BY_IDENTITY = new Query<Crate, Map<string, TraitImpl[]>>();

/** The impls of the base that gave the type this method. Undefined for an impl that the change cannot have touched. */
function atBase({ head, counterpart }: CrateChange, impl: TraitImpl, name: string): TraitImpl[] | undefined {
  const { crate } = impl.declared.scope;
  if (!crate.isInRepository) return undefined;
  const old = counterpart(crate);
  const all =
    old &&
    old.caches.get(IMPLS_BY_IDENTITY, old, () =>
      groupBy(
        contentsOf(old, crate === head ? 'own' : 'dependent')
          .impls.flatMap(lowerImpl)
          .filter(isTraitImpl),
        implIdentity,
      ),
    );
  return (all?.get(implIdentity(impl)) ?? []).filter((same) => declarationsOf(same, name).length > 0);
}

function typeExisted({ head, counterpart }: CrateChange, { impl }: InherentMethod): boolean {
  const self = constructorOf(selfOf(impl));
  const item = self?.kind === 'adt' ? self.adt : self?.kind === 'dyn' ? self.main : undefined;
  const old = item && counterpart(item.scope.crate);
  if (!old) return false;
  const { types, traits } = contentsOf(old, item.scope.crate === head ? 'own' : 'dependent');
  return [...types, ...traits].some((other) => other.item.name === item.item.name);
}

function diagnosticsOf(change: CrateChange, inherent: InherentMethod, losses: readonly Loss[]): Diagnostic[] {
  const { method } = inherent;
  const { name } = method.item;
  const { impl: traitImpl } = losses[0] as Loss;
  const [lost] = declarationsOf(traitImpl, name);
  // With another number of arguments the old calls no longer compile, which is not silent.
  if (lost?.kind !== 'function' || parametersOf(lost.item).length !== parametersOf(method.item).length) return [];
  const old = atBase(change, traitImpl, name);
  if (old?.length === 0 || !typeExisted(change, inherent)) return [];
  const bodyIn = (impl: TraitImpl): Method =>
    methodsNamed(impl.declared, name)[0] ?? declarationsOf(impl, name)[0] ?? lost;
  const isOverridden = bodyIn(traitImpl) !== lost || traitImpl.trait.kind === 'unknown';
  if (onlyForwards(method) || (isOverridden && onlyForwards(bodyIn(traitImpl)))) return [];
  if ([traitImpl, ...(old ?? [])].some((impl) => haveSameBody(method, bodyIn(impl)))) return [];

  const calls = [...new Map(losses.flatMap(({ taken }) => (taken ? [[taken.call, taken]] : []))).values()];
  const trait = nameOf(traitImpl.trait);
  const diagnostic = newDiagnostic(SHADOWED_METHOD, null, {
    when: anyOf(losses.map(({ when }) => when)),
    marks: [
      markOf(method, `the new \`${name}\``),
      markOf(traitImpl.declared, `the impl that supplies \`${trait}::${name}\``),
    ],
    identity: () => [`${implIdentity(inherent.impl)}::${nameIdentity(name)}`, implIdentity(traitImpl)],
    explain: () => explainShadowing({ ...inherent, traitImpl, lost, calls }),
  });
  return withDoubts(diagnostic);
}
