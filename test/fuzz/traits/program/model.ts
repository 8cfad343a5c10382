import type { Term } from './term.js';

/** A `cfg` predicate, or null for always. */
export type Gate = string | null;

export const MODULE_STYLES = ['paths', 'imports', 'renames', 'globs', 're-exports'] as const;

export interface Module {
  /** Empty for the crate's root. */
  readonly name: string;
  /** How its items spell the names of others. */
  readonly style: (typeof MODULE_STYLES)[number];
  readonly inline: boolean;
  /** A module with a gate holds only impls. */
  readonly gate: Gate;
}

interface ItemBase {
  /** Unique in the program. */
  readonly id: number;
  /** An index into the crate's modules. */
  readonly module: number;
}

interface DefinitionBase extends ItemBase {
  readonly name: string;
  /** With its angle brackets, or empty. */
  readonly generics: string;
  /** It has another item's name, so it stands in a module of its own and is always named by path. */
  readonly namesake: boolean;
}

export interface DataType extends DefinitionBase {
  readonly kind: 'struct' | 'enum' | 'union';
  readonly fields: readonly Term[];
  readonly derives: readonly { readonly name: string; readonly gate: Gate }[];
}

export interface Trait extends DefinitionBase {
  readonly kind: 'trait';
  readonly supertrait: Term | null;
  readonly hasAssociatedType: boolean;
}

export interface Alias extends DefinitionBase {
  readonly kind: 'alias';
  readonly target: Term;
  /** What it stands for instead in some builds. */
  readonly variant: { readonly gate: string; readonly target: Term } | null;
}

export const BLOCKS = ['const-block', 'function-body'] as const;
export const MACRO_STYLES = [
  'type-argument',
  'repetition',
  'recursion',
  'item-list',
  'macro-made',
  'exported',
] as const;

export interface Impl extends ItemBase {
  readonly kind: 'impl';
  /** `Trait<…> for {U}`, or only a hole for an inherent impl. The impl declares whichever parameters it mentions. */
  readonly header: Term;
  readonly isUnsafe: boolean;
  /** Each is `{U}: Trait<…>`. */
  readonly bounds: readonly Term[];
  readonly boundsInline: boolean;
  readonly maybeUnsized: readonly string[];
  /** `%0` in a member's form is the header's first part. */
  readonly members: readonly { readonly term: Term; readonly gate: Gate }[];
  readonly gate: Gate;
  readonly wrapper: (typeof BLOCKS)[number] | (typeof MACRO_STYLES)[number] | null;
}

export type Definition = DataType | Trait | Alias;
export type Item = Definition | Impl;

export interface Crate {
  readonly name: 'up' | 'local';
  readonly modules: readonly Module[];
  readonly items: readonly Item[];
  /** As in a manifest. */
  readonly features: Readonly<Record<string, readonly string[]>>;
}

export interface Program {
  readonly upstream: Crate;
  readonly local: Crate;
}

export function termsOf(item: Item): Term[] {
  switch (item.kind) {
    case 'struct':
    case 'enum':
    case 'union':
      return [...item.fields];
    case 'trait':
      return item.supertrait ? [item.supertrait] : [];
    case 'alias':
      return item.variant ? [item.target, item.variant.target] : [item.target];
    case 'impl':
      return [item.header, ...item.bounds, ...item.members.map((member) => member.term)];
  }
}

/** What `requested` turns on, sorted, with `up/…` for a feature of the upstream crate. */
export function enabledFeatures(crate: Crate, requested: readonly string[]): string[] {
  const enabled = new Set(requested);
  for (const feature of enabled) for (const implied of crate.features[feature] ?? []) enabled.add(implied);
  enabled.delete('default');
  return [...enabled].sort();
}

/** Every distinct outcome of `--features`. */
export function featureSets(crate: Crate): string[][] {
  const subsets = Object.keys(crate.features).reduce<string[][]>(
    (found, feature) => [...found, ...found.map((subset) => [...subset, feature])],
    [[]],
  );
  const sets = subsets.map((subset) => enabledFeatures(crate, subset));
  return [...new Map(sets.map((set) => [set.join(), set])).values()];
}
