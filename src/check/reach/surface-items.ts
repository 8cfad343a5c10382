// Lists a library's items, after macro expansion, in a form that can be compared between two trees: each with a text
// that holds all that another crate could learn from it, and the names that give that text its meaning.
import { cached } from '../../base/collections.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { derivesOf } from '../../resolve/attributes/derives.js';
import { membersOf } from '../../resolve/collect/members.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { fullPathOf, privacyOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import type { Declared, Home } from '../../resolve/def-map/model.js';
import { lookupTextual } from '../../resolve/paths/textual-macros.js';
import type { Attribute, Import, Item } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, type Token } from '../../syntax/lexer/tokens.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import { lowerImpl } from '../../types/lower/impls.js';

export interface SurfaceItem {
  readonly declared: Declared;
  readonly text: string;
  readonly words: ReadonlySet<string>;
  /** For an item that matters only if another one names it: that name, and the scope outside which none can. */
  readonly guard: { readonly name: string; readonly within: ItemScope } | undefined;
}

interface Written {
  readonly text: string;
  readonly words: ReadonlySet<string>;
}

/** Attributes of the compiler that only steer lints and code generation. No macro can take their names. */
const IDLE_ATTRIBUTES = new Set(
  'allow cold deny deprecated expect forbid inline must_use track_caller warn'.split(' '),
);

/** Serves both trees, so that the item of a file which did not change is written out once. */
export class SurfaceLister {
  private readonly written = new Map<Item | Import, Written>();

  /** `conditionText` is equal for the same builds in either tree. */
  constructor(private readonly conditionText: (when: Condition) => string) {}

  itemsOf(crate: Crate): SurfaceItem[] {
    const entered = new Set(contentsOf(crate, 'dependent').scopes);
    return contentsOf(crate, 'own').scopes.flatMap((scope) => {
      const place = `${scope.path().join('::')} ${String(entered.has(scope))}`;
      const callers = new Set(scope.items.map(({ context }) => context.owner));
      // A call that wrote items is known by them.
      const items = scope.items.filter((item) => item.kind !== 'macro-call' || !(scope.isBlock || callers.has(item)));
      return items.filter(isOutsideTests).flatMap((declared) => this.partsOf(declared, place + ownersOf(declared)));
    });
  }

  private partsOf(declared: Declared, place: string): SurfaceItem[] {
    const { scope, item } = declared;
    const named = (name: string, isPublic = item.visibility === 'public'): SurfaceItem['guard'] => {
      if (scope.isBlock) return name === '*' ? undefined : { name, within: scope };
      if (isPublic || name === '*' || hasSharedGlob(scope)) return undefined;
      return { name, within: privacyOf(item.visibility, scope) ?? scope.crate.root };
    };
    switch (declared.kind) {
      case 'use':
        return declared.item.imports.map((entry) => this.part(declared, place, named(entry.name), entry));
      case 'macro-definition': {
        const isExported = declared.attributes.some(({ attribute }) => attribute.name === 'macro_export');
        const guard = isExported ? undefined : { name: declared.item.name, within: scope.crate.root };
        return [this.part(declared, place, guard)];
      }
      case 'adt': {
        const guard = named(declared.item.name);
        return [declared, ...derivesOf(declared).impls].map((part) => this.part(part, place, guard));
      }
      case 'trait':
        return this.withMembers(declared, place, named(declared.item.name));
      case 'impl':
        return this.withMembers(declared, place, guardOfImpl(declared));
      case 'alias':
      case 'constant':
      case 'function':
        return [this.part(declared, place, named(declared.item.name))];
      case 'module':
      case 'extern-crate':
      case 'extern-block':
      case 'macro-call':
      case 'unreadable':
        return [this.part(declared, place, undefined)];
    }
  }

  private withMembers(owner: Declared<'impl' | 'trait'>, place: string, guard: SurfaceItem['guard']): SurfaceItem[] {
    const header = this.part(owner, place, guard);
    const { all, unchecked } = membersOf(owner);
    const isInherent = owner.kind === 'impl' && !owner.item.trait;
    // Method lookup in another crate passes over a private method. Its attributes may still add others.
    const isSeen = ({ item }: Declared): boolean =>
      !isInherent ||
      item.kind !== 'function' ||
      item.visibility === 'public' ||
      isConstFunction(item) ||
      !item.attributes.every(isIdle);
    const members = all.filter(isOutsideTests).filter(isSeen);
    const gaps = unchecked.map(({ when }) => ({ ...header, text: `${header.text} gap ${this.conditionText(when)}` }));
    if (isInherent && members.length + gaps.length === 0 && owner.item.attributes.every(isIdle)) return [];
    return [header, ...gaps, ...members.map((member) => this.part(member, header.text, guard))];
  }

