// Impls that the index lacks. An impl counts wherever it stands: in a dependency's function, in the input of `vec!`, in
// an array's length, or in what a macro writes as an expression. Collecting all those would cost more than the rest of a
// run, so they are looked for only when an error is about to rest on their absence. This walks every token of a crate's
// items, expands every macro call among them, and notes each impl that was not collected and each macro it cannot see.
import { Query } from '../../base/caches.js';
import { withinLimits } from '../../base/limits.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { Fuel } from '../../expand/macro-rules/fuel.js';
import { isModelled } from '../../expand/proc-macros/marks.js';
import { activate } from '../../resolve/attributes/active-attributes.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { isInertAttribute } from '../../resolve/attributes/inert-attributes.js';
import { membersOf, type Member } from '../../resolve/collect/members.js';
import { contentsOf, type View } from '../../resolve/crates/contents.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { ActiveAttribute, Declared, Doubt, Res } from '../../resolve/def-map/model.js';
import { stdMacroName } from '../../resolve/paths/macro-names.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import { macroCallAt, statementsIn, type Statement } from '../../syntax/body/statements.js';
import { attributePath, listOf, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Bound, Item, MacroCall, TypeExpr } from '../../syntax/item-tree/item-tree.js';
import { forEachType } from '../../syntax/item-tree/visit.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { expansionsOf } from '../../syntax/lexer/places.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import { findOutsideAngles, is, type Token } from '../../syntax/lexer/tokens.js';
import { limitMetBy } from '../lower/impls.js';
import { expandInBody } from '../body/macros.js';
import { movedTo, placeIn, type BodyPlace } from '../body/place.js';
import { blockScopesOf, scopesAround } from '../body/body.js';

export interface HiddenCode extends Doubt {
  /** The item whose tokens hold it. */
  readonly owner: Declared;
  /** Undefined for unknown code, which may be any impl. */
  readonly impl?: {
    readonly mayBeOfTrait: boolean;
    /** Its words, or undefined if a macro writes some of its members. */
    readonly words: ReadonlySet<string> | undefined;
  };
}

const HIDDEN_CODE: Record<View, Query<Crate, readonly HiddenCode[]>> = { own: new Query(), dependent: new Query() };

export function hiddenCodeIn(crate: Crate, view: View): readonly HiddenCode[] {
  if (crate.isStd) return [];
  return crate.caches.get(HIDDEN_CODE[view], crate, () => {
    const declared = contentsOf(crate, view)
      .scopes.flatMap(({ items }) => items)
      .filter(({ when }) => view === 'own' || withoutTests(when) !== NEVER);
    const collected = new Set(declared.map(({ item }) => positionOf(item.span.first)));
    const fuel = new Fuel('macro output per crate');
    return declared
      .flatMap((item): Declared[] =>
        item.kind === 'impl' || item.kind === 'trait' ? [item, ...membersOf(item).all] : [item],
      )
      .flatMap((owner) => new ItemWalk(owner, collected, fuel).run());
  });
}

/** The same for one function. The impls that its blocks declare count as hidden too. */
export function hiddenCodeOf(fn: Declared<'function'>): HiddenCode[] {
  return new ItemWalk(fn, new Set(), new Fuel('macro output per crate')).run();
}

/** An impl that compiles names each item that its trait always requires, and has none if the trait has none. */
export function mayBeOf(trait: Declared<'trait'>, impl: HiddenCode['impl']): boolean {
  if (!impl?.words || !impl.mayBeOfTrait) return impl?.mayBeOfTrait ?? true;
  const { words } = impl;
  const { all, unchecked } = membersOf(trait);
  if (unchecked.length > 0 || isModelled(trait.item) || doubtOf(trait)) return true;
  if (all.length === 0) return !words.has('fn');
  // A method with bounds of its own may be one that needs `Self: Sized`, which some impls can leave out.
  const isRequired = (member: Member): boolean =>
    member.kind === 'function' &&
    !member.item.body &&
    member.when === trait.when &&
    !doubtOf(member) &&
    !wordsIn(member.item.signature).has('Sized');
  return all.every((member) => !isRequired(member) || words.has(member.item.name));
}

