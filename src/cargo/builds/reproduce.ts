// Picks the simplest build that has a fault, and writes the `cargo check` command for it.
import { cached } from '../../base/collections.js';
import { allOf, and, isSet, NEVER, not, type Condition } from '../../cfg/condition.js';
import { onTriple, platformsOf, triplesIn } from '../../cfg/platforms.js';
import type { CfgOption } from '../../cfg/predicate.js';
import { cheapestSolution, forSome, substitute, variablesOf } from '../../cfg/transform.js';
import type { CargoConfig } from '../config/config.js';
import { featureWeight } from '../features/feature-table.js';
import { selectionsOf } from '../features/selections.js';
import { checkedTriples, platformKeyCondition } from '../features/target-cfg.js';
import { DEBUG_ASSERTIONS, isOfKind, meaningOf } from '../features/variables.js';
import { localEntry } from '../lockfile/lockfile.js';
import type { Package, Target, Workspace } from '../model.js';
import { externalOption, isCodegenOption, maySetItself } from './judge.js';

/** One build, as a command line chooses it. */
export interface Invocation {
  readonly triple: string;
  /** Undefined for the default features. */
  readonly features: readonly string[] | undefined;
  /** A package is the member that `-p` names. */
  readonly selection: Package | 'workspace' | 'default members';
  /** Whether the crate is compiled for the machine that builds it, whatever `--target` says. */
  readonly runsOnHost: boolean;
  readonly hasDevDependencies: boolean;
  readonly isUnitTest: boolean;
  readonly isRelease: boolean;
  readonly flags: readonly CfgOption[];
  /** The cfgs that must be unset, though no command can keep a build script or the configuration from setting them. */
  readonly mustBeUnset: readonly CfgOption[];
}

export const USUAL_TRIPLE = 'x86_64-unknown-linux-gnu';

/** A build needs a costlier choice only if no number of cheaper ones will do. */
const COSTS = {
  feature: 1,
  'selected dependent': 1e2,
  'dev-dependencies': 1e3,
  'unit tests': 1e3,
  'debug assertions': 3e3,
  'whole workspace': 1e4,
  'default members': 2e4,
  flag: 1e5,
};

function simplestTriple(failing: Condition, preferred: readonly string[]): string {
  const triples = triplesIn(platformsOf(failing));
  const likeUsual = (triple: string): number =>
    Number(triple.startsWith('x86_64-')) * 2 + Number(triple.includes('-linux-'));
  return (
    preferred.find((triple) => triples.includes(triple)) ??
    triples.sort((a, b) => likeUsual(b) - likeUsual(a))[0] ??
    USUAL_TRIPLE
  );
}

/** The simplest build in `failing`, which is over build variables. */
export function simplestInvocation(workspace: Workspace, target: Target, failing: Condition): Invocation {
  const pkg = target.package;
  const selections = selectionsOf(workspace, target);
  const { runsOnHost } = selections;
  const memberNamed = (name: string): Package | undefined => selections.members().find((it) => it.name === name);
  const usual = runsOnHost ? [USUAL_TRIPLE] : [...pkg.settings.configuredTargets, USUAL_TRIPLE];
  const triple = simplestTriple(failing, [...usual, ...checkedTriples(pkg.settings)]);
  // From here on, the variable for debug assertions stands for `--release`, so that unset is the default for all.
  const builds = substitute(forSome(onTriple(failing, triple), isOfKind('unknown')), (variable) =>
    isSet(variable) === DEBUG_ASSERTIONS ? not(DEBUG_ASSERTIONS) : undefined,
  );
  const featureOf = (variable: number): string | undefined => {
    const meaning = meaningOf(variable);
    return meaning.kind === 'requested' ? meaning.feature : undefined;
  };
  const costs = new Map<number, number>();
  const names = selections
    .members()
    .flatMap((member) => [...member.features.keys()])
    .sort();
  const costOf = (variable: number): number =>
    cached(costs, variable, () => {
      const meaning = meaningOf(variable);
      if (meaning.kind !== 'requested') return (COSTS as Partial<Record<string, number>>)[meaning.kind] ?? COSTS.flag;
      // A name that only the other tree has cannot be asked for.
      const member = memberNamed(meaning.packageName);
      if (!member?.features.has(meaning.feature)) return COSTS.flag * 1e3;
      return COSTS.feature + featureWeight(member, meaning.feature) / 1e4 + names.indexOf(meaning.feature) / 1e9;
    });
  const total = (solution: readonly number[]): number =>
    solution.reduce((sum, variable) => (featureOf(variable) === undefined ? sum + costOf(variable) : sum), 0);

  const defaults = variablesOf(builds)
    .filter((variable) => featureOf(variable) !== undefined)
    .map((variable) => (featureOf(variable) === 'default' ? isSet(variable) : not(isSet(variable))));
  const withDefaults = and(builds, allOf(defaults));
  const cheapest = cheapestSolution(builds, costOf);
  const plain = withDefaults === NEVER ? undefined : cheapestSolution(withDefaults, costOf);
  const usesDefaults = plain !== undefined && total(plain) <= total(cheapest);
  const solution = usesDefaults ? plain : cheapest;

  const has = (kind: Parameters<typeof isOfKind>[0]): boolean => solution.some(isOfKind(kind));
  const dependents = solution.map(meaningOf).flatMap((it) => (it.kind === 'selected dependent' ? it.packageName : []));
  const member =
    selections.members().findLast(({ name }) => dependents.includes(name)) ?? selections.members()[0] ?? pkg;
  return {
    triple,
    features: usesDefaults ? undefined : solution.flatMap((variable) => featureOf(variable) ?? []).sort(),
    selection: has('whole workspace') ? 'workspace' : has('default members') ? 'default members' : member,
    runsOnHost,
    hasDevDependencies: has('dev-dependencies'),
    isUnitTest: has('unit tests'),
    isRelease: has('debug assertions'),
    flags: solution.flatMap((variable) => externalOption(variable) ?? []),
    mustBeUnset: variablesOf(builds)
      .filter((variable) => maySetItself(workspace, target, variable) && and(builds, isSet(variable)) === NEVER)
      .flatMap((variable) => externalOption(variable) ?? []),
  };
}

function shellWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

/** An option and its value, which must not be taken for another option. */
function option(name: string, value: string): string[] {
  return value.startsWith('-') ? [`${name}=${value}`] : [name, value];
}

/** What `-p` takes for the package. Undefined if another that the workspace uses may have its name and version. */
function specOf(workspace: Workspace, pkg: Package): string | undefined {
  const lockfile = workspace.writtenLockfile();
  const own = localEntry(lockfile, pkg.name, pkg.version);
  const locked = (lockfile.get(pkg.name) ?? []).filter((entry) => entry !== own);
  const hasUnlockedNamesake = workspace.members.some((member) =>
    member.dependencies.some(
      (it) => it.packageName === pkg.name && it.inRepository() !== pkg && !it.locked()?.isPinned,
    ),
  );
  if (hasUnlockedNamesake || locked.some((entry) => entry.version === pkg.version)) return undefined;
  return locked.length > 0 ? `${pkg.name}@${pkg.version}` : pkg.name;
}

function manifestWords(path: string): string[] {
  return path === 'Cargo.toml' ? [] : option('--manifest-path', path);
}

function packageWords(workspace: Workspace, build: Invocation): string[] {
  const { selection: pkg } = build;
  if (pkg === 'workspace') return [...manifestWords(workspace.manifestPath), '--workspace'];
  if (pkg === 'default members') return manifestWords(workspace.manifestPath);
  const spec = specOf(workspace, pkg);
  // Under resolver 1, feature options apply to the workspace's root package whatever `-p` says.
  const hasRootPackage = workspace.members.some((member) => member.manifestPath === workspace.manifestPath);
  const needsOwnManifest = spec === undefined || (workspace.resolver === 1 && hasRootPackage);
  const words = manifestWords(needsOwnManifest ? pkg.manifestPath : workspace.manifestPath);
  if (spec !== undefined) words.push(...option('-p', spec));
  if (build.features) words.push('--no-default-features');
  if (build.features?.length) words.push(...option('--features', build.features.join(',')));
  return words;
}

function targetWords({ kind, name }: Target, build: Invocation): string[] {
  const isAlwaysDev = kind === 'test' || kind === 'bench' || kind === 'example';
  if (build.hasDevDependencies && !build.isUnitTest && !isAlwaysDev) return ['--all-targets'];
  if (kind === 'build') return [];
  if (kind === 'lib') return build.isUnitTest ? ['--lib'] : [];
  return option(`--${kind}`, name);
}

function profileWords({ debugAssertions }: CargoConfig, { isUnitTest, isRelease }: Invocation): string[] {
  const profile = isUnitTest ? 'test' : isRelease ? 'release' : 'dev';
  const words = { dev: [], release: ['--release'], test: ['--profile', 'test'] }[profile];
  const byDefault = profile !== 'release' && (debugAssertions.get('dev') ?? true);
  const hasAssertions = debugAssertions.get(profile) ?? byDefault;
  return hasAssertions === isRelease
    ? [...words, '--config', `profile.${profile}.debug-assertions=${!isRelease}`]
    : words;
}

function rustflagsFor(cfg: CfgOption): string[] {
  const { name, value } = cfg;
  if (isCodegenOption(cfg)) return ['-C', name === 'panic' ? `panic=${value}` : `target-feature=+${value}`];
  return ['--cfg', value === undefined ? name : `${name}=${JSON.stringify(value)}`];
}

/** A setting that adds the build's flags to those that the configuration gives its platform. */
function flagsSetting({ buildFlags, platformFlags, hasFlagsInOneString }: CargoConfig, build: Invocation): string {
  const added = build.flags.map(rustflagsFor).sort().flat();
  const forPlatforms = (flags: readonly string[]): string => `target."cfg(all())".rustflags=${JSON.stringify(flags)}`;
  // Flags for a platform replace those of `build.rustflags`.
  const hasOwnFlags = [...platformFlags.keys()].some(
    (key) => onTriple(platformKeyCondition(key), build.triple) !== NEVER,
  );
  if (hasOwnFlags) return forPlatforms(added);
  return hasFlagsInOneString
    ? forPlatforms([...buildFlags.words, ...added])
    : `build.rustflags=${JSON.stringify(added)}`;
}

/** A command that runs the build from the repository's root. */
export function commandFor(workspace: Workspace, target: Target, build: Invocation): string {
  const config = workspace.config();
  const words = [
    'cargo',
    'check',
    ...packageWords(workspace, build),
    // Cargo finds configuration from the current folder, not from the manifest's.
    ...config.filesBelowRoot.flatMap((file) => option('--config', file)),
    ...targetWords(target, build),
    ...profileWords(config, build),
  ];
  // With `--target`, Cargo keeps compiler flags from the crates that run during the build.
  const needsHostFlags = build.runsOnHost && build.flags.length > 0;
  if ((build.triple !== USUAL_TRIPLE || config.defaultTargets.length > 0) && !needsHostFlags)
    words.push('--target', build.triple);
  if (build.flags.length > 0) words.push('--config', flagsSetting(config, build));
  return words.map(shellWord).join(' ');
}
