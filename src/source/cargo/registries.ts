// The registries that this machine's own Cargo configuration names. Nothing is downloaded from any other.
import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { parse } from 'smol-toml';
import * as v from 'valibot';
import type { ProcessEnv } from '../git/git.js';
import { canonicalUrl, DEFAULT_REGISTRY, DEFAULT_SOURCE, registrySource } from './source-ids.js';

export interface Registry {
  /** What `--registry` takes. */
  readonly name: string;
  /** As a lockfile spells it. */
  readonly source: string;
}

/** Of the two, Cargo reads only the first that exists. */
export const CONFIG_NAMES = ['config', 'config.toml'];

const CONFIG = v.object({
  include: v.optional(v.array(v.union([v.string(), v.object({ path: v.string() })])), []),
  registries: v.optional(v.record(v.string(), v.object({ index: v.optional(v.string()) })), {}),
});

/** Names and indexes, the one that wins last. Undefined if the file cannot be read. */
function indexesIn(file: string, seen: Set<string>): [string, string][] | undefined {
  if (seen.has(file)) return [];
  seen.add(file);
  try {
    const { include, registries } = v.parse(CONFIG, parse(readFileSync(file, 'utf8'), { integersAsBigInt: true }));
    const included = include.map((entry) => resolve(dirname(file), typeof entry === 'string' ? entry : entry.path));
    return [
      ...included.flatMap((path) => indexesIn(path, seen) ?? []),
      ...Object.entries(registries).flatMap(([name, { index }]): [string, string][] => (index ? [[name, index]] : [])),
    ];
  } catch {
    return undefined;
  }
}

/** An environment variable cannot tell `-` from `_`, nor the case of a name. */
function keyOf(name: string): string {
  return name.toUpperCase().replaceAll('-', '_');
}

export class Registries {
  private readonly byKey: ReadonlyMap<string, Registry>;

  constructor(home: string, env: ProcessEnv) {
    const inFiles = CONFIG_NAMES.map((name) => indexesIn(join(home, name), new Set())).find(Boolean) ?? [];
    const inEnvironment = Object.entries(env).flatMap(([variable, index]): [string, string][] => {
      const key = /^CARGO_REGISTRIES_(\w+)_INDEX$/.exec(variable)?.[1];
      const name = inFiles.find(([written]) => keyOf(written) === key)?.[0] ?? key?.toLowerCase();
      return name && index ? [[name, index]] : [];
    });
    const all = [...inFiles, ...inEnvironment].map(([name, index]) => ({ name, source: registrySource(index) }));
    this.byKey = new Map(
      [...all, { name: DEFAULT_REGISTRY, source: DEFAULT_SOURCE }].map((it) => [keyOf(it.name), it]),
    );
  }

  /** `registry` is a name or a lockfile's `source`. */
  find(registry: string): Registry | undefined {
    if (!registry.includes('://')) return this.byKey.get(keyOf(registry));
    if (registry === DEFAULT_SOURCE) return this.byKey.get(keyOf(DEFAULT_REGISTRY));
    if (registry.startsWith('git+')) return undefined;
    return [...this.byKey.values()].find(({ source }) => canonicalUrl(source) === canonicalUrl(registry));
  }
}
