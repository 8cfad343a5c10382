// Reduces items to what a model and a real expansion must agree on. Paths are cut to their last segment and parameters
// are numbered, since a macro reaches things by private routes; the full paths are kept for a check of their own.
import { TokenPrinter } from '../../../src/expand/proc-macros/template/type-tokens.js';
import { blocksOfExpression } from '../../../src/syntax/body/blocks.js';
import { fieldsOf, variantsOf } from '../../../src/syntax/item-tree/fields.js';
import type { Block, Generics, Item, ItemOf } from '../../../src/syntax/item-tree/item-tree.js';
import { itemTreeOfGroup } from '../../../src/syntax/item-tree/items.js';
import { contents } from '../../../src/syntax/lexer/lexer.js';
import { CLOSER } from '../../../src/syntax/lexer/token-text.js';
import { is, isName, type MacroHome, type Token } from '../../../src/syntax/lexer/tokens.js';
import type { Grammar } from '../../../src/syntax/tree-sitter/grammar.js';

/** What `$crate` stands for in a model's output. */
export interface NamedHome extends MacroHome {
  readonly name: string;
}

export interface Outline {
  readonly kind: 'trait impl' | 'inherent impl' | 'name';
  readonly item: Item;
  /** The modules around it, each followed by `::`. */
  readonly scope: string;
  /** The trait's, or the one that it declares. */
  readonly name: string;
  /** Equal for two items that are the same but for the rest of these. */
  readonly key: string;
  readonly bounds: readonly string[];
  /** A type's fields, or the names of an impl's or a trait's items. */
  readonly inside: readonly string[];
  /** An impl's associated types, as `Name = Type`, or an alias's type. */
  readonly types: readonly string[];
  /** In full, with a `$` before a crate that a model names. */
  readonly paths: readonly string[];
}

/** The tokens with their groups opened, and each path as one piece. */
export function piecesOf(tokens: readonly Token[]): string[] {
  const pieces: string[] = [];
  tokens.forEach((token, at) => {
    const previous = tokens[at - 1];
    const text = is(token, '$crate') ? `$${(token.via?.home as NamedHome).name}` : token.text;
    const isPathPart = isName(previous) || ['crate', 'self', 'super', 'Self'].some((word) => is(previous, word));
    const continues = is(token, '::') ? isPathPart : is(previous, '::');
    if (token.kind === 'group') pieces.push(text, ...piecesOf(contents(token)), CLOSER[text] ?? '');
    else if (token.kind === 'fragment') pieces.push(...piecesOf(contents(token)));
    else pieces.push(continues ? `${pieces.pop() ?? ''}${text}` : text);
  });
  return pieces;
}

export function spaced(pieces: readonly string[]): string {
  return pieces
    .join(' ')
    .replace(/(?<=[<([&?]) | (?=[>)\],;<]|: )/g, '')
    .replace(/,(?=[>\]])/g, '');
}

export function lastSegment(path: string): string {
  return path.split('::').at(-1) ?? '';
}

/** Prints the parts of one item. */
class Normalizer {
  readonly print: TokenPrinter;
  readonly paths: string[] = [];
  private readonly numbered: string[] = [];

  constructor(
    private readonly item: Item,
    private readonly generics: Generics,
  ) {
    this.print = new TokenPrinter(item.span.first);
  }

  text(tokens: readonly Token[]): string {
    const pieces = piecesOf(tokens).flatMap((piece, at, all) => {
      const [first = '', ...rest] = piece.split('::');
      if (piece.startsWith("'")) return piece === "'static" ? piece : all[at - 1] === '&' ? [] : "'_";
      if (first === 'Self' && this.item.kind === 'impl')
        return [this.text(this.print.type(this.item.self)), ...rest].join('::');
      if (this.generics.params.some(({ name }) => name === first)) return [this.numberOf(first), ...rest].join('::');
      if (/\w$/.test(piece)) this.paths.push(piece);
      return lastSegment(piece);
    });
    return spaced(pieces);
  }

