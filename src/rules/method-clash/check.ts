// Warns of a type that has one method name from two traits: no error yet, but E0034 wherever both are in scope. It
// pairs the traits that declare each name, asks which types have both, and leaves out the pairs that look deliberate.
import { append, groupBy } from '../../base/collections.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { and, anyOf, NEVER, type Condition } from '../../cfg/condition.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { mayContain } from '../../resolve/crates/texts.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { indexOf, keyOfTrait } from '../../types/impl-index/impl-index.js';
import { byDefinitionOrder, ownImpls } from '../../types/impl-index/own-impls.js';
import { constructorOf, selfOf, type Trait } from '../../types/ir/ty.js';
import { isTraitImpl, lowerImpl, type TraitImpl } from '../../types/lower/impls.js';
import {
  declarationsOf,
  methodsNamed,
  methodsOf,
  ownTraitsByMethod,
  traitsByMethod,
  type Method,
  type TraitsByMethod,
  type TraitImpls,
} from '../../types/methods/assoc-items.js';
import { callsNamesakeOf } from '../../types/methods/forwarding.js';
import { typesWithBoth, type SharedType } from '../../types/methods/shared-types.js';
import { boundPaths } from '../../types/methods/trait-name-index.js';
import { provedAmbiguities } from '../ambiguous-call/check.js';
import { headerCauses } from '../causes.js';
import { markOf, newDiagnostic, withDoubts, type Diagnostic } from '../diagnostic.js';
import { nameIdentity } from '../identity.js';
import { isInRepository, selfFormOf } from '../wording/methods.js';
import { METHOD_CLASH } from './definition.js';
import { explainClash } from './message.js';

/** Traits with this many names in common were written to mirror each other. */
const MIRRORED_NAMES = 3;

/** A name that more traits than this share is a convention, as in generated code, and every pair would be compared. */
const MOST_TRAITS = 32;

/** One type's share of a clash. */
export interface Clash extends SharedType {
  /** The declarations, in the order of `impls`. */
  readonly methods: readonly [Method, Method];
}

/** Each name and pair of traits is one diagnostic, however many types have it. */
export function methodClashes(crate: Crate): Diagnostic[] {
  const kind = crate.target?.kind;
  if (kind !== 'lib' && kind !== 'bin') return [];
  const table = [...traitsByMethodFor(crate)].filter(([, traits]) => traits.length <= MOST_TRAITS);
  return table.flatMap(([name, traits]) =>
    traits.flatMap((later, at) =>
      traits.slice(0, at).flatMap((earlier) => diagnosticsBetween(crate, name, earlier, later)),
    ),
  );
}

/** With the impls that a type from another crate of the repository has at home. */
function traitsByMethodFor(crate: Crate): TraitsByMethod {
  const extended = new Map<Crate, TraitImpl[]>();
  const own = ownImpls(crate).filter(isTraitImpl);
  for (const impl of own) {
    const ctor = constructorOf(selfOf(impl));
    const home = ctor?.kind === 'adt' ? ctor.adt.scope.crate : crate;
    if (home !== crate && home.isInRepository && isInRepository(impl.trait)) append(extended, home, impl);
  }
  const upstream = [...extended].flatMap(([home, impls]) => {
    const names = new Set(impls.flatMap(({ trait }) => (trait.kind === 'trait' ? [...methodsOf(trait).keys()] : [])));
    if (!home.target || names.size === 0 || !mayContain(home.target, new RegExp(`fn (?:${[...names].join('|')})\\b`)))
      return [];
    const types = groupBy(impls, (impl) => constructorOf(selfOf(impl))?.key);
    const ctors = impls.map((impl) => constructorOf(selfOf(impl)));
    const typeNames = new Set(ctors.map((ctor) => (ctor?.kind === 'adt' ? ctor.adt.item.name : undefined)));
    return contentsOf(home, 'dependent')
      .impls.filter(({ item: { self } }) => self.kind === 'path' && typeNames.has(self.path.segments.at(-1)?.name))
      .flatMap(lowerImpl)
      .filter(isTraitImpl)
      .filter((impl) => types.has(constructorOf(selfOf(impl))?.key));
  });
  return upstream.length > 0 ? traitsByMethod([...own, ...upstream]) : ownTraitsByMethod(crate);
}

