import type { Random } from '../../../../scripts/support/random.js';
import {
  ADDING_CARRIERS,
  mapItems,
  SPELLINGS,
  type Block,
  type Carrier,
  type Crate,
  type Definition,
  type Item,
  type Module,
  type Path,
  type Text,
  type Unseen,
  type Visibility,
} from './model.js';
import { Resolver, type Res, type Scope } from './resolve.js';

/** A crate that is being written, and makers of its items. */
export class Draft {
  private current: Crate;
  private resolver: Resolver | undefined;
  private lastId: number;

  constructor(
    readonly random: Random,
    readonly upstream: readonly Crate[],
    empty: Crate,
  ) {
    this.current = empty;
    this.lastId = empty.id;
  }

  get crate(): Crate {
    return this.current;
  }

  set crate(crate: Crate) {
    this.current = crate;
    this.resolver = undefined;
  }

  /** The names as rustc sees them. */
  get compiled(): Resolver {
    return (this.resolver ??= new Resolver([...this.upstream, this.current], 'compiled'));
  }

  id(): number {
    return ++this.lastId;
  }

  /** The scopes that can be written in. */
  scopes(): Scope[] {
    return [...this.compiled.scopes.values()].filter(({ crate, isWritten }) => crate.id === this.crate.id && isWritten);
  }

  /** At a random position, since order must not matter. */
  add(scope: number, ...added: Item[]): void {
    const into = (items: readonly Item[]): Item[] => items.toSpliced(this.random.between(0, items.length), 0, ...added);
    const { id, items } = this.current;
    const change = (item: Item): Item[] => [
      item.id === scope && 'items' in item ? { ...item, items: into(item.items) } : item,
    ];
    this.crate = { ...this.current, items: scope === id ? into(items) : mapItems(items, change) };
  }

  /** A short path is as likely as a long one, though there are far fewer. */
  pickPath<T extends { path: Path }>(paths: readonly T[]): T | undefined {
    if (paths.length === 0) return undefined;
    const length = this.random.pick([...new Set(paths.map(({ path }) => path.length))]);
    return this.random.pick(paths.filter(({ path }) => path.length === length));
  }

  pathTo(scope: Scope, wanted: (res: Res, path: Path) => boolean): { path: Path; res: Res } | undefined {
    return this.pickPath(this.compiled.paths(scope).filter(({ res, path }) => wanted(res, path)));
  }

  visibility(): Visibility {
    return this.random.pick(['pub', 'pub', 'pub', 'pub', 'pub(crate)', 'private', 'private']);
  }

  definition(family: Definition['family'], name: string, wanted = this.visibility()): Definition {
    // Only `#[macro_export]` takes a `macro_rules!` macro out of its crate.
    const visibility = family === 'macro' && wanted === 'pub' ? 'pub(crate)' : wanted;
    const isUnit = family === 'type' && this.random.chance(0.3);
    return { kind: 'definition', id: this.id(), family, name, visibility, isUnit };
  }

  module(name: string, items: readonly Item[], visibility: Visibility = 'pub'): Module {
    return { kind: 'module', id: this.id(), name, visibility, hasFile: this.random.chance(0.3), items };
  }

  block(header: string, ...items: Item[]): Block {
    return { kind: 'block', id: this.id(), header, items };
  }

  body(...items: Item[]): Block {
    return this.block(this.random.chance(0.5) ? 'const _: () =' : `pub fn body${this.id()}()`, ...items);
  }

  text(text: string): Text {
    return { kind: 'text', id: this.id(), text };
  }

  /** Unseen code that declares these items. */
  adding(...added: Item[]): Unseen {
    const carrier = this.random.pick<Carrier>([...ADDING_CARRIERS, 'derive', 'attribute', 'call']);
    const host = carrier === 'attribute' ? [this.text(`fn host${this.id()}() {}`)] : [];
    return this.unseen(carrier, host, true, added);
  }

  /** A macro that is given `input`, and writes `output` in its place, or with `'kept'` writes it back. */
  rewriting(input: Item, output: readonly Item[] | 'kept'): Unseen {
    const carrier = this.random.chance(0.8) ? 'attribute' : 'call';
    return this.unseen(carrier, [input], output === 'kept', output === 'kept' ? [] : output);
  }

  private unseen(carrier: Carrier, items: readonly Item[], keepsInput: boolean, added: readonly Item[]): Unseen {
    const spelling = this.random.chance(0.3) ? 'path' : this.random.pick(SPELLINGS);
    return { kind: 'unseen', id: this.id(), carrier, spelling, items, keepsInput, added };
  }
}