/** The same for the token in every expansion of the same call. */
function positionOf(token: Token): string {
  const tokens = [token, ...expansionsOf(token).map(({ call }) => call.first)];
  return tokens.map(({ source, start }) => `${source.outside ?? ''} ${source.path} ${start}`).join();
}

/** The types in an item's header. */
function typesOf(item: Item): TypeExpr[] {
  if (!('generics' in item)) return [];
  const { params, predicates } = item.generics;
  const ofBounds = (bounds: readonly Bound[]): TypeExpr => ({ kind: 'dyn', bounds });
  const common = [
    ...params.flatMap((param) => param.default ?? []),
    ...predicates.flatMap(({ subject, bounds }) => [subject, ofBounds(bounds)]),
  ];
  if (item.kind === 'trait') return [...common, ofBounds(item.supertraits)];
  if (item.kind === 'alias') return [...common, ofBounds(item.bounds), ...(item.type ? [item.type] : [])];
  if (item.kind === 'adt') return common;
  return [...common, item.self, ...(item.trait ? [{ kind: 'path', path: item.trait } as const] : [])];
}

/** The macros of the blocks around a call that have its name, wherever they stand in them. */
function blockMacrosOf(scope: ItemScope, { path: { segments } }: MacroCall): { target: Res; when: Condition }[] {
  return scopesAround(scope)
    .flatMap((level) => (level.isBlock && segments.length === 1 ? level.items : []))
    .filter((target) => target.kind === 'macro-definition')
    .filter(({ item }) => item.name === segments[0]?.name)
    .map((target) => ({ target, when: target.when }));
}

/** One pass over the tokens of one collected item. */
class ItemWalk {
  private readonly found: HiddenCode[] = [];
  private readonly blocks = new Map<Token | undefined, ItemScope>();
  /** The names that imports and `macro_rules!` may bring where no scope records them. */
  private readonly unscopedNames = new Set<string>();
  private readonly macroNames = new Set<string>();

  constructor(
    private readonly owner: Declared,
    private readonly collected: ReadonlySet<string>,
    private readonly fuel: Fuel,
  ) {}

  run(): HiddenCode[] {
    const place = placeIn(this.owner, this.fuel);
    withinLimits(
      () => this.item(place),
      (reason) => this.note(place, reason),
    );
    const unsure = [...this.macroNames].find((name) => this.unscopedNames.has(name));
    if (unsure !== undefined) this.note(place, `\`${unsure}\` may be declared inside a macro, and is not expanded`);
    return this.found;
  }

  private note({ context: { when } }: BodyPlace, reason: string, impl?: HiddenCode['impl']): void {
    this.found.push({ owner: this.owner, when, reason, ...(impl && { impl }) });
  }

  private item(place: BodyPlace): void {
    const { owner } = this;
    const { item } = owner;
    for (const written of typesOf(item)) forEachType(written, (type) => this.type(type, place));
    if (owner.kind === 'function' || owner.kind === 'constant' || owner.kind === 'adt') {
      for (const scope of blockScopesOf(owner)) this.blocks.set(scope.group, scope);
    }
    if (item.kind === 'function') this.code([...item.signature, ...(item.body ? [item.body] : [])], place);
    else if (item.kind === 'constant') this.code([...item.type, ...item.value], place);
    else if (item.kind === 'adt' && item.body) this.code(contents(item.body), place);
    else if (item.kind === 'macro-call' && !owner.scope.isBlock) this.itemMacro(item.call, place);
    else if (owner.kind === 'impl' || owner.kind === 'trait') {
      const limit = owner.kind === 'impl' ? limitMetBy(owner) : undefined;
      if (limit !== undefined) this.note(place, limit);
      for (const { when, reason } of membersOf(owner).unchecked) this.note(movedTo(place, { when }), reason);
      // generated-impls.ts resolves the attributes of the repository's own members.
      for (const member of owner.scope.crate.isInRepository ? [] : membersOf(owner).all) {
        this.attributes(member.attributes, place);
      }
    }
  }

