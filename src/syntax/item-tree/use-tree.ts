import { contents } from '../lexer/lexer.js';
import { is, splitAtCommas, withoutFragments, type Token } from '../lexer/tokens.js';
import { required, Unreadable } from '../tree-sitter/skeleton.js';
import { plainSegment } from './attributes.js';
import type { Import, Path } from './item-tree.js';

/**
 * The imports of what follows `use`. Hardly two of these have one shape, so they are read from the tokens directly.
 * @throws Unreadable
 */
export function readUseTree(tree: readonly Token[]): Import[] {
  const imports: Import[] = [];
  readBranch(tree, { isGlobal: false, segments: [] }, imports);
  return imports;
}

function readBranch(written: readonly Token[], prefix: Path, imports: Import[]): void {
  const tokens = withoutFragments(written);
  const isGlobal = is(tokens[0], '::');
  const segments = [...prefix.segments];
  const pathSoFar = (): Path => ({
    isGlobal: prefix.isGlobal || (isGlobal && prefix.segments.length === 0),
    segments: segments.slice(),
  });
  for (let at = isGlobal ? 1 : 0; ; at += 2) {
    const token = required(tokens[at]);
    const rest = tokens.length - at - 1;
    if (rest === 0 && is(token, '{')) {
      for (const branch of splitAtCommas(contents(token))) readBranch(branch, pathSoFar(), imports);
      return;
    }
    if (rest === 0 && is(token, '*')) return void imports.push({ path: pathSoFar(), name: '*', isSelf: false, token });
    if (token.kind !== 'word') throw new Unreadable();
    if (is(tokens[at + 1], '::')) {
      segments.push(plainSegment(token));
      continue;
    }
    const alias = rest === 2 && is(tokens[at + 1], 'as') ? tokens[at + 2] : undefined;
    if (rest > 0 && alias?.kind !== 'word') throw new Unreadable();
    const isSelf = segments.length > 0 && token.text === 'self';
    if (!isSelf) segments.push(plainSegment(token));
    const name = alias?.text ?? required(segments.at(-1)).name;
    return void imports.push({ path: pathSoFar(), name, isSelf, token: alias ?? token });
  }
}
