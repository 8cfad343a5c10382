// The words of each finding of this rule. help.ts chooses the fixes.
import { membersOf } from '../../resolve/collect/members.js';
import { nameOf } from '../../resolve/def-map/bindings.js';
import { isOpen } from '../../types/coherence/locality.js';
import type { Overlap } from '../../types/overlap/overlap.js';
import { mentions, writtenHeader } from '../../types/display/written-header.js';
import { findIn } from '../../types/ir/fold.js';
import { isPlain, type DynConstructor } from '../../types/ir/ty.js';
import type { Impl, TraitImpl } from '../../types/lower/impls.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { deleteItem } from '../wording/edits.js';
import { aliasNotes, Names } from '../wording/names.js';
import { capitalised, implName, theImpl, thisImpl, titleFor, whereIs } from '../wording/phrases.js';
import { cfgHelp } from '../wording/proposals.js';
import { whyTheyMeet } from '../wording/reasons.js';
import { fixForOverlap, hasSameHeader, isProjection, type Pair } from './help.js';
import { removal } from './removal.js';

export interface Conflict {
  readonly later: TraitImpl;
  /** It may be in another crate. */
  readonly earlier: Impl;
  readonly overlap: Overlap;
}

export function explainOverlap(conflict: Conflict, focus: Mark | undefined): Explanation {
  const { later, earlier } = conflict;
  const overlap = withNamedTypes(conflict);
  const { crate } = later.declared.scope;
  const isEarlierShown = focus?.declared === earlier.declared;
  const [here, there] = isEarlierShown ? [earlier, later] : [later, earlier];
  // The fix belongs to the crate that fails, even if the change is in a crate below it.
  const [own, other] = here.declared.scope.crate === crate ? [here, there] : [there, here];
  const names = new Names(later, earlier);
  const why = whyTheyMeet(crate, overlap, [later, earlier], names);
  const pair = { own, other, overlap, why, names, focus };
  const trait = names.trait({ trait: later.trait, args: overlap.args });
  const subject = `${trait} for ${names.self(overlap)}`;
  const negative = [later, earlier].find(({ declared }) => declared.item.isNegative);
  const isMixed = later.declared.item.isNegative !== earlier.declared.item.isNegative;
  const rival = isMixed && negative === there ? 'an impl that rules out' : 'another impl of';
  return {
    message: isMixed
      ? `both a positive and a negative implementation of ${subject}`
      : `conflicting implementations of ${subject}`,
    title: focus
      ? `${thisImpl(here.declared)} conflicts with ${rival} ${subject}`
      : `this change makes two impls of ${subject} conflict`,
    notes: [
      isMixed && negative
        ? `${describe(negative, later)} promises that ${names.self(overlap)} will never implement ${trait}.`
        : meetingNote(pair, here, there, trait),
      ...why.notes,
      ...(differsByLifetime(later, earlier) ? ['Lifetimes never keep two impls apart.'] : []),
      ...aliasNotes(later, earlier),
    ],
    also: why.also,
    ...fixForOverlap(pair),
  };
}

/** Where one impl has an associated type and the other names a type, they meet at that type. */
function withNamedTypes({ earlier, overlap }: Conflict): Overlap {
  const args = overlap.args.map((arg, at) => {
    const named = earlier.args[at];
    return arg.kind === 'projection' && named && isPlain(named) ? named : arg;
  });
  return { ...overlap, args };
}

function differsByLifetime(...impls: readonly Impl[]): boolean {
  const isStatic = ({ declared }: Impl): boolean => {
    const header = writtenHeader(declared);
    return !!header && mentions(`${header.trait} ${header.self}`, "'static");
  };
  return impls.filter(isStatic).length === 1;
}

function describe(impl: Impl, viewer: Impl): string {
  return `${implName(impl)} ${whereIs(impl.declared, viewer.declared.scope.crate)}`;
}

