import { isBuiltInDerive } from '../../expand/built-in/derives.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Field } from '../../syntax/item-tree/item-tree.js';
import { areSame, typesIn } from '../../types/ir/fold.js';
import { isAutoTrait, isLangTrait } from '../../types/ir/lang-items.js';
import { constructorOf, isSameTrait, selfOf, type Predicate } from '../../types/ir/ty.js';
import type { Unmet } from '../../types/unmet/unmet.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { Names } from '../wording/names.js';
import { capitalised, deriveName, titleFor, whereIs } from '../wording/phrases.js';
import { featureAdvice, gateAgainst, gateOf } from './gates.js';
import { placesOf } from './item-messages.js';
import { absentImpls, type KnownImpl } from './suspects.js';

/** "`Ping: Clone`" */
function boundText(names: Names, bound: Predicate): string {
  const text =
    bound.kind === 'implements'
      ? `${names.self(bound)}: ${names.trait(bound)}`
      : `${names.type(bound.left)} = ${names.type(bound.right)}`;
  return `\`${text.replaceAll('`', '')}\``;
}

function isSameBound(a: Predicate, b: Predicate): boolean {
  const isSameHead =
    a.kind === 'implements' && b.kind === 'implements' ? isSameTrait(a.trait, b.trait) : a.kind === b.kind;
  return isSameHead && areSame(typesIn(a), typesIn(b));
}

/** Why the bound fails, and the ways to make it hold or to keep `subject` out of those builds. */
function whyUnmet(
  impl: KnownImpl,
  subject: Declared,
  unmet: Unmet,
  names: Names,
  more: readonly string[] = [],
): Required<Pick<Explanation, 'notes' | 'help' | 'also'>> {
  const { crate } = subject.scope;
  const { goal, culprit, when } = unmet;
  const absent = absentImpls(impl, unmet);
  const [first] = absent;
  const theirs = gateOf(absent, impl.when, crate);
  const notes = isSameBound(goal, culprit) ? [] : [`That in turn needs ${boundText(names, culprit)}.`];
  if (first && theirs && culprit.kind === 'implements') {
    const where = whereIs(first.declared, crate);
    notes.push(`${names.self(culprit)} implements ${names.trait(culprit)} only with ${theirs} ${where}.`);
  }
  const { declared } = impl;
  const gate = gateAgainst(when, declared.when, crate);
  const derive = declared.derivedFrom && deriveName(declared).replaceAll('`', '');
  const gating = derive ? `write \`#[cfg_attr(${gate}, ${derive})]\`` : `put the impl behind \`#[cfg(${gate})]\``;
  const ways = [...supplying(impl, culprit, absent.length > 0, names), ...(gate ? [gating] : []), ...more];
  return {
    notes,
    help: [...featureAdvice(absent, when, crate), ...ways],
    also: placesOf(
      absent.slice(0, 2).map((other) => other.declared),
      'implemented only in other builds',
    ),
  };
}

/** How to make the bound hold, where that is in this repository's hands. */
function supplying({ declared }: KnownImpl, bound: Predicate, isGated: boolean, names: Names): string[] {
  if (bound.kind !== 'implements' || bound.trait.kind !== 'trait') return [];
  const { trait } = bound;
  const ctor = constructorOf(selfOf(bound));
  if (ctor?.kind === 'placeholder') return [`add the bound ${boundText(names, bound)}`];
  const isOurType = ctor?.kind === 'adt' && ctor.adt.scope.crate.isInRepository;
  if (!(isOurType || trait.scope.crate.isInRepository) || isLangTrait(trait, 'Sized') || isAutoTrait(trait)) return [];
  const canDerive = isOurType && trait.scope.crate.isStd && isBuiltInDerive(trait.item.name);
  const verb = canDerive || (isOurType && declared.derivedFrom) ? 'derive or implement' : 'implement';
  return [`${verb} ${names.trait(bound)} for ${names.self(bound)}${isGated ? ' in these builds too' : ''}`];
}

