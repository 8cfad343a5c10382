// Which names are likely to be traits. Resolving every import of every module would mean parsing every dependency, so a
// search of the text of std and of the repository's libraries says which imports are worth it. A name that it misses
// can cost a finding (see docs/limits.md), but no proof rests on it.
import { Query } from '../../base/caches.js';
import { cached, groupBy } from '../../base/collections.js';
import type { Package, Target } from '../../cargo/model.js';
import { externsOf, libraryOf } from '../../cargo/workspace/externs.js';
import { packagesBelow } from '../../cargo/workspace/packages-below.js';
import type { Analysis } from '../../resolve/analysis.js';
import { contentsOf, type View } from '../../resolve/crates/contents.js';
import { isTooLargeToSearch, likelyFilesOf, textOf } from '../../resolve/crates/texts.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { StdData } from '../../resolve/sysroot/std-data.js';
import type { TypePath } from '../../syntax/body/call-search.js';
import type { Generics, Path } from '../../syntax/item-tree/item-tree.js';
import { skipBraces } from '../../syntax/lexer/characters.js';
import { traitBounds } from '../lower/bounds.js';
import { supertraitPaths } from '../lower/projections.js';

export interface TraitNameIndex {
  /** The packages of the repository that the crate is built on, and the dependencies that the change updates. */
  readonly packages: ReadonlySet<string>;
  /** What those and std call their traits. */
  readonly traitNames: ReadonlySet<string>;
  /** The names that a generic type has in two inherent impls, such as those of `Pool<A>` and `Pool<B>`. */
  readonly repeatedItems: readonly TypePath[];
}

type Rename = readonly [from: string, to: string];

interface Summary {
  readonly renames: readonly Rename[];
  readonly traitNames: readonly string[];
  readonly repeatedItems: readonly TypePath[];
}

const TRAIT = /\btrait\s+(?:r#)?([^\s:<{=;]+)/g;
/** `Old as New` in an import. */
const RENAME = /\sas\s(?<=(\w+)\s+as\s)\s*(\w+)\s*[,;}]/g;
const GENERIC_INHERENT_IMPL = /\nimpl(?:<[^{]*?>)?\s+(\w+)<((?:(?! for )[^{])*)\{/g;
const PUBLIC_MEMBER = /\bpub (?:\w+ )*?(?:fn|const) (\w+)\s*[(<:]/g;

const SUMMARY = new Query<Target, Summary>();
const STD_TRAIT_NAMES = new Query<StdData, readonly string[]>();
const INDEX_OF_PACKAGES = new Query<ReadonlySet<Package>, TraitNameIndex>();
const INDEX_OF_CRATE = new Query<Crate, TraitNameIndex>();
const OWN_TRAIT_NAMES = new Query<Crate, ReadonlySet<string | undefined>>();

function captures(text: string, pattern: RegExp): string[] {
  return Array.from(text.matchAll(pattern), (match) => match[1] ?? '');
}

function summaryOf({ caches }: Analysis, library: Target): Summary {
  return caches.get(SUMMARY, library, () => {
    const texts = (isTooLargeToSearch(library) ? [] : likelyFilesOf(library)).map((path) =>
      textOf(library.package.files, path),
    );
    const firstHeaders = new Map<string, string>();
    const repeatedItems: TypePath[] = [];
    for (const text of texts) {
      for (const { 0: header, 1: type = '', index } of text.matchAll(GENERIC_INHERENT_IMPL)) {
        const open = index + header.length - 1;
        for (const name of captures(text.slice(open, skipBraces(text, open, text.length)), PUBLIC_MEMBER)) {
          if (cached(firstHeaders, `${type} ${name}`, () => header) !== header) repeatedItems.push({ type, name });
        }
      }
    }
    const renames = texts.flatMap((text) =>
      Array.from(text.matchAll(RENAME), ([, from = '', to = '']): Rename => [from, to]),
    );
    return { renames, traitNames: texts.flatMap((text) => captures(text, TRAIT)), repeatedItems };
  });
}

function addRenamed(names: Set<string | undefined>, renames: readonly Rename[]): void {
  const byName = groupBy(renames, ([from]) => from);
  for (const name of names) for (const [, to] of byName.get(name ?? '') ?? []) names.add(to);
}

function indexPackages(packages: readonly Package[], analysis: Analysis): TraitNameIndex {
  const std = analysis.stdData();
  const libraries = packages.flatMap((pkg) => libraryOf(pkg) ?? []).filter(({ isProcMacro }) => !isProcMacro);
  const found = libraries.map((library) => summaryOf(analysis, library));
  const ofStd = analysis.caches.get(STD_TRAIT_NAMES, std, () =>
    Object.values(std.modules).flatMap((text) => captures(text, TRAIT)),
  );
  const traitNames = new Set([...ofStd, ...found.flatMap((summary) => summary.traitNames)]);
  addRenamed(
    traitNames,
    found.flatMap(({ renames }) => renames),
  );
  return {
    packages: new Set(packages.map(({ name }) => name)),
    traitNames,
    repeatedItems: found.flatMap(({ repeatedItems }) => repeatedItems),
  };
}

export function traitNameIndexOf(crate: Crate): TraitNameIndex {
  return crate.caches.get(INDEX_OF_CRATE, crate, () => {
    const { target, analysis } = crate;
    if (!target) return indexPackages([], analysis);
    const updated = externsOf(target).flatMap((extern) => {
      const dependency = analysis.watched.has(extern.packageName) ? extern.resolve() : undefined;
      return dependency?.kind === 'read' ? dependency.package : [];
    });
    const below = packagesBelow(target);
    const find = (): TraitNameIndex => indexPackages([target.package, ...below, ...updated], analysis);
    return updated.length > 0 ? find() : analysis.caches.get(INDEX_OF_PACKAGES, below, find);
  });
}

export function boundPaths({ predicates }: Generics): Path[] {
  return predicates.flatMap(({ bounds }) => traitBounds(bounds).map(({ path }) => path));
}

/** The traits that the crate declares, implements or builds on. */
function ownTraitNames(crate: Crate): ReadonlySet<string | undefined> {
  return crate.caches.get(OWN_TRAIT_NAMES, crate, () => {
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
