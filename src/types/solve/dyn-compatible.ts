import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import { hasAttribute } from '../ir/lang-items.js';

function fitsInTable(member: Member): boolean {
  if (member.kind === 'constant') return false;
  if (member.kind === 'alias') return member.item.generics.params.length === 0;
  const signature = tokenText(member.item.signature);
  if (/\bwhere\b.*\bSelf : (?:[\w: ]+\+ )*(?:[\w: ]+:: )?Sized\b/.test(signature)) return true;
  const hasReceiver = /^[^(]*\((?:& )?(?:'\w+ )?(?:mut )?self\b/.test(signature);
  const isGeneric = /\bfn \S+ <(?: '\w+ ,?)* [^'>]|\bimpl\b|\basync\b/.test(signature);
  const afterReceiver = signature.replace(/\bself : [^,)]*/, '').replace(/\bwhere\b.*/, '');
  return hasReceiver && !isGeneric && !/\bSelf\b(?! ::| as\b)/.test(afterReceiver);
}

/** Whether the trait's own items allow `dyn`. It reads signatures loosely, so it only chooses between two errors. */
export function allowsDyn(trait: Declared<'trait'>): boolean {
  return trait.scope.crate.isStd ? !hasAttribute(trait, 'not_dyn') : membersOf(trait).all.every(fitsInTable);
}
