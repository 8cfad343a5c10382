// Finds the model of a macro from its package, path and release. A macro that is reached through a facade whose source
// is absent is followed to the package that defines it, by the lockfile or else by what the facade requires.
import { append, cached, once } from '../../base/collections.js';
import { isRegistrySource, type LockEntry } from '../../cargo/lockfile/lockfile.js';
import { leastVersion, meetsRequirement } from '../../cargo/lockfile/requirement.js';
import type { Package, PackageRelease } from '../../cargo/model.js';
import { lex } from '../../syntax/lexer/lexer.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { crateNameOf, type Facade, type MacroModel, type PackageModel } from './model.js';

export interface FoundModel {
  readonly owner: PackageModel;
  readonly name: string;
  readonly macro: MacroModel;
  /** The release of `owner`. Without a lockfile, one of each kind that the requirement allows. */
  readonly versions: readonly string[];
  /** Empty if the macro was reached in its own package. */
  readonly facades: readonly Facade[];
}

export type ModelSearch =
  | { readonly kind: 'found'; readonly model: FoundModel }
  | { readonly kind: 'no model' | 'not published' | 'other release' };

function isAmong(version: string, requirements: readonly string[]): boolean {
  return requirements.some((requirement) => meetsRequirement(version, requirement));
}

/** One version from each stretch of `ranges` that every requirement allows. Empty if there is none. */
function versionsWithin(
  ranges: readonly string[],
  requirements: readonly (string | undefined)[],
  landmarks: readonly string[],
): string[] {
  const starts = [...ranges, ...requirements].flatMap((requirement) => leastVersion(requirement) ?? []);
  return [...new Set([...starts, ...landmarks])].filter(
    (version) => isAmong(version, ranges) && requirements.every((each) => meetsRequirement(version, each)),
  );
}

function requirementOf({ version, requirement }: PackageRelease): string | undefined {
  return version === undefined ? requirement : `=${version}`;
}

/** The nearest package of that name among those that `entry` is built on. */
function lockedBelow(entry: LockEntry, name: string): LockEntry | undefined {
  const reached = new Set([entry]);
  for (const next of reached) {
    if (next.name === name) return next;
    for (const dependency of next.dependencies()) reached.add(dependency);
  }
  return undefined;
}

export class MacroModels {
  private readonly lexed = new Map<string, readonly Token[]>();

  constructor(readonly all: () => readonly PackageModel[]) {}

  private readonly byPackage = once(() => {
    const owners = new Map<string, PackageModel[]>();
    for (const owner of this.all()) {
      const names = [owner.package, ...owner.facades.map((facade) => facade.package)];
      for (const name of new Set(names.map(crateNameOf))) append(owners, name, owner);
    }
    return owners;
  });

  /** `path` starts at the package's root. */
  find(release: PackageRelease, path: readonly string[]): ModelSearch {
    const searches = (this.byPackage().get(crateNameOf(release.name)) ?? [])
      .map((owner) => findIn(owner, release, path.join('::')))
      .filter(({ kind }) => kind !== 'no model');
    return searches.find(({ kind }) => kind === 'found') ?? searches[0] ?? { kind: 'no model' };
  }

  /** Whether a model says that the files which this package's build script writes hold no impl. */
  generatesNoImpl(pkg: Package): boolean {
    const { name, version, origin } = pkg;
    const locked = pkg.locked();
    if (origin !== 'external' || (locked && !isRegistrySource(locked.source))) return false;
    return this.all().some(
      ({ generatesNoImpl: known }) => Object.hasOwn(known, name) && meetsRequirement(version, known[name]),
    );
  }

  tokensOf(template: string): readonly Token[] {
    return cached(this.lexed, template, () => lexTemplate(template));
  }
}

export function lexTemplate(text: string): readonly Token[] {
  const { tokens, damage } = lex({ path: '', text }, false);
  if (damage.length > 0) throw new Error(`a bracket is not closed in the template: ${text}`);
  return tokens;
}

function findIn(owner: PackageModel, release: PackageRelease, path: string): ModelSearch {
  const isNamed = (name: string): boolean => crateNameOf(name) === crateNameOf(release.name);
  const exporting = owner.facades.filter((facade) => isNamed(facade.package) && Object.hasOwn(facade.macros, path));
  const name = exporting.length === 0 && isNamed(owner.package) ? path : exporting[0]?.macros[path];
  if (name === undefined || !Object.hasOwn(owner.macros, name)) return { kind: 'no model' };
  if (!release.isFromRegistry) return { kind: 'not published' };
  const macro = owner.macros[name] as MacroModel;
  const asked = requirementOf(release);
  const facades = exporting.filter(({ releases }) => versionsWithin(releases, [asked], []).length > 0);
  const locked = facades.length > 0 && release.locked ? lockedBelow(release.locked, owner.package) : undefined;
  if (locked && !isRegistrySource(locked.source)) return { kind: 'not published' };
  const requirements =
    exporting.length === 0
      ? [asked]
      : facades.map(({ requires }) => (locked ? `=${locked.version}` : requires === '=' ? asked : requires));
  const versions = [...new Set(requirements.flatMap((each) => versionsWithin(macro.releases, [each], owner.tried)))];
  if (versions.length === 0) return { kind: 'other release' };
  return { kind: 'found', model: { owner, name, macro, versions, facades } };
}