  private part(declared: Declared, place: string, guard: SurfaceItem['guard'], entry?: Import): SurfaceItem {
    const { item, scope, macros, when } = declared;
    const { text, words } = cached(this.written, entry ?? item, () => write(item, entry));
    // Which `macro_rules!` a name means depends on the order of items, which is otherwise not compared.
    const visibleMacros = [...words]
      .filter((word) => scope.crate.macroNames.has(word))
      .flatMap((word) => lookupTextual(scope.crate, macros, word, when))
      .map(({ target, when: bound }) => {
        const definition = 'item' in target ? cached(this.written, target.item, () => write(target.item)).text : '';
        return `${this.conditionText(bound)} ${definition}`;
      });
    const parts = [place, guard?.name, this.conditionText(when), text, ...visibleMacros];
    return { declared, text: parts.join('\n'), words, guard };
  }
}

function isOutsideTests({ when, context }: Declared): boolean {
  return !context.run?.isAbandoned && withoutTests(when) !== NEVER;
}

function isIdle({ name }: Attribute): boolean {
  return IDLE_ATTRIBUTES.has(name);
}

export function isConstFunction(item: Item): boolean {
  if (item.kind !== 'function') return false;
  const keyword = item.signature.findIndex((token) => is(token, 'fn'));
  return item.signature.slice(0, keyword).some((token) => is(token, 'const'));
}

/** Tells apart the blocks of one module. */
function ownersOf({ scope, context: { owner } }: Declared): string {
  if (!scope.isBlock || !owner) return '';
  return `${ownersOf(owner)} ${'name' in owner.item ? owner.item.name : ''}`;
}

/** Beside such a glob even a private name matters, since it hides what the glob would pass on. */
function hasSharedGlob(scope: ItemScope): boolean {
  return scope.imports.get('*')?.some(({ declared }) => declared.item.visibility !== 'private') ?? false;
}

/** An impl for a private type can meet nothing of another crate, until some item lets the type out. */
function guardOfImpl(declared: Declared<'impl'>): SurfaceItem['guard'] {
  const selves = new Set(
    lowerImpl(declared).map((impl) => {
      const ctor = constructorOf(selfOf(impl));
      return ctor?.kind === 'adt' ? ctor.adt : undefined;
    }),
  );
  const [adt] = selves;
  if (selves.size !== 1 || adt?.scope.crate !== declared.scope.crate) return undefined;
  const { scope, item } = adt;
  const within = scope.isBlock ? scope : hasSharedGlob(scope) ? undefined : privacyOf(item.visibility, scope);
  return within && { name: item.name, within };
}

/** The item's data as text. Members and the items of modules are listed by themselves. */
function write(item: Item, entry?: Import): Written {
  const words = new Set<string>();
  const tokenText = (token: Token): string => {
    if (token.kind === 'word') words.add(token.text);
    if (token.text === '$crate' && token.via) return `$${fullPathOf((token.via.home as Home).root)}`;
    const isNested = token.kind === 'group' || token.kind === 'fragment';
    return isNested ? `${token.text}«${contents(token).map(tokenText).join(' ')}»` : token.text;
  };
  const keepsBody = item.kind === 'adt' || item.kind === 'macro-definition' || isConstFunction(item);
  const data = {
    ...item,
    attributes: item.attributes.filter((attribute) => !isIdle(attribute)),
    edition: item.span.first.via?.home.edition,
    ...(entry && { imports: entry }),
    ...('body' in item && !keepsBody && { body: item.kind === 'module' || !!item.body }),
  };
  const text = JSON.stringify(data, (key, value: unknown) => {
    if (key === 'span') return undefined;
    return typeof value === 'object' && value !== null && 'source' in value ? tokenText(value as Token) : value;
  });
  return { text, words };
}
