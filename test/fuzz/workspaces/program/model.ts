// A workspace as a tree of items. An `Unseen` item holds both what is written and what the compiler gets in its place,
// so the generator can tell where a reader who trusts the written text would go wrong.

export type Namespace = 'type' | 'value' | 'macro';
export type Visibility = 'pub' | 'pub(crate)' | 'private';
export type Path = readonly string[];

/** Two things of one family can stand in the same places. */
export type Family = 'module' | 'type' | 'generic type' | 'trait' | 'generic trait' | 'constant' | 'macro';

interface ItemBase {
  /** Unique in the workspace. */
  readonly id: number;
}

interface Named extends ItemBase {
  readonly name: string;
  readonly visibility: Visibility;
}

/** A constant's value is its id, and a macro writes an array type of that length. */
export interface Definition extends Named {
  readonly kind: 'definition';
  readonly family: Exclude<Family, 'module'>;
  /** A unit struct is in the value namespace too. */
  readonly isUnit: boolean;
}

export interface Alias extends Named {
  readonly kind: 'alias';
  readonly path: Path;
}

/** A glob has the name `*`. */
export interface Import extends Named {
  readonly kind: 'import';
  readonly path: Path;
}

export interface Module extends Named {
  readonly kind: 'module';
  readonly hasFile: boolean;
  readonly items: readonly Item[];
}

/** A function or a constant whose body holds items, or an impl with its members. */
export interface Block extends ItemBase {
  readonly kind: 'block';
  readonly header: string;
  readonly items: readonly Item[];
}

/** Declares no name that a path may use. `@macros` is the macro crate, and `{{TYPE}}` a macro call that writes TYPE. */
export interface Text extends ItemBase {
  readonly kind: 'text';
  readonly text: string;
}

/** These only add items. An `enclosing attribute` stands on the module or function that gets them. */
export const ADDING_CARRIERS = ['derive', 'include', 'library macro', 'local macro', 'enclosing attribute'] as const;
/** These take written items as their input. */
export const REWRITING_CARRIERS = ['attribute', 'call'] as const;
export type Carrier = (typeof ADDING_CARRIERS)[number] | (typeof REWRITING_CARRIERS)[number];

/** How a procedural macro is named. */
export const SPELLINGS = ['path', 'import', 'disguise', 'well-known', 're-export', 'macro_use', 'indirect'] as const;

export interface Unseen extends ItemBase {
  readonly kind: 'unseen';
  readonly carrier: Carrier;
  readonly spelling: (typeof SPELLINGS)[number];
  /** The macro's input: one item at most. */
  readonly items: readonly Item[];
  readonly keepsInput: boolean;
  readonly added: readonly Item[];
}

export type Item = Definition | Alias | Import | Module | Block | Text | Unseen;

export interface Crate {
  /** Stands for its root module. */
  readonly id: number;
  readonly name: string;
  readonly edition: string;
  /** What it calls the package of procedural macros. */
  readonly macroCrate: string;
  /** Other than that package. */
  readonly dependencies: readonly string[];
  readonly items: readonly Item[];
}

export interface Workspace {
  /** Dependencies first. Only the last may fail to compile. */
  readonly crates: readonly Crate[];
  /** This many packages come from a registry, counting from the procedural macros. The rest are members. */
  readonly published: number;
  /** Whether the orders to macros and build scripts are in hexadecimal, where no search of text can find a name. */
  readonly isEncoded: boolean;
}

/** The items with each one, at any depth, replaced by what `change` makes of it. */
export function mapItems(items: readonly Item[], change: (item: Item) => readonly Item[]): Item[] {
  return items.flatMap((item) => {
    if (item.kind === 'unseen')
      return change({ ...item, items: mapItems(item.items, change), added: mapItems(item.added, change) });
    return change('items' in item ? { ...item, items: mapItems(item.items, change) } : item);
  });
}

/** Outermost first. */
export function allItems(items: readonly Item[]): Item[] {
  return items.flatMap((item) => [
    item,
    ...allItems('items' in item ? item.items : []),
    ...allItems(item.kind === 'unseen' ? item.added : []),
  ]);
}

export function replaceItem(crate: Crate, id: number, ...by: Item[]): Crate {
  return { ...crate, items: mapItems(crate.items, (item) => (item.id === id ? by : [item])) };
}

export function withoutItems(crate: Crate, ids: ReadonlySet<number>): Crate {
  return { ...crate, items: mapItems(crate.items, (item) => (ids.has(item.id) ? [] : [item])) };
}
