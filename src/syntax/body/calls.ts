// Finds the method calls and `Type::name` paths in a function's body, each with the variable, blocks, attributes and
// macros that decide what it means. It walks the tokens and builds no tree, so wherever the tokens could be read in two
// ways it takes the one that gives less: no type for a variable, or fewer builds for a call.
import { NONE, readAttributes } from '../item-tree/attributes.js';
import type { Attribute, ItemOf, MacroCall } from '../item-tree/item-tree.js';
import { findItem } from '../item-tree/items.js';
import { parametersOf, plainBinding } from '../item-tree/signature.js';
import { contents } from '../lexer/lexer.js';
import { findOutsideAngles, is, type Token } from '../lexer/tokens.js';
import { mayDeclareItems } from './blocks.js';
import type { CallSearch } from './call-search.js';
import { calleeAt, type Callee } from './callee.js';
import {
  armPatterns,
  indexFrom,
  mayOpenClosure,
  withLocal,
  withoutBindings,
  type Local,
  type Locals,
} from './locals.js';
import { macroCallAt, mayEndStatement } from './statements.js';

/** What surrounds a place in a function's body. */
interface Surroundings {
  /** Outermost first. */
  readonly blocks: readonly Token[];
  /** Those of the statements and expressions around it, and at times of their neighbours. */
  readonly attributes: readonly Attribute[];
  /** The macros whose input it is part of. */
  readonly insideMacros: readonly MacroCall[];
}

/** `receiver.name(…)`, or the path `Type::name`. */
export interface Call extends Surroundings {
  readonly name: Token;
  readonly callee: Callee;
  /** The variable that a receiver starts with, if its type is written down. */
  readonly local: Local | undefined;
}

const STARTS_CONDITION = ['if', 'while', '&&'];
const CONTINUES_STATEMENT = new Set(['else', 'in', 'as', 'if']);

/** The calls that one of the searches wants in a function's body, leaving out the items inside it. */
export function callsIn(item: ItemOf<'function'>, searches: readonly CallSearch[]): Call[] {
  let locals: Locals = new Map();
  for (const parameter of parametersOf(item)) {
    const { name, type, attributes } = parameter;
    if (name) locals = withLocal(locals, { name, type, attributes, parameter, blocks: NONE });
  }
  const finder = new CallFinder(searches);
  const outside = { blocks: NONE, attributes: NONE, insideMacros: NONE };
  // Only a body with items has scopes that must know its blocks again. Any other is read from a copy, and not kept.
  if (item.body) finder.enter(mayDeclareItems(item.body) ? item.body : { ...item.body }, locals, outside);
  return finder.calls;
}

class CallFinder {
  readonly calls: Call[] = [];

  constructor(readonly searches: readonly CallSearch[]) {}

  enter(group: Token, locals: Locals, around: Surroundings): void {
    new GroupWalk(this, group, locals, around).run();
  }
}

/** One pass over the tokens directly inside a pair of brackets. */
class GroupWalk {
  private readonly tokens: readonly Token[];
  private readonly isBlock: boolean;

  private around: Surroundings;
  /** The variables that the next statement sees. */
  private settled: Locals;
  /** The outer attributes that may cover the current token. */
  private covering: readonly Attribute[] = NONE;
  /** Since they were read, a comma may belong to type arguments or a closure's parameters. */
  private mayHaveInnerComma = false;

  constructor(
    private readonly finder: CallFinder,
    group: Token,
    private locals: Locals,
    around: Surroundings,
  ) {
    this.tokens = contents(group);
    this.isBlock = is(group, '{');
    this.settled = locals;
    this.around = this.isBlock ? { ...around, blocks: [...around.blocks, group] } : around;
  }

  run(): void {
    const { tokens } = this;
    const arms = armPatterns(tokens);
    let previous: Token | undefined;
    let own: readonly Attribute[] = NONE;
    for (let at = 0; at < tokens.length;) {
      const token = tokens[at] as Token;
      const arrow = arms.get(at);
      if (arrow !== undefined) this.forget(at, arrow);
      const afterAttributes = is(token, '#') ? this.attributesAt(at) : undefined;
      if (afterAttributes) {
        ({ attributes: own, end: at } = afterAttributes);
        continue;
      }
      const end = this.isBlock && mayEndStatement(previous) ? this.itemEndAt(at) : undefined;
      if (end === undefined) this.visit(at, previous, own);
      at = end ?? at + 1;
      previous = tokens[at - 1];
      own = NONE;
    }
  }

