// How Cargo names the places that packages come from.

export const DEFAULT_REGISTRY = 'crates-io';

/** The default registry in every lockfile, whichever protocol or mirror serves it. It is a name, and is never contacted. */
export const DEFAULT_SOURCE = 'registry+https://github.com/rust-lang/crates.io-index';

/** A lockfile's `source` for the registry with this index. */
export function registrySource(index: string): string {
  return index.startsWith('sparse+') ? index : `registry+${index}`;
}

/** Equal for the spellings of one git repository or index, with or without a protocol's prefix, a branch or a commit. */
export function canonicalUrl(url: string): string {
  return url.toLowerCase().replace(/^(?:git|registry|sparse)\+|(?:\.git)?\/?(?:[?#].*)?$/g, '');
}
