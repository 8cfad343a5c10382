// Finds the parts of a model that no sample tests, since those would be claims without a check.
import { ALWAYS } from '../../../src/cfg/condition.js';
import type { CoveredKeys } from '../../../src/expand/proc-macros/model.js';
import type { ModelEntry, ModelFile } from '../../../src/expand/proc-macros/schema.js';
import { directiveAt } from '../../../src/expand/proc-macros/template/directives.js';
import { MacroInput } from '../../../src/expand/proc-macros/template/input.js';
import { metaOf, select, type Meta } from '../../../src/expand/proc-macros/template/meta.js';
import { contents } from '../../../src/syntax/lexer/lexer.js';
import { tokenText, wordsIn } from '../../../src/syntax/lexer/token-text.js';
import { is, type Token } from '../../../src/syntax/lexer/tokens.js';
import type { Claim, Tools } from './compare.js';

/** The bodies of directives that claim something, and each `where` that states bounds. */
function testableIn(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token, at) => {
    if (is(token, 'where')) return is(tokens[at + 1], '..') ? [] : token;
    const directive = is(tokens[at + 1], 'else') || is(tokens[at + 1], 'again') ? undefined : directiveAt(tokens, at);
    const bodies = directive?.kind === 'if' ? directive.branches.map(({ body }) => body) : [];
    const claiming = [...bodies, ...(directive?.kind === 'for' ? [directive.body] : [])].filter(
      (body) => !['@ unknown', '..'].includes(tokenText(contents(body))),
    );
    return [...claiming, ...testableIn(contents(token))];
  });
}

function isGeneric({ use }: Claim): boolean {
  return (
    use.kind === 'function-like' ||
    ('generics' in use.item && use.item.generics.params.some(({ kind }) => kind === 'type'))
  );
}

/** `claims` are those that were compared with a real expansion and held. */
export function unreachedParts(
  { macroModels }: Tools,
  file: ModelFile,
  entries: readonly ModelEntry[],
  claims: readonly Claim[],
): string[] {
  const templates = [...entries.map(({ writes }) => writes ?? ''), ...Object.values(file.templates)];
  return [...new Set(templates)].flatMap((template) => {
    const tokens = macroModels.tokensOf(template);
    // Bounds are tested only by a generic item, unless the template treats those apart.
    const needsGeneric = (token: Token): boolean => is(token, 'where') && !wordsIn(tokens).has('generic');
    const isReached = (token: Token): boolean =>
      claims.some(
        (claim) =>
          (!needsGeneric(token) || isGeneric(claim)) &&
          claim.reached.some(({ source, start }) => start === token.start && source === token.source),
      );
    return testableIn(tokens)
      .filter((token) => !isReached(token))
      .map((token) => {
        const line = template.slice(template.lastIndexOf('\n', token.start) + 1).split('\n')[0] ?? '';
        return `no ${needsGeneric(token) ? 'generic ' : ''}sample reaches the \`${token.text}\` in: ${line.trim()}`;
      });
  });
}

export function unusedKeys({ names, helpers, args }: ModelEntry, claims: readonly Claim[]): string[] {
  const inner = claims.flatMap(({ host, use }) =>
    use.kind === 'function-like' ? [] : new MacroInput(host, use.item, ALWAYS).allMetas(),
  );
  const own = claims.flatMap(({ use }) =>
    use.kind === 'attribute' ? { ...metaOf(use.attribute, ALWAYS), key: 'args' } : [],
  );
  const unused = (metas: readonly Meta[], helper: string, keys: CoveredKeys): string[] =>
    (keys === '*' ? [helper] : keys.map((key) => `${helper}.${key}`)).filter(
      (path) => select(metas, path.split('.')).length === 0,
    );
  const missing = [
    ...Object.entries(helpers).flatMap(([helper, keys]) => unused(inner, helper, keys)),
    ...unused(own, 'args', args),
  ];
  return missing.length === 0 ? [] : [`${names.join(', ')}: no sample that holds has ${missing.join(', ')}`];
}