  private here(): Surroundings {
    const { around, covering } = this;
    return covering.length === 0 ? around : { ...around, attributes: [...around.attributes, ...covering] };
  }

  private forget(from: number, end: number): void {
    if (end > from) this.locals = withoutBindings(this.locals, this.tokens.slice(from, end));
  }

  private attributesAt(at: number): { attributes: Attribute[]; end: number } | undefined {
    const [attributes, inner]: [Attribute[], Attribute[]] = [[], []];
    const end = readAttributes(this.tokens, at, attributes, inner);
    if (inner.length > 0) this.around = { ...this.around, attributes: [...this.around.attributes, ...inner] };
    if (this.covering.length === 0) this.mayHaveInnerComma = false;
    this.covering = [...this.covering, ...attributes];
    return end > at ? { attributes, end } : undefined;
  }

  /** The end of the item that starts here, which is passed over. */
  private itemEndAt(at: number): number | undefined {
    const extent = findItem(this.tokens, at)?.extent;
    if (!extent || extent.keyword === 'macro call') return undefined;
    this.covering = NONE;
    return extent.end;
  }

  private visit(at: number, previous: Token | undefined, own: readonly Attribute[]): void {
    const { tokens, finder } = this;
    const token = tokens[at] as Token;
    switch (token.kind) {
      case 'word':
        if (is(previous, '.') || is(previous, '::')) this.callAt(at);
        else if (token.text === 'let') this.letAt(at, previous, own);
        else if (token.text === 'for') this.forget(at, indexFrom(tokens, at, 'in'));
        break;
      case 'punct':
        if (token.text === '|' && mayOpenClosure(previous)) this.forget(at, indexFrom(tokens, at + 1, '|'));
        if (token.text === '|' || token.text === '<') this.mayHaveInnerComma = true;
        if (token.text === ';') this.locals = this.settled;
        if (token.text === ';' && this.isBlock) this.covering = NONE;
        if (token.text === ',' && !this.mayHaveInnerComma) this.covering = NONE;
        break;
      case 'group':
        this.groupAt(at);
        break;
      case 'fragment':
        if (token.text === 'expr' || token.text === 'block') finder.enter(token, this.locals, this.here());
        if (token.text !== 'stmt') break;
        this.locals = withoutBindings(this.locals, [token]);
        this.settled = withoutBindings(this.settled, [token]);
        break;
      case 'lifetime':
      case 'literal':
        break;
    }
  }

  private groupAt(at: number): void {
    const { tokens } = this;
    const input = tokens[at] as Token;
    const around = this.here();
    const call = macroCallAt(tokens, at);
    this.finder.enter(input, this.locals, call ? { ...around, insideMacros: [...around.insideMacros, call] } : around);
    const next = tokens[at + 1];
    const endsStatement = is(next, '#') || (next?.kind === 'word' && !CONTINUES_STATEMENT.has(next.text));
    if (is(input, '{') && endsStatement) this.covering = NONE;
  }

  private callAt(at: number): void {
    const { searches, calls } = this.finder;
    const name = this.tokens[at] as Token;
    const callee = searches.some(({ names }) => names.has(name.text)) ? calleeAt(this.tokens, at) : undefined;
    if (!callee || !searches.some((search) => search.matches(name.text, callee))) return;
    const root = callee.kind === 'method' ? callee.root : undefined;
    const found = root && this.locals.get(root.text);
    // A name that one macro wrote is not the variable that other code calls so.
    const local = found?.name.via === root?.via || is(root, 'self') ? found : undefined;
    calls.push({ ...this.here(), name, callee, local });
  }

  private letAt(at: number, previous: Token | undefined, attributes: readonly Attribute[]): void {
    const { tokens } = this;
    const found = indexFrom(tokens, at, ':', '=', ';');
    const end = found < 0 ? tokens.length : found;
    if (STARTS_CONDITION.some((text) => is(previous, text))) return this.forget(at, end);
    const pattern = tokens.slice(at + 1, end);
    const name = is(tokens[end], ':') ? plainBinding(pattern) : undefined;
    if (!name) this.settled = withoutBindings(this.settled, pattern);
    else {
      const typeEnd = findOutsideAngles(tokens, end, (token) => is(token, '=') || is(token, ';'));
      const { blocks } = this.around;
      const type = tokens.slice(end + 1, typeEnd);
      this.settled = withLocal(this.settled, { name, type, attributes, parameter: undefined, blocks });
    }
  }
}
