import { listInWords } from '../../base/words.js';
import { spansOf } from '../../resolve/def-map/model.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { showImpl } from '../../types/display/impls.js';
import { showType } from '../../types/display/types.js';
import { selfOf } from '../../types/ir/ty.js';
import type { ApplicableCandidate } from '../../types/methods/probe.js';
import type { Explanation } from '../diagnostic.js';
import { callText, qualifiedCall, traitName, whereIs } from '../wording/methods.js';
import type { Ambiguity } from './check.js';

export function explainAmbiguousCall({ call, value: pick }: Ambiguity, isAtCall: boolean): Explanation {
  const { matches } = pick;
  const name = call.name.text;
  const traits = matches.flatMap(({ source }) => (source.kind === 'inherent impl' ? [] : source.trait));
  const written = `\`${callText(call, (matches[0] as ApplicableCandidate).method)}\``;
  const pathOf = ({ source }: ApplicableCandidate): string =>
    source.kind === 'inherent impl'
      ? `${showType(selfOf(source.impl))
          .replace(/^(\w+)</, '$1::<')
          .replace(/^dyn .*/, '<$&>')}::${name}`
      : `${traitName(source.trait, traits)}::${name}`;
  const candidates = listInWords(
    matches.map((match) => `\`${pathOf(match)}\``),
    'or',
  );
  const qualified = matches.flatMap((match) => {
    const { source, method } = match;
    if (source.kind !== 'inherent impl')
      return `\`${qualifiedCall(call, pick, traitName(source.trait, traits), method)}\``;
    return traits.length === 0 ? `\`${pathOf(match)}\`` : [];
  });
  const canRename = matches.some(({ method }) => method.scope.crate.isInRepository);
  return {
    message: `${written} is ambiguous: it could be ${candidates}`,
    title: isAtCall
      ? `this call could be ${candidates}`
      : `this change makes ${written} (${whereIs(spanOf(call.name))}) ambiguous`,
    notes: [
      ...matches.map((match) => `\`${pathOf(match)}\` (${whereIs(match.method.item.span)}) ${reasonFor(match)}.`),
      `rustc finds ${matches.length === 2 ? 'both' : 'them all'} at the same step of its lookup, and does not choose by the arguments or the result.`,
    ],
    help: [`say which is meant (${listInWords(qualified, 'or')})`, ...(canRename ? ['rename one of them'] : [])],
    also: matches.flatMap((match) =>
      match.source.kind === 'trait in scope' && match.impls[0]
        ? { span: match.impls[0].declared.item.span, label: `the impl that supplies \`${pathOf(match)}\`` }
        : [],
    ),
  };
}

function reasonFor({ source, impls: [impl] }: ApplicableCandidate): string {
  switch (source.kind) {
    case 'inherent impl':
      return `belongs to \`${showImpl(source.impl)}\``;
    case 'where clause': {
      const type = showType(selfOf(source.bound));
      const subject = type.replace(/^impl … of (.*)/, '$1');
      return `comes with the ${type.startsWith('dyn ') ? 'type' : 'bounds of'} \`${subject}\`, and needs no import`;
    }
    case 'trait in scope': {
      const [entry] = spansOf(source.provenance);
      const through = impl ? `comes from \`${showImpl(impl)}\` (${whereIs(impl.declared.item.span)})` : 'applies';
      return `${through}, and the trait is in scope (${entry ? whereIs(entry) : 'in the prelude'})`;
    }
  }
}