/** `source` is the trait or the associated type that states the bound, and `subject` what must meet it. */
export function explainUnmetBound(
  impl: KnownImpl,
  subject: Declared<'impl' | 'alias'>,
  source: Declared<'trait' | 'alias'>,
  unmet: Unmet,
  focus: Mark | undefined,
): Explanation {
  const names = new Names(impl);
  const bound = boundText(names, unmet.goal);
  const trait = names.trait(impl);
  const owner = source.kind === 'trait' ? trait : `the associated type \`${source.item.name}\` of ${trait}`;
  const choice = subject.kind === 'alias' ? [`choose another \`${subject.item.name}\``] : [];
  const { notes, help, also } = whyUnmet(impl, subject, unmet, names, choice);
  const isShownAtImpl = focus && subject.kind === 'alias' ? { ...focus, declared: impl.declared } : focus;
  return {
    message: `the bound ${bound} is not satisfied, which ${trait} for ${names.self(impl)} requires`,
    title: titleFor(impl.declared, isShownAtImpl, `needs ${bound}, which does not hold`),
    notes: [`${capitalised(owner)} ${whereIs(source, subject.scope.crate)} requires ${bound}.`, ...notes],
    help: help.length > 0 ? help : ['remove the impl', 'implement the trait for a wrapper type that meets the bound'],
    also: [...placesOf([source], 'required here'), ...also],
  };
}

export function explainField(
  impl: KnownImpl,
  adt: Declared<'adt'>,
  field: Field,
  unmet: Unmet,
  focus: Mark | undefined,
): Explanation {
  const names = new Names(impl);
  const { goal, culprit } = unmet;
  const [trait, type] = [`\`${impl.trait.item.name}\``, goal.kind === 'implements' ? names.self(goal) : ''];
  const theField = /^\d/.test(field.name) ? `a field of type ${type}` : `the field \`${field.name}\``;
  const isCopy = isLangTrait(impl.trait, 'Copy');
  const instead = isCopy ? 'remove `Copy` from the type' : `implement ${trait} for \`${adt.item.name}\` by hand`;
  const { notes, help, also } = whyUnmet(impl, impl.declared, unmet, names, [instead]);
  const lacking = culprit.kind === 'implements' ? names.self(culprit) : type;
  return {
    message: isCopy
      ? `the trait \`Copy\` cannot be implemented for ${names.self(impl)}`
      : `${trait} cannot be derived for ${names.self(impl)}, because ${lacking} does not implement it`,
    title: titleFor(impl.declared, focus, `needs ${trait} for ${theField}, which lacks it`),
    notes: [`${capitalised(theField)} needs ${boundText(names, goal)}.`, ...notes],
    help,
    also: [{ span: field.span, label: 'the field' }, ...also],
  };
}

export function explainNarrowDrop(impl: KnownImpl, adt: Declared<'adt'>, focus: Mark | undefined): Explanation {
  const name = `\`${adt.item.name}\``;
  return {
    message: `\`Drop\` impls cannot be specialized, as for ${new Names(impl).self(impl)}`,
    title: titleFor(impl.declared, focus, `of \`Drop\` covers only some forms of ${name}`),
    notes: [`A destructor must serve ${name} ${whereIs(adt, adt.scope.crate)} with any arguments.`],
    help: [`give the impl one parameter for each of ${name}`, 'move the cleanup into a wrapper type'],
    also: placesOf([adt], 'the type'),
  };
}

export function explainBoundedDrop(
  impl: KnownImpl,
  adt: Declared<'adt'>,
  { goal }: Unmet,
  focus: Mark | undefined,
): Explanation {
  const [name, bound] = [`\`${adt.item.name}\``, boundText(new Names(impl), goal)];
  return {
    message: `\`Drop\` impl requires ${bound} but ${name} does not`,
    title: titleFor(impl.declared, focus, `of \`Drop\` requires ${bound}, which ${name} does not`),
    notes: [`A destructor must serve ${name} ${whereIs(adt, adt.scope.crate)} with any arguments that it allows.`],
    help: [`add ${bound} to the definition of ${name}`, 'remove it from the impl'],
    also: placesOf([adt], 'the type'),
  };
}
