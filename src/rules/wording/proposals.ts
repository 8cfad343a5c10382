// Fixes that several rules propose: a wrapper type, a `cfg`, or a move to another crate.
import { withinLimits } from '../../base/limits.js';
import { listInWords } from '../../base/words.js';
import { conditionString } from '../../cargo/builds/builds.js';
import type { Package } from '../../cargo/model.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { ALWAYS, and, NEVER, not, type Condition } from '../../cfg/condition.js';
import { forSome, variablesOf } from '../../cfg/transform.js';
import { membersOf } from '../../resolve/collect/members.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { lookupIn } from '../../resolve/paths/lookup.js';
import { homeOf, peelFundamental } from '../../types/coherence/locality.js';
import {
  angled,
  headerText,
  mentions,
  whereClause,
  writtenHeader,
  type WrittenHeader,
} from '../../types/display/written-header.js';
import { findIn, forEachPart } from '../../types/ir/fold.js';
import { isLangTrait } from '../../types/ir/lang-items.js';
import { constructorOf, selfOf, type Predicate, type Ty } from '../../types/ir/ty.js';
import { supertraitsOf } from '../../types/lower/bounds.js';
import type { Conditional } from '../../types/lower/conditional.js';
import { predicatesOf, type Impl } from '../../types/lower/impls.js';
import type { Explanation } from '../diagnostic.js';
import { capitalised, crateName, deriveName, macroName } from './phrases.js';

const LONGEST_PREDICATE = 100;

export type Example = NonNullable<Explanation['example']>;

/** Bounds that the verdict did not need may be past a limit, which must not cost the finding. */
function someMeaning(read: () => readonly Conditional<Predicate[]>[]): readonly Predicate[] {
  return withinLimits(
    () => read()[0]?.value ?? [],
    () => [],
  );
}

/** A name for a new item beside the impl, made from that of its type: `VecWrapper`. */
export function nameAfter(impl: Impl, suffix: string): string {
  const ctor = constructorOf(peelFundamental(selfOf(impl)));
  const named = ctor?.kind === 'adt' ? ctor.adt : ctor?.kind === 'dyn' ? ctor.main : undefined;
  const unnamed = ctor?.kind === 'primitive' ? ctor.key : ctor?.kind === 'unknown' ? nameOf(ctor.source) : ctor?.kind;
  const stem = named?.item.name ?? unnamed?.replace(/^dyn |\W/g, '') ?? '';
  return unusedName(impl.declared, capitalised(stem) + suffix);
}

export function unusedName({ scope }: Declared, wanted: string): string {
  let name = wanted;
  for (let count = 2; lookupIn(scope, name, 'type').found.length > 0; count++) name = `${wanted}${count}`;
  return name;
}

/** An impl whose body is left to the reader. */
export function implSketch(header: WrittenHeader, body: string): string {
  return `${headerText(header)} {${body === '' ? '' : `\n    // ${body}\n`}}`;
}

export function sameItems({ declared }: Impl, change = ''): string {
  return membersOf(declared).all.length > 0 ? `the same items${change}` : '';
}

/** The impl, rewritten for a new struct that holds its type. */
export function wrapperExample(impl: Impl): Example | undefined {
  const header = writtenHeader(impl.declared);
  if (!header || impl.declared.item.isNegative) return undefined;
  const name = nameAfter(impl, 'Wrapper');
  // A field cannot leave a lifetime out, unless it is one that `fn(…)` binds.
  const lifetime = ["'a", "'w"].find((free) => !mentions(headerText(header), free)) ?? "'wrapped";
  const field = findIn([selfOf(impl)], (part) => part.kind === 'lifetime' && part.form === 'bound')
    ? header.self
    : header.self.replace(/'_\b/g, lifetime).replace(/&(?!\s*')/g, `&${lifetime} `);
  const params = [...(field === header.self ? [] : [{ name: lifetime, text: lifetime }]), ...header.params];
  const held = params.filter((param) => mentions(field, param.name));
  const keepsBounds = needsBounds(selfOf(impl));
  const declarations = held.map(({ name: own, text }) => {
    if (keepsBounds || text.startsWith('const ')) return text;
    const mayBeUnsized = [text, ...header.predicates.filter((it) => it.startsWith(`${own}:`))].join().includes('?');
    return mayBeUnsized ? `${own}: ?Sized` : own;
  });
  const generics = angled(declarations);
  const bounds = keepsBounds ? whereClause(header.predicates) : '';
  if (params.some((param) => !held.includes(param) && mentions(generics + bounds, param.name))) return undefined;
  const self = name + angled(held.map((param) => param.name));
  const lines = [
    `pub struct ${name}${generics}(pub ${field})${bounds};`,
    implSketch({ ...header, params, self }, sameItems(impl, ', with `self.0` for the wrapped value')),
  ];
  return { caption: `With a wrapper type${supertraitsToAdd(impl)}:`, code: lines.join('\n') };
}

