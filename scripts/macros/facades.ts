// Reads each series of a facade from its source, with the product's own resolver and without compiling it: which of
// the macros it re-exports and where, and whether the paths in the models name what the real expansions do.
import { groupBy } from '../../src/base/collections.js';
import { leastVersion, meetsRequirement } from '../../src/cargo/lockfile/requirement.js';
import type { Toolkit } from '../../src/check/request.js';
import { openTree } from '../../src/check/trees/open-trees.js';
import { MacroModels } from '../../src/expand/proc-macros/catalog.js';
import { crateNameOf } from '../../src/expand/proc-macros/model.js';
import { ownNameOf, packageModelOf, type ModelFile } from '../../src/expand/proc-macros/schema.js';
import { identityOf } from '../../src/resolve/def-map/bindings.js';
import type { Namespace, Res } from '../../src/resolve/def-map/model.js';
import { lookupExternPrelude } from '../../src/resolve/paths/externs.js';
import { resolveWords } from '../../src/resolve/paths/paths.js';
import { STD_NAMES } from '../../src/resolve/sysroot/std-data.js';
import { openCargoHome } from '../../src/source/cargo/cargo-home.js';
import { DiskStorage } from '../../src/source/disk.js';
import { StoredSnapshot } from '../../src/source/storage.js';
import type { PathPair } from './compare/compare.js';
import { afterSeries, seriesOf, type Release } from './real/registry.js';
import { dependencyLine, fetchProject } from './real/toolchain.js';
import { isSince, type Survey } from './survey.js';

export type Exports = ModelFile['checked']['exports'][number];

/** A crate that depends on published ones, from which paths are resolved. */
interface Viewer {
  resolve(path: string, namespace: Namespace): Res[];
  lockedVersionsOf(name: string): string[];
}

function viewerOf(toolkit: Toolkit, lines: readonly string[]): Viewer | string {
  const project = fetchProject(lines.join('\n'));
  if (typeof project === 'string') return project;
  const head = new StoredSnapshot(new DiskStorage(project.folder));
  // Cargo's home is opened anew, since an open one does not see later downloads.
  const dependencies = openCargoHome(process.env);
  const [unit] = openTree({ head, roots: [''], toolkit: { ...toolkit, dependencies } }).units();
  if (!unit) throw new Error(`no crate was found in ${project.folder}`);
  const { crate, workspace } = unit;
  return {
    resolve(path, namespace) {
      const [first = '', ...rest] = path.split('::');
      const std = STD_NAMES.find((name) => name === first);
      const root = std ? crate.analysis.std(std).root : lookupExternPrelude(crate, first)[0]?.target;
      return root?.kind === 'scope' ? resolveWords(root, rest, namespace).map(({ target }) => target) : [];
    },
    lockedVersionsOf: (name) => (workspace.lockfile().get(name) ?? []).map(({ version }) => version),
  };
}

function pathProblems(viewer: Viewer, pairs: readonly PathPair[]): string[] {
  const definitionsAt = (path: string): string[] =>
    viewer
      .resolve(path.replace(/^(?:\$|::|_+)/, ''), 'type')
      .filter(({ kind }) => kind !== 'unknown')
      .map(identityOf);
  return [...new Map(pairs.map((pair) => [pair.join(), pair])).values()].flatMap(([modelled, real]) => {
    const [ours, theirs] = [definitionsAt(modelled), definitionsAt(real)];
    // What the resolver cannot find is still right if the macro spells it the same.
    if (modelled.slice(1) === real.replace(/^(?:::|_+)/, '')) return [];
    if (ours.length === 0) return `\`${modelled}\` was not found${real && ` (the macro has \`${real}\`)`}`;
    return theirs.length === 0 || theirs.some((id) => ours.includes(id)) ? [] : `\`${modelled}\` is not \`${real}\``;
  });
}

/** The crates that the models name, other than those that are there already. */
function otherCrates(pairs: readonly PathPair[], { file }: Survey, present: string): string[] {
  const named = new Set(pairs.map(([modelled]) => modelled.slice(1).split('::')[0] ?? ''));
  const stated = file.verify.named.split('\n').filter((line) => line.trim() !== '');
  const taken = [...STD_NAMES, present, ...stated.map((line) => line.split('=')[0]?.trim() ?? '')].map(crateNameOf);
  return [...stated, ...[...named].filter((name) => !taken.includes(name)).map((name) => `${name} = "*"`)];
}

function requirementOf(series: readonly Release[], file: ModelFile, facade: string, locked: string): string {
  const direct = series.flatMap(({ version, requires }) => {
    const requirement = requires[file.package];
    return requirement === undefined ? [] : { version, requirement };
  });
  if (facade === file.package || (direct.length > 0 && direct.every((it) => it.requirement === `=${it.version}`)))
    return '=';
  return `>=${leastVersion(direct[0]?.requirement) ?? seriesOf(locked)}, <${afterSeries(locked)}`;
}

