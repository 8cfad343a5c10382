import { and } from '../../cfg/condition.js';
import type { Overlap } from '../../types/overlap/overlap.js';
import { hasSameHeader, type Fix } from '../conflicting-impls/help.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { deleteItem, isCopyOf } from '../wording/edits.js';
import { aliasNotes, Names } from '../wording/names.js';
import { at, implName, macroName, whereIs } from '../wording/phrases.js';
import { cfgHelp } from '../wording/proposals.js';
import { whyTheyMeet } from '../wording/reasons.js';
import type { Supplied } from './check.js';

export interface Duplicate {
  readonly later: Supplied;
  readonly earlier: Supplied;
  /** Undefined where both are in one impl. */
  readonly overlap: Overlap | undefined;
}

export function explainDuplicate({ later, earlier, overlap }: Duplicate, focus: Mark | undefined): Explanation {
  const [own, other] = focus?.declared === earlier.member ? [earlier, later] : [later, earlier];
  const { crate } = own.member.scope;
  const names = new Names(own.impl, other.impl);
  const { trait, args } = own.impl;
  const name = `\`${own.member.item.name}\``;
  const self = names.self(overlap ?? own.impl);
  const owner = trait ? `the impl of ${names.trait({ trait, args })} for ${self}` : self;
  const why = overlap && whyTheyMeet(crate, overlap, [own.impl, other.impl], names);
  const macro = macroName(own.member);
  const here = macro === undefined ? `this ${name}` : `the ${name} that this \`${macro}!\` call writes`;
  const rival = focus
    ? `another ${name} ${whereIs(other.member, crate)}`
    : `one ${name} ${at(other.member)} and another ${at(own.member)}`;
  const pair =
    why && (why.because !== '' || !hasSameHeader(own.impl, other.impl))
      ? `${implName(own.impl)} and ${implName(other.impl)} ${why.isHypothetical ? 'could ' : ''}both cover ${self}${why.because}.`
      : undefined;
  return {
    message: `duplicate definitions of ${name} ${trait ? 'in' : 'for'} ${owner}`,
    title: focus
      ? `${here} has the same name as another item of ${owner}`
      : `this change gives ${owner} two items named ${name}`,
    notes: [
      `${trait ? 'The impl' : self} has ${rival}. ${trait ? 'An impl defines each item once.' : 'Rust has no overloading, so each needs a name of its own.'}`,
      ...(pair === undefined ? [] : [pair]),
      ...(why?.notes ?? []),
      ...aliasNotes(own.impl, other.impl),
    ],
    also: why?.also,
    ...fixFor(own, other, overlap, focus),
  };
}

function fixFor(own: Supplied, other: Supplied, overlap: Overlap | undefined, focus: Mark | undefined): Fix {
  const [mine, theirs] = [own.member, other.member];
  const name = `\`${mine.item.name}\``;
  const subject = focus ? `this ${name}` : `the ${name} ${at(mine)}`;
  const servesAlike =
    own.impl === other.impl ||
    (hasSameHeader(own.impl, other.impl) && other.impl.declared.item.generics.predicates.length === 0);
  if (mine.kind === 'function' && theirs.kind === 'function' && servesAlike && isCopyOf(mine, theirs)) {
    return { help: [`remove ${subject}, which repeats the other word for word`], edit: focus && deleteItem(mine) };
  }
  const gate = cfgHelp(mine, other.when, overlap?.when ?? and(own.when, other.when));
  return { help: [...(own.impl.trait ? [`remove ${subject}`] : [`rename ${subject}`, 'remove it']), ...gate] };
}
