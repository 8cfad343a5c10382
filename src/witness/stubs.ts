// Step 3 of search.ts. Fills an impl with the items that its trait requires, by copying each declaration with the
// trait's parameters replaced and its paths made public.
import type { Build } from '../cfg/explore.js';
import { attributeMacrosOf } from '../resolve/attributes/attribute-macros.js';
import { membersOf, type Member } from '../resolve/collect/members.js';
import type { Declared } from '../resolve/def-map/model.js';
import { resolvePath } from '../resolve/paths/paths.js';
import { readSimplePath } from '../syntax/item-tree/attributes.js';
import { isReserved } from '../syntax/lexer/keywords.js';
import { contents } from '../syntax/lexer/lexer.js';
import { CLOSER, tokenText } from '../syntax/lexer/token-text.js';
import { findOutsideAngles, is, splitAtCommas, withoutFragments, type Token } from '../syntax/lexer/tokens.js';
import { angled, closingAngle } from '../types/display/written-header.js';
import { Unwritable, type CodeWriter } from './code-writer.js';
import { isDocHidden } from './doc-hidden.js';

/** One impl of a witness, as text. */
export interface ImplText {
  readonly header: string;
  /** What stands for each of the trait's parameters, and for `Self`. */
  readonly args: ReadonlyMap<string, string>;
  /** Those of them that are not `Sized`. */
  readonly unsized: ReadonlySet<string>;
  readonly associatedTypes: ReadonlyMap<string, string>;
}

const PATH_KEYWORDS = new Set(['crate', 'super', 'self']);
const CONTEXTUAL_KEYWORDS = new Set(['dyn', 'async']);

export function requiredMembers(trait: Declared<'trait'>, build: Build): Member[] {
  const isRequired = ({ item }: Member): boolean =>
    item.kind === 'function' ? !item.body : item.kind === 'alias' ? !item.type : item.value.length === 0;
  return membersOf(trait).all.filter((member) => isRequired(member) && build.holds(member.when));
}

/** The impl with every item that the trait requires. @throws Unwritable */
export function withStubs(impl: ImplText, trait: Declared<'trait'>, code: CodeWriter, build: Build): string {
  const members = requiredMembers(trait, build);
  // Hiding a required item is a common way to seal a trait.
  if (membersOf(trait).unchecked.length > 0 || members.some(isDocHidden)) throw new Unwritable();
  const attributes = (trait.scope.crate.isStd ? [] : attributeMacrosOf(trait)).map(({ name: { path, rest } }) => {
    if (path.segments.at(-1)?.name !== 'async_trait') throw new Unwritable();
    return `#[async_trait::async_trait${tokenText(rest).replaceAll(' ', '')}]\n`;
  });
  const stubs = members.map((member) => `    ${new Stub(impl, member, code, build).text()}\n`);
  const body = stubs.join('').replaceAll(`<Self as ${code.path(trait)}>::`, 'Self::');
  return `${attributes.join('')}${impl.header} {${body && `\n${body}`}}`;
}

/** Rewrites one of the trait's declarations, token by token, for an impl in another crate. */
class Stub {
  private readonly ownParams = new Set(['Self']);

  constructor(
    private readonly impl: ImplText,
    private readonly member: Member,
    private readonly code: CodeWriter,
    private readonly build: Build,
  ) {}

  text(): string {
    const { item } = this.member;
    if (item.kind === 'function') return this.function(withoutFragments(item.signature));
    if (item.kind === 'constant') return `const ${item.name}: ${this.tokens(item.type)} = todo!();`;
    const value = this.impl.associatedTypes.get(item.name);
    if (value === undefined || item.generics.params.some(({ kind }) => kind === 'const')) throw new Unwritable();
    return `type ${item.name}${angled(item.generics.params.map(({ name }) => name))} = ${value};`;
  }

