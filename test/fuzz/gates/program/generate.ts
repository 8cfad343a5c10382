// Programs of two crates. The library `up` has only right gates. `demo` forwards features to it, and has a few wrong ones.
import type { Random } from '../../../../scripts/support/random.js';
import { CRATES_IO, type Project } from '../../workspaces/program/packages.js';
import { addAdt, addFunction, addGuard, addMacro, addReexport, addTrait } from './definitions.js';
import { Draft, type Definitions, type Named } from './draft.js';
import { buildsWhere, featureSets, Gates, type Builds, type Features } from './gates.js';
import { addGenericImpl, addImpl } from './impls.js';
import { addImport, addUser } from './uses.js';

export interface Library {
  readonly text: string;
  readonly known: Definitions;
}

export interface Program {
  readonly library: Library;
  readonly features: Features;
  readonly isOptional: boolean;
  /** The library is a registry's crate, and no member. */
  readonly isPublished: boolean;
  readonly chunks: readonly string[];
}

export const LIBRARY_FEATURES: Features = { x: [], y: [] };

const LOCKFILE = `version = 4
[[package]]
name = "demo"
version = "1.0.0"
dependencies = ["up"]
[[package]]
name = "up"
version = "1.0.0"
source = "${CRATES_IO}"
`;

function write(draft: Draft, count: number): void {
  const steps = [
    [4, addAdt],
    [2, addTrait],
    [1.5, addFunction],
    [0.5, addMacro],
    [1, addReexport],
    [0.3, addGuard],
    [4, addImpl],
    [1, addGenericImpl],
    [4, addUser],
    [1, addImport],
  ] as const;
  for (let step = 0; step < count; step++)
    draft.random.weighted(...steps.map(([weight, add]) => [weight, () => add(draft)] as const));
}

export function generateLibrary(random: Random): Library {
  const gates = new Gates(LIBRARY_FEATURES, random, 0);
  const draft = new Draft(random, gates, { adts: [], traits: [], functions: [], macros: [] }, gates.all, 'u');
  write(draft, 16);
  return { text: `${draft.chunks.join('\n')}\n`, known: draft.known };
}

/** The library's features in one build of `demo`, or undefined if that build lacks the library. */
export function libraryFeatures(
  { features, isOptional }: Pick<Program, 'features' | 'isOptional'>,
  set: readonly string[],
): string[] | undefined {
  const entries = set.flatMap((name) => features[name] ?? []);
  if (isOptional && !entries.includes('dep:up')) return undefined;
  return Object.keys(LIBRARY_FEATURES).filter((name) => entries.some((entry) => entry.endsWith(`/${name}`)));
}

/** The library's definitions as `demo` names them, with its builds. */
function seenFrom(user: Pick<Program, 'features' | 'isOptional'>, known: Definitions): Definitions {
  const theirs = featureSets(LIBRARY_FEATURES).map(String);
  const indexes = featureSets(user.features).map((set) => theirs.indexOf(String(libraryFeatures(user, set))));
  const builds = (when: Builds): Builds => buildsWhere(indexes, (index) => index >= 0 && (when & (1 << index)) !== 0);
  const path = (name: string): string => name.replace('crate::', 'up::');
  const named = <T extends Named>(it: T): T => ({ ...it, name: path(it.name), when: builds(it.when) });
  return {
    adts: known.adts.map((adt) => ({
      ...named(adt),
      traits: new Map([...adt.traits].map(([trait, when]) => [path(trait), builds(when)])),
      parts: adt.parts.map(named),
      methods: adt.methods.map(named),
    })),
    traits: known.traits.map((trait) => ({
      ...named(trait),
      supertraits: trait.supertraits.map(path),
      whereUnsafe: builds(trait.whereUnsafe),
      items: trait.items.map((item) => ({ ...named(item), bound: item.bound && path(item.bound) })),
    })),
    functions: known.functions.map(named),
    macros: known.macros.map(named),
  };
}

export function generateProgram(random: Random, library: Library): Program {
  const names = ['a', 'b', 'c'].slice(0, random.pick([2, 2, 3]));
  const isOptional = random.chance(0.25);
  const features: Record<string, string[]> = Object.fromEntries(names.map((name) => [name, []]));
  const list = (entry: string): unknown => features[random.pick(names)]?.push(entry);
  if (isOptional) list('dep:up');
  for (const name of Object.keys(LIBRARY_FEATURES)) list(`up${isOptional ? '?' : ''}/${name}`);
  if (random.chance(0.35)) features[random.pick(names.slice(1))]?.push('a');

  const gates = new Gates(features, random, random.pick([0, 0.04, 0.08, 0.15]));
  const std = gates.free(gates.all, 0.15);
  const draft = new Draft(random, gates, seenFrom({ features, isOptional }, library.known), std.when, '');
  if (std.predicate !== undefined) draft.chunks.push(`#![cfg_attr(not(${std.predicate}), no_std)]`);
  write(draft, random.between(10, 24));
  return { library, features, isOptional, isPublished: random.chance(0.5), chunks: draft.chunks };
}

function manifest(name: string, features: Features, more = ''): string {
  const lines = Object.entries(features).map(([feature, list]) => `${feature} = ${JSON.stringify(list)}\n`);
  return `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "2021"\n[features]\n${lines.join('')}${more}`;
}

export function sourceOf({ chunks }: Program): string {
  return `${chunks.join('\n')}\n`;
}

export function projectOf(program: Program): Project {
  const { library, features, isOptional, isPublished } = program;
  const dependency = `up = { ${isPublished ? 'version = "1"' : 'path = "up"'}, optional = ${isOptional} }`;
  const own = {
    'Cargo.toml': manifest('demo', features, `[dependencies]\n${dependency}\n[workspace]\n`),
    'src/lib.rs': sourceOf(program),
  };
  const upManifest = manifest('up', LIBRARY_FEATURES);
  return isPublished
    ? {
        repository: { ...own, 'Cargo.lock': LOCKFILE },
        registry: { up: { 'Cargo.toml': upManifest, 'src/lib.rs': library.text } },
      }
    : { repository: { ...own, 'up/Cargo.toml': upManifest, 'up/src/lib.rs': library.text }, registry: {} };
}
