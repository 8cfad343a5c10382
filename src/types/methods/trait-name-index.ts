import { cached } from '../../base/collections.js';
import type { Package, Target } from '../../cargo/model.js';
import { externsOf, libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import { contentsOf, type View } from '../../resolve/crates/contents.js';
import { likelyFilesOf, textOf } from '../../resolve/crates/texts.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { StdData } from '../../resolve/sysroot/std-data.js';
import type { TypePath } from '../../syntax/body/call-search.js';
import type { Generics, Path } from '../../syntax/item-tree/item-tree.js';
import { skipBraces } from '../../syntax/lexer/characters.js';
import { traitBounds } from '../lower/bounds.js';
import { supertraitPaths } from '../lower/projections.js';

// Reading every import of every module would mean parsing every dependency. The text of the libraries nearby says which
// names are worth it. A name that it misses costs a finding; no proof rests on it.

export interface TraitNameIndex {
  /** The packages of the repository that the crate is built on, and the dependencies that the change updates. */
  readonly packages: ReadonlySet<string>;
  /** What those and std call their traits. */
  readonly traitNames: ReadonlySet<string>;
  /** The names that a generic type has in two inherent impls, such as those of `Pool<A>` and `Pool<B>`. */
  readonly twins: readonly TypePath[];
}

interface Summary {
  readonly traitNames: readonly string[];
  readonly twins: readonly TypePath[];
}

const TRAIT = /\btrait (\w+)/g;
const GENERIC_INHERENT_IMPL = /\nimpl(?:<[^{]*?>)?\s+(\w+)<((?:(?! for )[^{])*)\{/g;
const PUBLIC_MEMBER = /\bpub (?:\w+ )*?(?:fn|const) (\w+)\s*[(<:]/g;

const summaries = new WeakMap<Target, Summary>();
const stdNames = new WeakMap<StdData, readonly string[]>();
const byPackages = new WeakMap<ReadonlySet<Package>, TraitNameIndex>();
const byCrate = new WeakMap<Crate, TraitNameIndex>();
const ownNames = new WeakMap<Crate, ReadonlySet<string | undefined>>();

function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match) => match[1] ?? '');
}

function summaryOf(library: Target): Summary {
  return cached(summaries, library, () => {
    const texts = likelyFilesOf(library).map((path) => textOf(library.package.files, path));
    const firstHeaders = new Map<string, string>();
    const twins: TypePath[] = [];
    for (const text of texts) {
      for (const { 0: header, 1: type = '', index } of text.matchAll(GENERIC_INHERENT_IMPL)) {
        const open = index + header.length - 1;
        for (const name of captures(text.slice(open, skipBraces(text, open, text.length)), PUBLIC_MEMBER)) {
          if (cached(firstHeaders, `${type} ${name}`, () => header) !== header) twins.push({ type, name });
        }
      }
    }
    return { traitNames: texts.flatMap((text) => captures(text, TRAIT)), twins };
  });
}

function nearbyAmong(packages: readonly Package[], std: StdData): TraitNameIndex {
  const libraries = packages.flatMap((pkg) => libraryOf(pkg) ?? []).filter(({ isProcMacro }) => !isProcMacro);
  const found = libraries.map(summaryOf);
  const ofStd = cached(stdNames, std, () => Object.values(std.modules).flatMap((text) => captures(text, TRAIT)));
  return {
    packages: new Set(packages.map(({ name }) => name)),
    traitNames: new Set([...ofStd, ...found.flatMap(({ traitNames }) => traitNames)]),
    twins: found.flatMap(({ twins }) => twins),
  };
}

export function traitNameIndexOf(crate: Crate): TraitNameIndex {
  return cached(byCrate, crate, () => {
    const { target, analysis } = crate;
    if (!target) return nearbyAmong([], analysis.stdData());
    const updated = externsOf(target).flatMap((extern) => {
      const dependency = analysis.watched.has(extern.packageName) ? extern.resolve() : undefined;
      return dependency?.kind === 'read' ? dependency.package : [];
    });
    const below = packagesBelow(target);
    const find = (): TraitNameIndex => nearbyAmong([target.package, ...below, ...updated], analysis.stdData());
    return updated.length > 0 ? find() : cached(byPackages, below, find);
  });
}

export function boundPaths({ predicates }: Generics): Path[] {
  return predicates.flatMap(({ bounds }) => traitBounds(bounds).map(({ path }) => path));
}

/** The traits that the crate declares, implements or builds on. */
function ownTraitNames(crate: Crate): ReadonlySet<string | undefined> {
  return cached(ownNames, crate, () => {
    const { traits, impls } = contentsOf(crate, 'own');
    const written = impls.filter(({ derivedFrom }) => !derivedFrom);
    const paths = [
      ...traits.flatMap(supertraitPaths),
      ...written.flatMap(({ item }) => [...(item.trait ? [item.trait] : []), ...boundPaths(item.generics)]),
    ];
    return new Set([...traits.map(({ item }) => item.name), ...paths.map(({ segments }) => segments.at(-1)?.name)]);
  });
}

export function isLikelyTrait(crate: Crate, view: View, word: string): boolean {
  return traitNameIndexOf(crate).traitNames.has(word) || (view === 'own' && ownTraitNames(crate).has(word));
}
