import { listInWords } from '../../base/words.js';
import { anyOf, implies, without, type Condition } from '../../cfg/condition.js';
import type { Member } from '../../resolve/collect/members.js';
import { originOf, type Declared } from '../../resolve/def-map/model.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { lineOf, placeOfLine } from '../../syntax/lexer/places.js';
import type { Edit, Explanation, Mark } from '../diagnostic.js';
import { Names } from '../wording/names.js';
import { theImpl, titleFor, whereIs } from '../wording/phrases.js';
import { featureAdvice, gateAgainst, gateOf } from './gates.js';
import type { KnownImpl } from './suspects.js';

const KINDS = { function: 'method', alias: 'associated type', constant: 'constant' } as const;
const MOST_NOTES = 3;

export interface MissingItem {
  /** In the trait. */
  readonly member: Member;
  /** The impl's items of that name, which other builds have. */
  readonly written: readonly Member[];
}

export function placesOf(items: readonly Declared[], label: string): Pick<Mark, 'span' | 'label'>[] {
  return items.filter(({ scope }) => scope.crate.isInRepository).map(({ item: { span } }) => ({ span, label }));
}

export function explainMissing(
  impl: KnownImpl,
  missing: readonly MissingItem[],
  when: Condition,
  focus: Mark | undefined,
): Explanation {
  const { declared } = impl;
  const { crate } = declared.scope;
  const names = new Names(impl);
  const listed = listInWords(missing.map(({ member }) => `\`${member.item.name}\``));
  const told = missing.slice(0, MOST_NOTES);
  const members = missing.map(({ member }) => member);
  const written = missing.flatMap((item) => item.written);
  const notes = told.map(({ member, written: own }) => {
    const [required, given] = [[member], own].map((items) => gateOf(items, impl.when, crate));
    const demand = `${names.trait(impl)} requires \`${member.item.name}\` ${whereIs(member, crate)}`;
    const supply = own[0] && given ? `, and the impl has it only with ${given} ${whereIs(own[0], crate)}` : '';
    return `${demand}${required ? ` with ${required}` : ''}${supply}.`;
  });
  const isAlwaysRequired = members.every((member) => implies(presumably(impl.when), presumably(member.when)));
  // The item is wanted exactly where the trait has it, so its gate rules out the rest.
  const ownGate = gateAgainst(without(impl.when, anyOf(members.map((member) => member.when))), impl.when, crate);
  const behind = ownGate ? ` behind \`#[cfg(${ownGate})]\`` : '';
  const implGate = gateAgainst(when, impl.when, crate);
  const mend =
    written.length === 0
      ? `add ${listed} to the impl${behind}`
      : isAlwaysRequired
        ? `remove the \`cfg\` from the impl's ${listed}`
        : ownGate
          ? `give the impl's ${listed} the trait's gate, \`#[cfg(${ownGate})]\``
          : `give the impl ${listed} in every build in which the trait has it`;
  const isOurs = impl.trait.scope.crate.isInRepository && members.every(({ kind }) => kind !== 'alias');
  const others = [
    ...(isOurs ? ['give the trait a default'] : []),
    ...(implGate ? [`put the impl behind \`#[cfg(${implGate})]\``] : []),
  ];
  return {
    message: `not all trait items implemented: ${names.trait(impl)} for ${names.self(impl)} lacks ${listed}`,
    title: titleFor(declared, focus, `of ${names.trait(impl)} lacks ${listed}`),
    notes,
    help: [mend, ...others],
    also: [
      ...placesOf(members.slice(0, MOST_NOTES), 'required here'),
      ...placesOf(written.slice(0, MOST_NOTES), 'given only in other builds'),
    ],
  };
}

/** Puts an attribute on a line of its own above the item. */
function addAttribute(declared: Declared, attribute: string): Edit | undefined {
  const { source, start } = declared.item.span.first;
  const indent = source.text.slice(placeOfLine(source, lineOf(source, start)).start, start);
  const gap = indent.trim() === '' ? `\n${indent}` : ' ';
  return originOf(declared) === 'written' ? { start, end: start, text: attribute + gap } : undefined;
}

export function explainStray(
  impl: KnownImpl,
  member: Member,
  namesakes: readonly Member[],
  when: Condition,
  focus: Mark | undefined,
): Explanation {
  const { crate } = member.scope;
  const trait = new Names(impl).trait(impl);
  const [name, kind] = [`\`${member.item.name}\``, KINDS[member.kind]];
  const [first] = namesakes;
  const theirs = gateOf(namesakes, member.when, crate);
  const gate = gateAgainst(when, member.when, crate);
  const elsewhere = member.kind === 'alias' ? 'add it to the trait' : 'move it to an inherent impl';
  const forwarding = featureAdvice(namesakes, when, crate);
  return {
    message: `${kind} ${name} is not a member of trait ${trait}`,
    title: focus
      ? `${trait} has no ${kind} ${name}`
      : `with this change, ${theImpl(impl.declared, focus)} has the ${kind} ${name}, which ${trait} lacks`,
    notes: [
      first && theirs
        ? `${trait} has ${name} only with ${theirs} ${whereIs(first, crate)}.`
        : `${trait} ${whereIs(impl.trait, crate)} declares no ${name}.`,
    ],
    help: gate
      ? [`put ${name} behind \`#[cfg(${gate})]\``]
      : forwarding.length > 0
        ? forwarding
        : [`remove ${name}`, elsewhere],
    edit: gate ? addAttribute(member, `#[cfg(${gate})]`) : undefined,
    also: placesOf(namesakes.slice(0, MOST_NOTES), 'declared only in other builds'),
  };
}

export function explainSafety(impl: KnownImpl, focus: Mark | undefined): Explanation {
  const { declared, trait, when } = impl;
  const { crate } = declared.scope;
  const name = new Names(impl).trait(impl);
  const { isUnsafe } = trait.item;
  const gate = gateAgainst(when, declared.when, crate);
  const edit = isUnsafe ? 'write `unsafe impl`, once its safety conditions are checked' : 'remove `unsafe`';
  return {
    message: isUnsafe
      ? `the trait ${name} requires an \`unsafe impl\` declaration`
      : `implementing the trait ${name} is not unsafe`,
    title: titleFor(declared, focus, isUnsafe ? 'must be `unsafe`' : 'must not be `unsafe`'),
    notes: [`${name} ${whereIs(trait, crate)} is ${isUnsafe ? 'an unsafe' : 'a safe'} trait.`],
    help: [gate ? `put this impl behind \`#[cfg(${gate})]\`, and in a copy for the other builds ${edit}` : edit],
    also: placesOf([trait], 'the trait'),
  };
}
