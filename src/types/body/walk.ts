// Walks a body's tree and tells a visitor the place of each expression, pattern and type: its builds, its block scope
// and the variables before it. Macros are expanded on the way, as far as the visitor wants.
import { once } from '../../base/collections.js';
import { and, NEVER } from '../../cfg/condition.js';
import { callName } from '../../resolve/collect/expansion.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared } from '../../resolve/def-map/model.js';
import type { Attributed, BlockExpr, Expr, Pat, Stmt } from '../../syntax/body/body-tree.js';
import { parseBlock, parseExpression, parseStatements } from '../../syntax/body/parse.js';
import { parsePattern } from '../../syntax/body/patterns.js';
import { parseStdInput } from '../../syntax/body/std-macros.js';
import type { MacroCall, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { parametersOf } from '../../syntax/item-tree/signature.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import type { Grammar } from '../../syntax/tree-sitter/grammar.js';
import { afterItem, unlistedItems } from './blocks.js';
import { blockScopesOf, scopesAround, type BodyOwner } from './body.js';
import { expandInBody } from './macros.js';
import { movedTo, placeIn, ribsOf, underAttributes, unknownNames, withRib } from './place.js';
import type { BodyPlace, Rib, Variable } from './place.js';

/** Each is called before the parts of its node are walked. */
export interface BodyVisitor {
  /** Whether to walk what the call writes. */
  enters(call: MacroCall, place: BodyPlace): boolean;
  statement?(statement: Stmt): void;
  expression?(expr: Expr, place: BodyPlace): void;
  /** `arm` is the match arm whose whole pattern it is. */
  pattern?(pattern: Pat, place: BodyPlace, arm: Attributed | undefined): void;
  type?(type: TypeExpr, place: BodyPlace): void;
}

const SEES_NOTHING: BodyVisitor = { enters: () => false };

/** Leaves out the items inside the body. @throws LimitReached */
export function walkBody(owner: BodyOwner, visitor: BodyVisitor): void {
  const { item, scope } = owner;
  const { grammar } = scope.crate.analysis;
  const scopes = once(() => new Map(blockScopesOf(owner).map((block) => [block.group, block])));
  const walk = new Walk(grammar, visitor, (group, place) =>
    // A macro may write its input more than once, so name resolution's scope for it need not be this one.
    place.context.macroDepth === owner.context.macroDepth ? scopes().get(group) : undefined,
  );
  let place = placeInside(owner);
  if (item.kind === 'constant') return walk.expression(parseExpression(grammar, item.value), place);
  for (const parameter of parametersOf(item)) {
    const { name, pattern, attributes } = parameter;
    const written: Pat = name ? { kind: 'binding', name, isByReference: false } : parsePattern(grammar, pattern);
    place = walk.bind(written, underAttributes(place, attributes).place, place, { kind: 'parameter', parameter });
  }
  // Only a body with items has scopes that must know its blocks again. Any other is read from a copy, and not kept.
  if (item.body) walk.expression(parseBlock(grammar, scopes().size > 0 ? item.body : { ...item.body }), place);
}

/** Walks an expression that stands in a type, such as an array's length. @throws LimitReached */
export function walkConstant(tokens: readonly Token[], place: BodyPlace, visitor: BodyVisitor): void {
  const { grammar } = place.context.scope.crate.analysis;
  new Walk(grammar, visitor, () => undefined).expression(parseExpression(grammar, tokens), place);
}

/** The start of an item, inside the blocks of any function around it. */
export function placeInside(owner: Declared): BodyPlace {
  const { grammar } = owner.scope.crate.analysis;
  const start = placeIn(owner);
  return scopesAround(owner.scope).reduceRight((place, scope) => {
    const { group } = scope;
    if (!group) return place;
    const unlisted = once(() => unlistedItems(parseBlock(grammar, group), movedTo(start, { scope }), scope));
    return withRib(place, { kind: 'block', scope, unlisted });
  }, start);
}

class Walk {
  constructor(
    private readonly grammar: Grammar,
    private readonly visitor: BodyVisitor,
    private readonly scopeOf: (group: Token, place: BodyPlace) => ItemScope | undefined,
  ) {}

  expression(expr: Expr | undefined, place: BodyPlace): void {
    if (!expr || place.context.when === NEVER) return;
    this.visitor.expression?.(expr, place);
    switch (expr.kind) {
      case 'path':
      case 'qualified':
      case 'literal':
      case 'unparsed':
        return;
      case 'block':
        return this.block(expr, place);
      case 'macro':
        return this.macro(expr.call, place, 'expression');
      case 'field':
        return this.expression(expr.base, place);
      case 'call':
        this.expression(expr.callee, place);
        return this.elements(expr.args, place);
      case 'method-call':
        this.expression(expr.receiver, place);
        for (const type of expr.typeArgs) this.type(type, place);
        return this.elements(expr.args, place);
      case 'struct':
        this.elements(expr.fields, place);
        return this.expression(expr.base, place);
      case 'reference':
        return this.expression(expr.operand, place);
      case 'cast':
        this.type(expr.type, place);
        return this.expression(expr.operand, place);
      case 'closure': {
        const inside = expr.params.reduce((before, { attributes, pattern, type }) => {
          const own = underAttributes(before, attributes).place;
          this.type(type, own);
          return this.bind(pattern, own, before, type && { kind: 'type', type });
        }, place);
        this.type(expr.output, place);
        return this.expression(expr.body, inside);
      }
      case 'let':
      case 'let-chain':
        return void this.condition(expr, place);
      case 'if':
        this.expression(expr.then, this.condition(expr.condition, place));
        return this.expression(expr.otherwise, place);
      case 'for':
        this.expression(expr.iterator, place);
        return this.expression(expr.body, this.bind(expr.pattern, place, place));
      case 'match':
        this.expression(expr.scrutinee, place);
        for (const arm of expr.arms) {
          const own = underAttributes(place, arm.attributes).place;
          const bound = this.bind(arm.pattern, own, own, undefined, arm);
          this.expression(arm.value, arm.guard ? this.condition(arm.guard, bound) : bound);
        }
        return;
      case 'list':
        return this.elements(expr.elements, place);
      case 'other':
        for (const operand of expr.operands) this.expression(operand, place);
    }
  }

  /** Walks a pattern that stands at `place`, and adds its variables to `onto`. */
  bind(pattern: Pat, place: BodyPlace, onto: BodyPlace, origin?: Variable['origin'], arm?: Attributed): BodyPlace {
    const { when } = place.context;
    if (when === NEVER) return onto;
    this.visitor.pattern?.(pattern, place, arm);
    switch (pattern.kind) {
      case 'binding': {
        const { name, isByReference } = pattern;
        return withRib(onto, { kind: 'variable', name, place, origin: isByReference ? undefined : origin });
      }
      case 'constant':
        return onto;
      case 'tuple-struct':
      case 'other':
        return pattern.parts.reduce((bound, part) => this.bind(part, place, bound), onto);
      case 'struct':
        return pattern.fields.reduce(
          (bound, field) => this.bind(field.pattern, underAttributes(place, field.attributes).place, bound),
          onto,
        );
      case 'unparsed':
        return withRib(onto, unknownNames(when, 'a pattern was not parsed'));
      case 'macro':
        this.visitor.enters(pattern.call, place);
        return expandInBody(place, pattern.call).reduce((bound, expansion) => {
          const inner = expansion.place;
          if (expansion.kind === 'tokens') return this.bind(parsePattern(this.grammar, expansion.tokens), inner, bound);
          const reason = `\`${callName(pattern.call)}!\` may bind names`;
          return expansion.kind === 'std' ? bound : withRib(bound, unknownNames(inner.context.when, reason));
        }, onto);
    }
  }

  private type(type: TypeExpr | undefined, place: BodyPlace): void {
    if (type && place.context.when !== NEVER) this.visitor.type?.(type, place);
  }

  private elements(elements: readonly (Attributed & { readonly value: Expr })[], place: BodyPlace): void {
    for (const { attributes, value } of elements) this.expression(value, underAttributes(place, attributes).place);
  }

  /** Gives the place of the code that the condition guards. */
  private condition(expr: Expr, place: BodyPlace): BodyPlace {
    if (expr.kind === 'let-chain') return expr.parts.reduce((before, part) => this.condition(part, before), place);
    this.expression(expr.kind === 'let' ? expr.value : expr, place);
    return expr.kind === 'let' ? this.bind(expr.pattern, place, place) : place;
  }

  private block(block: BlockExpr, around: BodyPlace): void {
    const scope = block.group && this.scopeOf(block.group, around);
    const { place: own } = underAttributes(around, block.attributes);
    const place = scope ? movedTo(own, { scope, when: and(own.context.when, scope.when) }) : own;
    const unlisted = once(() => unlistedItems(block, place, scope));
    this.statements(block.statements, withRib(place, { kind: 'block', scope, unlisted }), scope);
  }

  /** Gives the place after them. */
  private statements(statements: readonly Stmt[], start: BodyPlace, scope?: ItemScope): BodyPlace {
    return statements.reduce((before, statement) => {
      if (statement.kind === 'item') return afterItem(before, statement, scope);
      const { place } = underAttributes(before, statement.attributes);
      const { when } = place.context;
      if (when === NEVER) return before;
      this.visitor.statement?.(statement);
      switch (statement.kind) {
        case 'expression':
          this.expression(statement.value, place);
          return before;
        case 'let': {
          const { pattern, type, value, otherwise } = statement;
          this.type(type, place);
          this.expression(value, place);
          this.expression(otherwise, place);
          return this.bind(pattern, place, before, type ? { kind: 'type', type } : value && { kind: 'value', value });
        }
        case 'macro':
          this.macro(statement.call, place, 'statements');
          return withRib(before, {
            kind: 'statement macro',
            call: statement.call,
            ribs: once(() => this.boundBy(statement.call, place)),
          });
        case 'unparsed':
          return withRib(before, unknownNames(when, 'a statement was not parsed', wordsIn(statement.tokens)));
      }
    }, start);
  }

  private macro(call: MacroCall, around: BodyPlace, role: 'expression' | 'statements'): void {
    if (!this.visitor.enters(call, around)) return;
    const { grammar } = this;
    for (const expansion of expandInBody(around, call)) {
      const { place } = expansion;
      const { when, scope } = place.context;
      if (expansion.kind === 'std') {
        const edition = call.input.via?.home.edition ?? scope.crate.edition;
        this.expression(parseStdInput(grammar, expansion.name, call.input, edition), place);
      } else if (expansion.kind === 'unknown') {
        const reason = `\`${callName(call)}!\` may drop or rewrite its input`;
        const tokens = contents(call.input);
        const code = tokens.some((token) => is(token, ';')) ? parseStatements : parseExpression;
        this.expression(code(grammar, tokens), withRib(place, { kind: 'rewritten', when, reason }));
      } else if (role === 'statements') this.statements(parseStatements(grammar, expansion.tokens).statements, place);
      else this.expression(parseStatements(grammar, expansion.tokens), place);
    }
  }

  /** What a statement macro binds for the code after it. One that is unknown is among the block's unlisted items. */
  private boundBy(call: MacroCall, around: BodyPlace): Rib[] {
    const walk = new Walk(this.grammar, SEES_NOTHING, this.scopeOf);
    return expandInBody(around, call).flatMap((expansion) => {
      if (expansion.kind !== 'tokens') return [];
      const { statements } = parseStatements(this.grammar, expansion.tokens);
      return ribsOf(walk.statements(statements, expansion.place), expansion.place.ribs);
    });
  }
}
