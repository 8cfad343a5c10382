// The `[source]` and `[registries]` tables: which folder of the repository, if any, stands in for a registry or a git
// repository (the Cargo Book, "Source Replacement").
import { canonicalUrl, DEFAULT_REGISTRY, DEFAULT_SOURCE, registrySource } from '../../source/cargo/source-ids.js';
import { asString, at, entriesOf, isOutside, type Table } from '../manifest/toml.js';

export class SourceMap {
  constructor(private readonly config: Table) {}

  /** Every directory source in the repository, whether or not it replaces anything. */
  get directories(): string[] {
    return entriesOf(this.config.source)
      .flatMap(([, table]) => asString(at(table, 'directory')) ?? [])
      .filter((folder) => !isOutside(folder));
  }

  /** How a lockfile spells the registry that a manifest gives by name or by URL. */
  sourceOfRegistry(registry: string): string | undefined {
    if (registry === DEFAULT_REGISTRY) return DEFAULT_SOURCE;
    const index = registry.includes('://') ? registry : asString(at(this.config, 'registries', registry, 'index'));
    return index === undefined ? undefined : registrySource(index);
  }

  /** The folder from which Cargo takes the packages of a lockfile's `source`. */
  directoryFor(source: string): string | undefined {
    const tables = new Map(entriesOf(this.config.source));
    const isReplaced = ([, table]: [string, unknown]): boolean => {
      const url = asString(at(table, source.startsWith('git+') ? 'git' : 'registry'));
      return url !== undefined && canonicalUrl(url) === canonicalUrl(source);
    };
    const chain = new Set([source === DEFAULT_SOURCE ? DEFAULT_REGISTRY : [...tables].find(isReplaced)?.[0]]);
    for (const name of chain) {
      const table = name === undefined ? undefined : tables.get(name);
      const next = asString(at(table, 'replace-with'));
      const folder = asString(at(table, 'directory'));
      if (next !== undefined) chain.add(next);
      else if (folder !== undefined && !isOutside(folder)) return folder;
    }
    return undefined;
  }
}