  /** One for each trait that a subject must have. */
  bounds(): string[] {
    const each = this.generics.predicates.flatMap((predicate) =>
      predicate.bounds
        .filter(({ kind }) => kind === 'trait')
        .map((bound) => this.text(this.print.predicate({ ...predicate, bounds: [bound] }))),
    );
    // A bound without any parameter must hold for the impl to compile.
    return [...new Set(each.filter((bound) => /\bP\d+\b|'_/.test(bound)))].sort();
  }

  params(): string {
    return this.text(
      this.print.angles(
        this.generics.params.map((param) => [
          ...this.print.param(param),
          ...(param.default ? [...this.print.plain('='), ...this.print.type(param.default)] : []),
        ]),
      ),
    );
  }

  private numberOf(param: string): string {
    if (!this.numbered.includes(param)) this.numbered.push(param);
    return `P${this.numbered.indexOf(param)}`;
  }
}

function memberNames(grammar: Grammar, { body }: ItemOf<'impl' | 'trait'>): string[] {
  return itemTreeOfGroup(grammar, body).items.flatMap((member) => ('name' in member ? member.name : []));
}

function outlineOfImpl(grammar: Grammar, item: ItemOf<'impl'>, scope: string): Outline {
  const normal = new Normalizer(item, item.generics);
  const { print, paths } = normal;
  const self = normal.text(print.type(item.self));
  const trait = item.trait ? `${item.isNegative ? '!' : ''}${normal.text(print.path(item.trait))} for ` : '';
  const types = itemTreeOfGroup(grammar, item.body).items.flatMap((member) =>
    member.kind === 'alias' && member.type ? `${member.name} = ${normal.text(print.type(member.type))}` : [],
  );
  const kind = item.trait ? 'trait impl' : 'inherent impl';
  const name = item.trait?.segments.at(-1)?.name ?? '';
  const inside = memberNames(grammar, item);
  return {
    kind,
    item,
    scope,
    name,
    key: `${scope}impl ${trait}${self}`,
    bounds: normal.bounds(),
    inside,
    types,
    paths,
  };
}

function outlinesOfDeclaration(grammar: Grammar, item: Exclude<Item, { kind: 'impl' }>, scope: string): Outline[] {
  const normal = new Normalizer(item, 'generics' in item ? item.generics : { params: [], predicates: [] });
  const { print, paths } = normal;
  const visibility = spaced(piecesOf(print.visibility(item.visibility))).replace('pub (in self)', '');
  const named = (name: string, keyword: string, rest = '', inside: readonly string[] = []): Outline[] => {
    const key = `${scope}${`${visibility} ${keyword} ${name}${rest}`.trim()}`;
    return [{ kind: 'name', item, scope, name, key, bounds: [], inside, types: [], paths }];
  };
  switch (item.kind) {
    case 'adt': {
      const params = normal.params();
      const fields = fieldsOf(grammar, item).map(({ name, type }) => `${name}: ${normal.text(print.type(type))}`);
      const variants = item.form === 'enum' ? variantsOf(item).map(({ name }) => name) : [];
      return named(item.name, item.form, params, [...variants, ...fields]);
    }
    case 'trait': {
      const header = `${normal.params()}: ${normal.text(print.bounds(item.supertraits))}`;
      return named(item.name, 'trait', header.replace(/: $/, ''), memberNames(grammar, item));
    }
    case 'alias': {
      const params = normal.params();
      // A model writes `_` for a type that it does not state.
      const types = item.type && item.type.kind !== 'inferred' ? [normal.text(print.type(item.type))] : [];
      return named(item.name, 'type', params).map((outline) => ({ ...outline, types }));
    }
    case 'module':
      return named(item.name, 'mod');
    case 'function':
      return named(item.name, 'fn');
    case 'constant':
      return named(item.name, item.isStatic ? 'static' : 'const');
    case 'macro-definition':
      return named(item.name, 'macro');
    case 'extern-crate':
      return named(item.name, 'extern crate');
    case 'use':
      return item.imports.flatMap(({ name, path }) => named(name, 'use', ` from ${path.segments.at(-1)?.name ?? ''}`));
    case 'extern-block':
    case 'macro-call':
      return [];
    case 'unreadable':
      return named('?', 'unreadable', ` ${spaced(piecesOf(item.tokens)).slice(0, 200)}`);
  }
}

/** The impls in a block whose types can be named outside it. */
function implsInBlock(grammar: Grammar, block: Block, scope: string, outer: readonly string[]): Outline[] {
  const hidden = [
    ...outer,
    ...block.items.flatMap((item) => (item.kind === 'adt' || item.kind === 'trait' ? item.name : [])),
  ];
  return [
    ...block.items.flatMap((item) => implsWithin(grammar, item, scope, hidden)),
    ...block.blocks.flatMap((inner) => implsInBlock(grammar, inner, scope, hidden)),
  ];
}

/** The item if it is an impl, and the impls in its code. */
function implsWithin(grammar: Grammar, item: Item, scope: string, hidden: readonly string[]): Outline[] {
  const inCode = (tokens: readonly Token[]): Outline[] =>
    blocksOfExpression(grammar, tokens).flatMap((block) => implsInBlock(grammar, block, scope, hidden));
  const isHidden = (name = ''): boolean => hidden.includes(name) || name.startsWith('__');
  switch (item.kind) {
    case 'constant':
      return inCode(item.value);
    case 'function':
      return inCode(item.body ? [item.body] : []);
    case 'module': {
      const items = item.body ? itemTreeOfGroup(grammar, item.body).items : [];
      return implsInBlock(grammar, { group: undefined, attributes: [], items, blocks: [] }, scope, hidden);
    }
    case 'impl': {
      const inner = itemTreeOfGroup(grammar, item.body).items.flatMap((member) =>
        implsWithin(grammar, member, scope, hidden),
      );
      const outline = outlineOfImpl(grammar, item, scope);
      const self = item.self.kind === 'reference' ? item.self.target : item.self;
      const own = self.kind === 'path' ? self.path.segments.at(-1)?.name : undefined;
      const isParam = item.generics.params.some(({ name }) => name === own);
      const isOfCompiler = ['TrivialClone', 'StructuralPartialEq'].includes(outline.name);
      return (isHidden(own) && !isParam) || isHidden(outline.name) || isOfCompiler ? inner : [outline, ...inner];
    }
    default:
      return [];
  }
}

/** By convention, no code but the macro's uses a name that starts with `__`, or a constant that starts with `_`,
 * and none can use a name that ends in a hash. */
function isPrivateToMacro({ name, item, scope }: Outline): boolean {
  if (name.startsWith('__') || name === '_' || (item.kind === 'constant' && name.startsWith('_'))) return true;
  if (/_(?:\d{12,}|[A-Za-z\d]{40,})$/.test(name)) return true;
  const isOfTestHarness = item.attributes.some((attribute) => attribute.name === 'rustc_test_marker');
  if (isOfTestHarness || (item.kind === 'extern-crate' && name === 'test')) return true;
  return scope !== '' && item.visibility === 'private' && item.kind === 'use';
}

export function outlinesOf(grammar: Grammar, items: readonly Item[], scope = ''): Outline[] {
  return items.flatMap((item) => {
    const own =
      item.kind === 'impl' ? [] : outlinesOfDeclaration(grammar, item, scope).filter((it) => !isPrivateToMacro(it));
    if (item.kind !== 'module' || !item.body || own.length === 0)
      return [...own, ...implsWithin(grammar, item, scope, [])];
    return [...own, ...outlinesOf(grammar, itemTreeOfGroup(grammar, item.body).items, `${scope}${item.name}::`)];
  });
}