  private function(signature: readonly Token[]): string {
    const afterName = signature.findIndex((token) => is(token, 'fn')) + 2;
    const inputsAt = is(signature[afterName], '<') ? closingAngle(signature, afterName) + 1 : afterName;
    const where = findOutsideAngles(signature, inputsAt, (token) => is(token, 'where'));
    const generics = splitAtCommas(signature.slice(afterName + 1, Math.max(inputsAt - 1, 0)));
    for (const [first, second] of generics) this.ownParams.add((is(first, 'const') ? second : first)?.text ?? '');
    const inputs = splitAtCommas(contents(signature[inputsAt] as Token)).map((input) => this.input(input));
    const output = signature.slice(inputsAt + 2, where);
    this.requireSized(output);
    // A bound on a type that the impl fixes would be checked at once, and the impl may leave it out.
    const bounds = splitAtCommas(signature.slice(where + 1)).filter(
      (bound) => !this.impl.args.has(bound[0]?.text ?? '') || bound.at(-1)?.kind === 'lifetime',
    );
    return [
      tokenText(signature.slice(0, afterName)) +
        angled(generics.map((param) => this.tokens(param))) +
        `(${inputs.join(', ')})`,
      ...(output.length > 0 ? [`-> ${this.tokens(output)}`] : []),
      ...(bounds.length > 0 ? [`where ${bounds.map((bound) => this.tokens(bound)).join(', ')}`] : []),
      `{ ${bodyReturning(output)} }`,
    ].join(' ');
  }

  private input(tokens: readonly Token[]): string {
    const colon = tokens.findIndex((token) => is(token, ':'));
    const isReceiver = is(colon < 0 ? tokens.at(-1) : tokens[colon - 1], 'self');
    const type = tokens.slice(colon + 1);
    this.requireSized(type);
    return isReceiver ? this.tokens(tokens) : `_: ${this.tokens(type)}`;
  }

  private requireSized(type: readonly Token[]): void {
    const name = type.length === 1 ? (type[0]?.text ?? '') : '';
    if (this.impl.unsized.has(name === 'self' ? 'Self' : name)) throw new Unwritable();
  }

  private tokens(written: readonly Token[]): string {
    const tokens = withoutFragments(written);
    let text = '';
    for (let at = 0; at < tokens.length;) {
      const { piece, end } = this.piece(tokens, at);
      text += (needsSpace(text, piece) ? ' ' : '') + piece;
      at = end;
    }
    return text;
  }

  private piece(tokens: readonly Token[], at: number): { piece: string; end: number } {
    const token = tokens[at] as Token;
    const one = (piece: string): { piece: string; end: number } => ({ piece, end: at + 1 });
    if (token.kind === 'group') return one(token.text + this.tokens(contents(token)) + (CLOSER[token.text] ?? ''));
    if (token.kind === 'lifetime') return one(this.impl.args.get(token.text) ?? token.text);
    const continuesPath = is(tokens[at - 1], '::') || (is(token, '::') && is(tokens[at - 1], '>'));
    const { path, end } = readSimplePath(tokens, at);
    const [first] = path.segments;
    if (!first || continuesPath) return one(token.text);
    const words = path.segments.map(({ name }) => name);
    const isKeyword = isReserved(first.name) || CONTEXTUAL_KEYWORDS.has(first.name);
    if (this.ownParams.has(first.name)) return { piece: words.join('::'), end };
    if (isKeyword && !(PATH_KEYWORDS.has(first.name) && words.length > 1)) return one(token.text);
    const arg = this.impl.args.get(first.name);
    if (arg !== undefined && words.length === 1) return one(arg);
    // The name of an associated type in `Trait<Name = …>`.
    if (words.length === 1 && (is(tokens[end], '=') || is(tokens[end], ':'))) return one(token.text);
    const meaning = resolvePath(this.member.scope, path, 'type').find(({ when }) => this.build.holds(when));
    if (!meaning || arg !== undefined || meaning.leftOver > 0) throw new Unwritable();
    return { piece: this.code.path(meaning.target), end };
  }
}

function needsSpace(before: string, piece: string): boolean {
  if (/(?:^|[&<*?]|::)$/.test(before) || /^(?:[,:;>]|::)$/.test(piece)) return false;
  return !/^[<(]/.test(piece) || /(?:[,:=+]|->|\bmut|'\w+)$/.test(before);
}

/** `todo!()` has every type except an `impl Trait`. */
function bodyReturning(output: readonly Token[]): string {
  const words = tokenText(output).split(/[\s([]+/);
  const opaque = words.filter((word) => word === 'impl').length;
  if (opaque === 0) return 'todo!()';
  if (opaque === 1 && words[0] === 'impl') {
    const trait = words[words.indexOf('<') - 1] ?? '';
    if (trait === 'Future') return 'async { todo!() }';
    if (/^(?:Into|DoubleEnded|ExactSize)?Iterator$/.test(trait)) return 'std::iter::empty()';
  }
  throw new Unwritable();
}
