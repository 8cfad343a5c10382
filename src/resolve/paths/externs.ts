// The crates that a crate can name: its dependencies, the sysroot, and what `extern crate` adds to the extern prelude.
import { Query } from '../../base/caches.js';
import { cached, groupBy } from '../../base/collections.js';
import { releaseOf, unlistedRelease } from '../../cargo/lockfile/release.js';
import type { Extern, Package, PackageRelease } from '../../cargo/model.js';
import { externByLibName, externsOf, libraryOf, repositoryDependencies } from '../../cargo/workspace/externs.js';
import { ALWAYS, anyOf, not, type Condition } from '../../cfg/condition.js';
import type { ModelSearch } from '../../expand/proc-macros/catalog.js';
import { whenAttribute } from '../attributes/active-attributes.js';
import { possibleRewrite } from '../attributes/inert-attributes.js';
import { addWhereMissing, localUnknown, narrowed, privacyOf, publicBinding } from '../def-map/bindings.js';
import type { Crate } from '../def-map/crate.js';
import type { NameBinding, Declared, Res, Unknown, UnknownPackage } from '../def-map/model.js';
import { onlyStrictly, presumed } from '../def-map/readings.js';
import { STD_NAMES } from '../sysroot/std-data.js';
import { procMacroExportsOf } from './proc-macro-exports.js';

const EXTERNS_BY_NAME = new Query<Crate, Map<string, Extern[]>>();
const ROOTS = new Query<Extern, Res>();

export function externsNamed(crate: Crate, name: string): readonly Extern[] {
  const { target } = crate;
  return target
    ? (crate.caches.get(EXTERNS_BY_NAME, crate, () => groupBy(externsOf(target), (extern) => extern.name)).get(name) ??
        [])
    : [];
}

export function rootOfExtern(crate: Crate, extern: Extern): Res {
  return crate.caches.get(ROOTS, extern, () => {
    const dependency = extern.resolve();
    const { packageName: name } = extern;
    if (dependency.kind === 'unknown') {
      if (dependency.isFetchable) crate.analysis.unfetched.add(name);
      return unknownRoot(crate, dependency.id, dependency.release, `the source of \`${name}\` is not available`);
    }
    const source = dependency.package;
    const unread = (reason: string): Unknown => unknownRoot(crate, source.id, releaseOf(source), reason, source);
    const library = libraryOf(dependency.package);
    if (!library) return unread(`\`${name}\` has no library`);
    if (library.isProcMacro) return unread(`it is a procedural macro of \`${name}\``);
    if (leadsBackTo(crate, dependency.package)) return unread(`\`${name}\` uses a second copy of this crate`);
    return crate.analysis.crateOf(library).root;
  });
}

/** A library's unit tests can have a dev-dependency that depends on the library, which is then compiled twice. */
function leadsBackTo({ target, isInRepository }: Crate, dependency: Package): boolean {
  if (target?.kind !== 'lib' || !isInRepository || dependency.origin !== 'repository') return false;
  return dependency === target.package || repositoryDependencies(dependency).has(target.package);
}

function unknownRoot(
  { analysis }: Crate,
  id: string,
  release: PackageRelease,
  reason: string,
  source?: Package,
): Unknown {
  const searches = new Map<string, ModelSearch>();
  const library = source && libraryOf(source);
  const owner: UnknownPackage = {
    name: release.name,
    hasOnlyMacros: !!library?.isProcMacro,
    release,
    source,
    modelAt: (path) => cached(searches, path.join('::'), () => analysis.macroModels.find(release, path)),
    exports: () => (library?.isProcMacro ? procMacroExportsOf(analysis.crateOf(library)) : undefined),
  };
  return { kind: 'unknown', key: id, path: [], reason, isForeign: true, package: owner };
}

function dependenciesNamed(crate: Crate, name: string): NameBinding[] {
  const found: NameBinding[] = [];
  addWhereMissing(
    found,
    externsNamed(crate, name).map((extern) => publicBinding(rootOfExtern(crate, extern), extern.when)),
  );
  return found;
}

function sysrootCrate(crate: Crate, name: string): NameBinding[] {
  const std = STD_NAMES.find((candidate) => candidate === name);
  if (std) return [publicBinding(crate.analysis.std(std).root, ALWAYS)];
  if (name !== 'proc_macro' && name !== 'test') return [];
  return [
    publicBinding(
      unknownRoot(
        crate,
        `sysroot ${name}`,
        unlistedRelease(name),
        `the crate \`${name}\` is not in the standard library's data`,
      ),
      ALWAYS,
    ),
  ];
}

/** A dependency whose library is not named after its package. Finding one means reading every manifest. */
export function lookupRenamedLibrary(crate: Crate, name: string): NameBinding[] {
  const extern = crate.target && externByLibName(crate.target, name);
  return extern ? [publicBinding(rootOfExtern(crate, extern), extern.when)] : [];
}

export function resolveExternCrate({ item, scope, when }: Declared<'extern-crate'>): NameBinding[] {
  const { crate } = scope;
  const reason = `the crate \`${item.crate}\` is not among the dependencies`;
  const found = [
    () => (item.crate === 'self' ? [publicBinding(crate.root, ALWAYS)] : dependenciesNamed(crate, item.crate)),
    () => sysrootCrate(crate, item.crate),
    () => lookupRenamedLibrary(crate, item.crate),
    () => [publicBinding(unknownRoot(crate, `extern ${item.crate}`, unlistedRelease(item.crate), reason), ALWAYS)],
  ].reduce<NameBinding[]>((bindings, next) => (bindings.length > 0 ? bindings : next()), []);
  const privateTo = privacyOf(item.visibility, scope);
  return narrowed(found, when).map((binding) => ({
    ...binding,
    privateTo,
    provenance: { span: item.span, rest: undefined },
  }));
}

/** The builds in which the extern prelude certainly has the name. No dependency is read for this. */
export function whenInExternPrelude(crate: Crate, name: string): Condition {
  if (name === 'core') return ALWAYS;
  const declared = [...(crate.root.externCrates.get(name) ?? []), ...externsNamed(crate, name)].map(({ when }) => when);
  return anyOf(name === 'std' ? [...declared, not(whenAttribute(crate.attributes, 'no_std'))] : declared);
}

/** The crates that can be named in any module. */
export function lookupExternPrelude(crate: Crate, name: string): NameBinding[] {
  if (crate.isStd) return sysrootCrate(crate, name);
  const found = (crate.root.externCrates.get(name) ?? []).flatMap((declared) => {
    const bindings = resolveExternCrate(declared);
    const doubt = possibleRewrite(declared);
    if (!doubt) return bindings;
    const rewritten = publicBinding(localUnknown(crate.root, name, doubt.reason), onlyStrictly(doubt.when));
    return [...bindings.map((binding) => presumed(binding, doubt)), rewritten];
  });
  addWhereMissing(found, dependenciesNamed(crate, name));
  if (name === 'std' || name === 'core' || (name === 'proc_macro' && crate.target?.isProcMacro)) {
    addWhereMissing(found, sysrootCrate(crate, name));
  }
  return found;
}
