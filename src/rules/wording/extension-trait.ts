// Shows a foreign inherent impl rewritten as an extension trait.
import { membersOf, type Member } from '../../resolve/collect/members.js';
import { originOf } from '../../resolve/def-map/model.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { findOutsideAngles, is, isName, splitAtCommas, type Token } from '../../syntax/lexer/tokens.js';
import { angled, mentions, textOf, whereClause, writtenHeader } from '../../types/display/written-header.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { implSketch, nameAfter, sameItems, type Example } from './proposals.js';

const MOST_SHOWN = 8;

/** An inherent impl, rewritten as a new trait and an impl of it. */
export function extensionTraitExample(impl: Impl): Example | undefined {
  const header = writtenHeader(impl.declared);
  const { all } = membersOf(impl.declared);
  if (!header || all.some((member) => originOf(member) !== 'written')) return undefined;
  const declarations = [...new Set(all.flatMap(declarationOf))];
  const uses = (name: string): boolean => declarations.some((declaration) => mentions(declaration, name));
  const isGeneric = header.params.some((param) => uses(param.name));
  const params = isGeneric ? header.params : [];
  const ctor = constructorOf(selfOf(impl));
  const isSized = ctor?.kind !== 'slice' && ctor?.kind !== 'dyn' && ctor?.key !== 'str';
  const name = nameAfter(impl, 'Ext');
  const bounds = (isSized && uses('Self') ? ': Sized' : '') + (isGeneric ? whereClause(header.predicates) : '');
  const shown = [...declarations.slice(0, MOST_SHOWN), ...(declarations.length > MOST_SHOWN ? ['// and so on'] : [])];
  const body = shown.length > 0 ? `\n${shown.map((line) => `    ${line}\n`).join('')}` : '';
  const trait = name + angled(params.map((param) => param.name));
  const hasConstFn = all.some((member) => member.kind === 'function' && is(member.item.signature[0], 'const'));
  const items = sameItems(impl, `, without \`pub\`${hasConstFn ? ' or `const` before `fn`' : ''}`);
  return {
    caption: 'With an extension trait, which callers import:',
    code: `pub trait ${name}${angled(params.map(({ text }) => text))}${bounds} {${body}}\n${implSketch({ ...header, trait }, items)}`,
  };
}

function declarationOf(member: Member): string[] {
  if (member.kind === 'alias') return [];
  if (member.kind === 'constant') return [`const ${member.item.name}: ${textOf(member.item.type)};`];
  const { signature } = member.item;
  const at = findOutsideAngles(signature, 0, (token) => is(token, '('));
  const inputs = splitAtCommas(signature[at] ? contents(signature[at]) : []).map(withoutPattern);
  const start = textOf(signature.slice(is(signature[0], 'const') ? 1 : 0, at));
  const rest = textOf(signature.slice(at + 1)).replace(/,$/, '');
  return [`${start}(${inputs.join(', ')})${rest && ` ${rest}`};`];
}

/** A function with no body can only name its parameters. */
function withoutPattern(written: readonly Token[]): string {
  const input = is(written[0], 'mut') ? written.slice(1) : written;
  const colon = input.findIndex((token) => is(token, ':'));
  const isPlain = colon < 0 || (colon === 1 && (isName(input[0]) || is(input[0], 'self')));
  return isPlain ? textOf(input) : `_: ${textOf(input.slice(colon + 1))}`;
}