function diagnosticsBetween(crate: Crate, name: string, a: TraitImpls, b: TraitImpls): Diagnostic[] {
  if ((!isInRepository(a.trait) && !isInRepository(b.trait)) || areMirrors(a.trait, b.trait)) return [];
  const clashes = typesWithBoth(crate, a, b)
    .filter(({ impls }) => impls.some(({ declared }) => declared.scope.crate === crate))
    .flatMap((shared) => clashesOf(shared, name));
  const [first] = clashes;
  if (!first || clashes.some(isDeliberate) || isKnownUpstream(crate, a.trait, b.trait)) return [];
  if (isReportedAtCall(crate, first)) return [];
  const impls = first.impls.toSorted((one, other) => byDefinitionOrder(other.declared, one.declared));
  const diagnostic = newDiagnostic(METHOD_CLASH, null, {
    when: anyOf(clashes.map(({ when }) => when)),
    detail: name,
    marks: impls.map(({ declared, trait }) => markOf(declared, `the impl that supplies \`${nameOf(trait)}::${name}\``)),
    identity: () => impls.map(({ trait }) => `${nameIdentity(nameOf(trait))}::${nameIdentity(name)}`),
    causes: () => [
      ...first.methods,
      ...clashes.flatMap((clash) => clash.impls.map(({ declared }) => declared)),
      ...headerCauses(...impls),
    ],
    explain: () => explainClash(first, clashes),
  });
  return withDoubts(diagnostic);
}

/** Leaves out test code, and a method beside a function with no `self`, which no `value.name()` can confuse. */
function clashesOf({ impls, when: shared }: SharedType, name: string): Clash[] {
  if (impls.some(({ trait }) => trait.kind === 'trait' && trait.scope.isBlock)) return [];
  const functionsOf = (impl: TraitImpl): readonly Method[] =>
    declarationsOf(impl, name).filter(({ kind }) => kind === 'function');
  return functionsOf(impls[0]).flatMap((one) =>
    functionsOf(impls[1]).flatMap((other): Clash[] => {
      const when: Condition = and(shared, and(one.when, other.when));
      const areAlike = (selfFormOf(one) === undefined) === (selfFormOf(other) === undefined);
      return areAlike && withoutTests(when) !== NEVER ? [{ impls, when, methods: [one, other] }] : [];
    }),
  );
}

function areMirrors(a: Trait, b: Trait): boolean {
  if (a.kind === 'unknown' || b.kind === 'unknown') return false;
  return [...methodsOf(a).keys()].filter((name) => methodsOf(b).has(name)).length >= MIRRORED_NAMES;
}

/** One method is written in terms of the other, or one trait is given to whatever has the other. */
function isDeliberate({ impls, methods }: Clash): boolean {
  return impls.some(({ declared }, at) => {
    const other = nameOf((impls[1 - at] as TraitImpl).trait);
    const own = methods[at] as Method;
    const isAdapter = boundPaths(declared.item.generics).some(({ segments }) => segments.at(-1)?.name === other);
    const written = methodsNamed(declared, own.item.name);
    const isBlanket = !constructorOf(selfOf(impls[at] as TraitImpl));
    return (
      (isAdapter && isBlanket && written.length > 0) ||
      [own, ...written].some((method) => callsNamesakeOf(method, other))
    );
  });
}

/** The crate of one of the traits has a type with both, so a dependent that follows it brings no news. */
function isKnownUpstream(crate: Crate, a: Trait, b: Trait): boolean {
  if ([a, b].some((trait) => trait.kind === 'trait' && trait.scope.crate === crate)) return false;
  return [a, b].some((trait) => {
    const home = trait.kind === 'trait' ? trait.scope.crate : undefined;
    if (!home?.isInRepository) return false;
    const implsOf = (of: Trait): TraitImpls => ({
      trait: of,
      impls: indexOf(home, 'dependent').of(of).all.filter(isTraitImpl),
    });
    return typesWithBoth(crate, implsOf(a), implsOf(b)).length > 0;
  });
}

function isReportedAtCall(crate: Crate, { impls, methods }: Clash): boolean {
  if (crate.target?.package.settings.rules['ambiguous-call'] === 'off') return false;
  return provedAmbiguities(crate, methods[0].item.name).some(({ value: { matches } }) => {
    const traits = matches.flatMap(({ source }) => (source.kind === 'inherent impl' ? [] : keyOfTrait(source.trait)));
    return impls.every(({ trait }) => traits.includes(keyOfTrait(trait)));
  });
}