function exportsOf(
  viewer: Viewer,
  survey: Survey,
  facade: string,
  version: string,
): Pick<Exports, 'modules' | 'also-items'> {
  const { file, entries } = survey;
  const { modules = [], renames = {} } = file.facades[facade] ?? {};
  const names = [...new Set([...entries.flatMap((entry) => entry.names), ...Object.keys(renames)])];
  const within = (module: string, name: string): string => (module === '' ? name : `${module}::${name}`);
  const resolve = (path: string, namespace: Namespace): Res[] =>
    viewer.resolve(`${crateNameOf(facade)}::${path}`, namespace);
  const isExported = (module: string, name: string): boolean => {
    const own = ownNameOf(file, facade, name);
    const kind = entries.find((entry) => entry.names.includes(own))?.kind;
    const isIt = (target: Res): boolean =>
      target.kind === 'unknown'
        ? target.package?.name === file.package && target.path.join() === own
        : target.kind === 'macro-definition' && target.scope.crate.target?.package.name === file.package;
    const isCovered = survey.releasesHolding(own).some((requirement) => meetsRequirement(version, requirement));
    return isCovered && resolve(within(module, name), kind === 'function-like' ? 'macro' : 'attribute').some(isIt);
  };
  const found = modules
    .map((module) => [module, names.filter((name) => isExported(module, name))] as const)
    .filter(([, exported]) => exported.length > 0);
  const paths = found.flatMap(([module, exported]) => exported.map((name) => within(module, name)));
  return { modules: Object.fromEntries(found), 'also-items': paths.filter((path) => resolve(path, 'type').length > 0) };
}

/** `checked` has the releases that the survey found. Series that export alike share one entry. */
export function checkFacades(
  survey: Survey,
  plain: Toolkit,
  checked: ModelFile['checked'],
): { exports: Exports[]; problems: string[] } {
  const { file, tried } = survey;
  const models = [packageModelOf({ ...file, checked: { ...checked, exports: [] } })];
  const others = plain.macroModels.all().filter((model) => model.package !== file.package);
  const toolkit = { ...plain, macroModels: new MacroModels(() => [...others, ...models]) };
  const pairsNear = (version: string): readonly PathPair[] =>
    tried.findLast((trial) => seriesOf(trial.version) === seriesOf(version) && trial.holding.size > 0)?.paths ?? [];
  const exports: Exports[] = [];
  const problems: string[] = [];
  for (const [index, [facade, { features, since }]] of Object.entries(file.facades).entries()) {
    const isInRange = ({ version, requires }: Release): boolean => {
      const requirement = facade === file.package ? `=${version}` : requires[file.package];
      if (since !== undefined || requirement === undefined) return since !== undefined && isSince(version, since);
      const isListed = isSince(version, '0') || file.verify.also.includes(version);
      return isListed && survey.releases.some((release) => meetsRequirement(release.version, requirement));
    };
    const before = exports.length;
    for (const series of groupBy(survey.releasesOf(facade).filter(isInRange), ({ version }) =>
      seriesOf(version),
    ).values()) {
      const [first, last] = [series[0] as Release, series.at(-1) as Release];
      const line = dependencyLine(
        facade,
        `=${last.version}`,
        features.filter((name) => name in last.features),
      );
      const named =
        index === 0
          ? otherCrates(
              tried.flatMap(({ paths }) => paths),
              survey,
              facade,
            )
          : [];
      const viewer = viewerOf(toolkit, [line, ...named]);
      const locked = typeof viewer === 'string' ? undefined : viewer.lockedVersionsOf(file.package)[0];
      if (typeof viewer === 'string' || locked === undefined) {
        console.log(
          `${facade} ${last.version} is left out: ${typeof viewer === 'string' ? viewer : `it lacks ${file.package}`}`,
        );
        continue;
      }
      if (index === 0)
        problems.push(...pathProblems(viewer, pairsNear(locked)).map((text) => `${facade} ${last.version}: ${text}`));
      const forwards = survey
        .argumentsOf('feature')
        .filter((name) =>
          series.every(
            (each) =>
              each.features[name]?.some((value) => value.replace('?', '') === `${file.package}/${name}`) ?? true,
          ),
        );
      const requires = requirementOf(series, file, facade, locked);
      const found = {
        facade,
        releases: [first.version],
        requires,
        forwards,
        ...exportsOf(viewer, survey, facade, locked),
      };
      const twin = exports.find(
        (other) => JSON.stringify({ ...other, releases: [] }) === JSON.stringify({ ...found, releases: [] }),
      );
      if (twin) twin.releases.push(first.version);
      else if (Object.keys(found.modules).length > 0) exports.push(found);
    }
    if (exports.length === before)
      problems.push(`${facade} exports none of the macros; see its \`features\`, \`modules\` and \`since\``);
  }
  if (Object.keys(file.facades).length === 0) {
    const pairs = pairsNear(tried.at(-1)?.version ?? '0.0.0');
    const viewer = viewerOf(toolkit, otherCrates(pairs, survey, 'std'));
    problems.push(...(typeof viewer === 'string' ? [viewer] : pathProblems(viewer, pairs)));
  }
  return { exports, problems };
}