  private type(type: TypeExpr, place: BodyPlace): void {
    if (type.kind === 'macro') this.macro(type.call, place);
    else if (type.kind === 'array') this.code([type.length], place);
    else if (type.kind === 'const') this.code([type.value], place);
  }

  /** What it writes has been collected, unless it is one of std's. */
  private itemMacro(call: MacroCall, place: BodyPlace): void {
    const meanings = resolveMacro(this.owner, call.path, 'macro', this.owner.when);
    const names = meanings.map(({ target }) => stdMacroName(target));
    if (names.includes('thread_local')) this.statements(contents(call.input), place, false);
  }

  private code(tokens: readonly Token[], place: BodyPlace): void {
    for (const [at, token] of tokens.entries()) {
      if (token.kind !== 'group' && token.kind !== 'fragment') continue;
      const call = macroCallAt(tokens, at);
      if (call) this.macro(call, place);
      else if (is(token, '{')) {
        const scope = this.blocks.get(token);
        this.statements(contents(token), scope ? movedTo(place, { scope }) : place, !!scope);
      } else if (!is(tokens[at - 1], '#')) this.code(contents(token), place);
    }
  }

  private macro(call: MacroCall, place: BodyPlace): void {
    this.macroNames.add(call.path.segments[0]?.name ?? '');
    for (const expansion of expandInBody(place, call, blockMacrosOf(place.context.scope, call))) {
      const inner = expansion.place;
      if (expansion.kind === 'unknown') this.note(inner, expansion.reason);
      if (expansion.kind === 'tokens') this.statements(expansion.tokens, inner, false);
      if (expansion.kind === 'std' && expansion.name !== 'stringify')
        this.statements(contents(call.input), inner, false);
    }
  }

  private statements(tokens: readonly Token[], around: BodyPlace, hasScope: boolean): void {
    for (const statement of statementsIn(tokens)) {
      const { when, attributes } = activate(statement.attributes, this.owner.scope.crate, around.context.when);
      if (when === NEVER) continue;
      const place = movedTo(around, { when });
      const { kind, tokens: own } = statement;
      if (kind === 'use' || kind === 'macro_rules') {
        if (!hasScope) wordsIn(kind === 'use' ? importedWords(own) : own.slice(2, 3), this.unscopedNames);
      } else if (kind === 'code' || kind === 'macro call' || !this.collected.has(positionOf(own[0] as Token))) {
        this.uncollected(statement, place);
        this.attributes(attributes, place);
        this.code(own, place);
      }
    }
  }

  private uncollected({ kind, tokens }: Statement, place: BodyPlace): void {
    const body = tokens.at(-1) as Token;
    const where = `inside \`${'name' in this.owner.item ? this.owner.item.name : 'impl'}\``;
    if (kind === 'mod' && is(body, ';')) this.note(place, `the file of a module ${where} is not read`);
    if (kind !== 'impl') return;
    const mayBeOfTrait = findOutsideAngles(tokens, 0, (token) => is(token, 'for')) < tokens.length;
    const hasMacro = statementsIn(contents(body)).some((member) => member.kind === 'macro call');
    this.note(place, `an impl ${where} is not read`, { mayBeOfTrait, words: hasMacro ? undefined : wordsIn([body]) });
  }

  private attributes(attributes: readonly ActiveAttribute[], place: BodyPlace): void {
    const { scope } = place.context;
    for (const { attribute, when } of attributes) {
      const derives = attribute.name === 'derive' ? listOf(attribute).flatMap((it) => readMeta(it) ?? []) : [];
      const unknown = isInertAttribute(attribute)
        ? derives.find(({ path }) => {
            const meanings = resolveMacro({ scope, macros: place.macros }, path, 'attribute', when);
            return meanings.length === 0 || meanings.some(({ target }) => stdMacroName(target) === undefined);
          })
        : attribute;
      if (unknown) this.note(movedTo(place, { when }), `\`${attributePath(unknown)}\` may write impls`);
    }
  }
}

/** The words of a `use` that no `::` follows. */
function importedWords(tokens: readonly Token[]): Token[] {
  return tokens.flatMap((token, at) => {
    if (token.kind === 'group') return importedWords(contents(token));
    return is(tokens[at + 1], '::') ? [] : [token];
  });
}