/** Whether the type is well formed only under bounds on its parameters. */
function needsBounds(type: Ty): boolean {
  return !!findIn([type], (part) => {
    const ctor = constructorOf(part);
    if (ctor?.kind !== 'adt') return part.kind === 'projection';
    const bounds = someMeaning(() => predicatesOf(ctor.adt));
    return bounds.some(
      (bound) =>
        bound.kind === 'implements' && !isLangTrait(bound.trait, 'Sized') && nameOf(bound.trait) !== 'Allocator',
    );
  });
}

function supertraitsToAdd({ trait }: Impl): string {
  const names = (trait?.kind === 'trait' ? someMeaning(() => supertraitsOf(trait)) : []).flatMap((bound) => {
    if (bound.kind !== 'implements' || /Sized$/.test(nameOf(bound.trait))) return [];
    return bound.trait.kind === 'trait' && bound.trait.item.isAuto ? [] : `\`${nameOf(bound.trait)}\``;
  });
  return names.length > 0 ? `, which also needs ${listInWords(names)}` : '';
}

/** Help for keeping `own` out of the builds in which it meets `other`, if that leaves it any. */
export function cfgHelp(own: Declared, other: Condition, pair: Condition, subject = 'it'): string[] {
  const pkg = own.scope.crate.target?.package;
  const ownVariables = new Set(variablesOf(own.when));
  const beyondOwn = forSome(pair, (variable) => ownVariables.has(variable));
  const avoided = [beyondOwn, other].find(
    (when) => when !== ALWAYS && and(own.when, not(when)) !== NEVER && and(pair, not(when)) === NEVER,
  );
  const predicate = pkg && avoided !== undefined ? negation(avoided, pkg) : null;
  // Source code cannot ask about another package's features.
  if (predicate === null || predicate.length > LONGEST_PREDICATE || /"[^"]*(?:\/|dep:)[^"]*"/.test(predicate))
    return [];
  if (own.derivedFrom) return [`make ${deriveName(own)} conditional on \`${predicate}\` with \`cfg_attr\``];
  return [`put ${macroName(own) === undefined ? subject : 'the macro call'} behind \`#[cfg(${predicate})]\``];
}

function negation(when: Condition, pkg: Package): string | null {
  const [direct, opposite] = [conditionString(not(when), pkg), conditionString(when, pkg)];
  return direct !== null && opposite !== null && opposite.length + 5 < direct.length ? `not(${opposite})` : direct;
}

/** Help for moving the impl to the first of `owners` that is in the repository and can name all of its header. */
export function moveHelp({ declared, trait, args }: Impl, owners: readonly (Crate | undefined)[]): string[] {
  const { crate } = declared.scope;
  const named = [trait?.kind === 'trait' ? trait.scope.crate : undefined];
  forEachPart(args, (part) => void (part.kind === 'rigid' && named.push(homeOf(part.ctor))));
  for (const bound of someMeaning(() => predicatesOf(declared))) {
    if (bound.kind === 'implements' && bound.trait.kind === 'trait') named.push(bound.trait.scope.crate);
  }
  const sees = ({ target }: Crate, other: Crate | undefined): boolean =>
    !other?.isInRepository ||
    other.target === target ||
    (!!target && other.target?.kind === 'lib' && packagesBelow(target).has(other.target.package));
  const owner = owners.find((it) => it?.isInRepository && it !== crate && named.every((other) => sees(it, other)));
  return owner ? [`move the impl to ${crateName(owner, crate)}`] : [];
}
