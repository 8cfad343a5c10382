// Attributes as trees of keys: `#[snafu(source(from(A, f)))]` has the path `snafu.source.from`. Models ask about them
// by such paths, and list by the same paths the keys that they cover.
import type { Condition } from '../../../cfg/condition.js';
import { readSimplePath } from '../../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../../syntax/item-tree/item-tree.js';
import { contents, lex } from '../../../syntax/lexer/lexer.js';
import {
  angleStep,
  is,
  splitAtCommas,
  stringValue,
  tokenAt,
  withoutFragments,
  type Token,
} from '../../../syntax/lexer/tokens.js';
import type { CoveredKeys } from '../model.js';

/** An attribute, or one entry of a list inside it. */
export interface Meta {
  /** The last word of the path that it starts with, or `''`. */
  readonly key: string;
  readonly tokens: readonly Token[];
  /** What follows the path. */
  readonly rest: readonly Token[];
  readonly when: Condition;
}

export function metaOf({ name, rest }: Attribute, when: Condition): Meta {
  return { key: name, tokens: rest, rest, when };
}

/** A comma inside `<…>` ends no entry, unless the angles do not pair up and so are comparisons. */
function entriesOf(written: readonly Token[]): Token[][] {
  if (written.reduce((depth, token) => depth + angleStep(token), 0) === 0) return splitAtCommas(written);
  const entries: Token[][] = [[]];
  for (const token of written) {
    if (is(token, ',')) entries.push([]);
    else entries.at(-1)?.push(token);
  }
  return entries.filter((entry) => entry.length > 0);
}

function childrenOf({ rest: [list], when }: Meta): Meta[] {
  return entriesOf(list?.kind === 'group' ? contents(list) : []).map((entry) => {
    const tokens = withoutFragments(entry);
    const { path, end } = readSimplePath(tokens, 0);
    return { key: path.segments.at(-1)?.name ?? '', tokens: entry, rest: tokens.slice(end), when };
  });
}

/** A step is a key, a position from 0, or `*`. The first chooses among `metas` and each further one goes inside. */
export function select(metas: readonly Meta[], steps: readonly string[]): readonly Meta[] {
  const pick = (among: readonly Meta[], step: string): readonly Meta[] =>
    among.filter(({ key }, at) => step === '*' || step === key || step === String(at));
  return steps.reduce(
    (found, step, at) => (at === 0 ? pick(found, step) : found.flatMap((meta) => pick(childrenOf(meta), step))),
    metas,
  );
}

/** What is in its parentheses or after its `=`, with a string read as code. Undefined if that cannot be read. */
export function valueOf({ rest }: Meta): readonly Token[] | undefined {
  const [first] = rest;
  return first && asCode(first.kind === 'group' ? contents(first) : is(first, '=') ? rest.slice(1) : rest);
}

export function asCode(tokens: readonly Token[]): readonly Token[] | undefined {
  const [literal, ...others] = withoutFragments(tokens);
  const text = others.length === 0 ? stringValue(literal) : undefined;
  if (!literal || text === undefined) return tokens;
  const place = (token: Token): Token => tokenAt(literal, token.kind, token.text, token.children?.map(place));
  const lexed = lex({ path: '', text }, false);
  return lexed.damage.length > 0 ? undefined : lexed.tokens.map(place);
}

/** The path of the first key inside `meta` that is not covered. A value that no key names counts as `…`. */
export function uncoveredKey(meta: Meta, covered: CoveredKeys): string | undefined {
  if (covered === '*' || meta.rest.length === 0) return undefined;
  if (meta.rest[0]?.kind !== 'group') return '…';
  for (const child of childrenOf(meta)) {
    if (covered.includes(child.key)) continue;
    const inner = covered.flatMap((path) => (path.startsWith(`${child.key}.`) ? path.slice(child.key.length + 1) : []));
    const stray = inner.length === 0 ? '' : uncoveredKey(child, inner);
    if (stray !== undefined) return stray === '' ? child.key || '…' : `${child.key}(${stray})`;
  }
  return undefined;
}