/** Leads with the impl whose reach is the surprise. */
function meetingNote({ own, overlap, why, names, focus }: Pair, here: Impl, there: Impl, trait: string): string {
  const hasGenericArguments = [here, there].some(({ args }) => findIn(args.slice(1), isOpen));
  const type = hasGenericArguments ? `${trait} for ${names.self(overlap)}` : names.self(overlap);
  const [isHereExact, isThereExact] = [here, there].map((impl) => hasSameHeader(impl, overlap));
  const other = describe(there, own);
  const areOneDerive =
    [here, there].every((it) => it.declared.derivedFrom) &&
    here.declared.item.span.last === there.declared.item.span.last;
  if (areOneDerive)
    return `${capitalised(theImpl(here.declared, focus))} writes two impls that both cover ${type}${why.because}.`;
  const areAlike = hasSameHeader(here, there) && !!here.declared.derivedFrom && !!there.declared.derivedFrom;
  if (focus && (areAlike || (isHereExact && isThereExact && why.because === ''))) {
    const has = there.declared.derivedFrom
      ? `gets ${trait} from ${other}`
      : `implements ${trait} ${whereIs(there.declared, own.declared.scope.crate)}`;
    return `${names.self(overlap)} already ${has}, and a type can implement a trait only once.`;
  }
  if (!focus || isHereExact === isThereExact || findIn([...here.args, ...there.args], isProjection)) {
    const first = focus ? capitalised(thisImpl(here.declared)) : describe(here, own);
    return `${first} and ${other} ${why.isHypothetical ? 'could ' : ''}both cover ${type}${why.because}.`;
  }
  if (isHereExact)
    return `${other} ${why.isHypothetical ? 'could also cover' : 'already covers'} ${type}${why.because}.`;
  const verb = why.isHypothetical ? 'could also cover' : 'also covers';
  return `${other} is the impl for ${type}. ${capitalised(thisImpl(here.declared))} ${verb} it${why.because}.`;
}

export function explainDynOwnTrait(impl: TraitImpl, { main }: DynConstructor, focus: Mark | undefined): Explanation {
  const names = new Names(impl);
  const [self, trait] = [names.self(impl), names.trait(impl)];
  const isEmpty = membersOf(impl.declared).all.length === 0;
  return {
    message: `${self} already implements ${trait}`,
    title: titleFor(impl.declared, focus, `gives ${self} the trait ${trait}, which it already has`),
    notes: [
      main && main !== impl.trait
        ? `A \`dyn\` type implements its traits and their supertraits by itself, and ${trait} is among those of ${self}.`
        : `A \`dyn\` type implements its own trait by itself: each call goes to the impl of the value behind it.`,
      ...aliasNotes(impl),
    ],
    help: [
      removal(impl, focus),
      ...(isEmpty || !main ? [] : [`move its code to a default method of \`${nameOf(impl.trait)}\``]),
    ],
    edit: focus && deleteItem(impl.declared),
  };
}

export function explainCopyWithDrop(copy: TraitImpl, drop: TraitImpl, focus: Mark | undefined): Explanation {
  const self = new Names(copy).self(copy);
  const { crate } = copy.declared.scope;
  const isAtDrop = focus?.declared === drop.declared;
  const [own, other] = isAtDrop ? [drop, copy] : [copy, drop];
  const diagnostic = isAtDrop
    ? `gives ${self} a destructor, but it is \`Copy\``
    : `makes ${self} \`Copy\`, but it has a destructor`;
  return {
    message: `${self} cannot be \`Copy\`, because it has a destructor`,
    title: focus
      ? `${theImpl(own.declared, focus)} ${diagnostic}`
      : `this change gives ${self} both \`Copy\` and \`Drop\``,
    notes: [
      `${self} has both \`Copy\` ${whereIs(copy.declared, crate)} and \`Drop\` ${whereIs(drop.declared, crate)}. ` +
        'A `Copy` value is duplicated silently, so its clean-up would run once for every copy.',
    ],
    help: [
      `${removal(copy, focus)} and call \`clone()\` where a copy is needed`,
      'move the clean-up to a separate guard type',
      ...cfgHelp(own.declared, other.when, other.when, `the \`${nameOf(own.trait)}\` impl`),
    ],
  };
}
