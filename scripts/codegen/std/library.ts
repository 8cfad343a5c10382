import { all, ownCfg, type Cfg } from './cfg.js';
import { isPublic, type Crate, type Item, type Path } from './rustdoc-json.js';
import { CRATES, type CrateName, type Toolchain } from './toolchain.js';

export interface CrateItem {
  readonly crateName: CrateName;
  readonly crate: Crate;
  readonly item: Item;
}

/** A module, type, trait or alias. */
export interface Definition extends CrateItem {
  readonly name: string;
  readonly path: string;
  readonly parent: Definition | undefined;
}

/** Where private modules hold what one platform has, rather than one platform's version of what all have. */
const PLATFORM_EXTENSIONS = /^(std::os|core::core_arch)::/;

/** The three crates as one table of definitions, by defining path. */
export class Library {
  readonly definitions = new Map<string, Definition>();
  readonly impls: CrateItem[] = [];
  private readonly byItem = new Map<Item, Definition>();
  private readonly modulesByFile = new Map<string, Definition[]>();

  constructor(
    readonly toolchain: Toolchain,
    document: (crate: CrateName) => Crate,
  ) {
    for (const crateName of CRATES) {
      const crate = document(crateName);
      for (const item of members(crate, [crate.root])) this.define({ crateName, crate, item }, undefined);
      for (const item of Object.values(crate.index)) {
        const { impl } = item.inner;
        if (item.crate_id !== 0 || impl?.is_synthetic || impl?.blanket_impl) continue;
        this.link(crate, item.inner);
        if (impl) this.impls.push({ crateName, crate, item });
      }
    }
  }

  /** Nothing for an item of another crate or of a function's body. */
  byId(crate: Crate, id: number): Definition | undefined {
    const item = crate.index[id];
    if (item?.crate_id === 0) return this.byItem.get(item);
    const summary = crate.paths[id];
    if (!summary || !/^(module|struct|enum|union|trait|trait_alias|type_alias)$/.test(summary.kind)) return undefined;
    return this.definitions.get(summary.path.join('::'));
  }

  target(path: Path): Definition | undefined {
    return path.definition === undefined ? undefined : this.definitions.get(path.definition);
  }

  /** The definitions that generated text refers to. */
  mentioned(text: string): Definition[] {
    return absolutePaths(text).flatMap((path) => this.definitions.get(path) ?? []);
  }

  ownCfg(item: Item): Cfg {
    return ownCfg(item, this.toolchain.cfg);
  }

  /** A private item's `#[cfg]` is left out: it usually selects one of several versions, and rustdoc saw only one. */
  declaredCfg({ item, path }: Definition): Cfg {
    return isPublic(item) && !path.startsWith('std::sys::') ? this.ownCfg(item) : true;
  }

  /** The platforms on which a definition exists. */
  availability(definition: Definition | undefined): Cfg {
    if (!definition) return true;
    const own = PLATFORM_EXTENSIONS.test(definition.path) ? this.ownCfg(definition.item) : this.declaredCfg(definition);
    return all([this.availability(definition.parent), own]);
  }

  /** rustdoc lists no impls in a module, so this goes by position. */
  enclosingModule({ span }: Item): Definition | undefined {
    if (!span) return undefined;
    const [line] = span.begin;
    return this.modulesByFile
      .get(span.filename)
      ?.findLast(({ item }) => item.span && item.span.begin[0] <= line && line <= item.span.end[0]);
  }

  private define(source: CrateItem, parent: Definition | undefined): void {
    const { name, inner, span } = source.item;
    const isType = inner.struct ?? inner.enum ?? inner.union ?? inner.trait ?? inner.trait_alias ?? inner.type_alias;
    if (name === null || !(inner.module ?? isType) || this.ownCfg(source.item) === false) return;
    const definition = { ...source, name, parent, path: parent ? `${parent.path}::${name}` : name };
    this.definitions.set(definition.path, definition);
    this.byItem.set(source.item, definition);
    if (!inner.module) return;
    if (span) this.modulesByFile.set(span.filename, [...(this.modulesByFile.get(span.filename) ?? []), definition]);
    for (const item of members(source.crate, inner.module.items)) this.define({ ...source, item }, definition);
  }

  private link(crate: Crate, node: unknown): void {
    if (typeof node !== 'object' || node === null) return;
    if ('path' in node && 'id' in node) (node as Path).definition = this.byId(crate, (node as Path).id)?.path;
    for (const child of Object.values(node)) this.link(crate, child);
  }
}

export function members(crate: Crate, ids: readonly number[]): Item[] {
  return ids.flatMap((id) => crate.index[id] ?? []);
}

/** Without the leading `::`. */
export function absolutePaths(text: string): string[] {
  return text.match(/(?<=(?<![\w>])::)\w+(?:::\w+)*/g) ?? [];
}
