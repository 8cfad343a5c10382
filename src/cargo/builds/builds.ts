import { Query } from '../../base/caches.js';
import { cached, once } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import {
  allOf,
  ALWAYS,
  and,
  anyOf,
  intersects,
  isSet,
  NEVER,
  not,
  or,
  without,
  type Condition,
} from '../../cfg/condition.js';
import { onPlatforms, platformsOffering, platformsWith } from '../../cfg/platforms.js';
import type { CfgOption } from '../../cfg/predicate.js';
import { atMostOne, substitute } from '../../cfg/transform.js';
import type { FeatureResolver, Side } from '../features/feature-resolver.js';
import { selectionsOf, type Selections } from '../features/selections.js';
import { onCheckedPlatform } from '../features/target-cfg.js';
import {
  DEV_DEPENDENCIES,
  featureAtom,
  flag,
  meaningOf,
  ownerOf,
  testAtom,
  UNIT_TESTS,
} from '../features/variables.js';
import type { Package, Target, Workspace } from '../model.js';
import { libraryOf, repositoryDependencies } from '../workspace/externs.js';
import { describe, type Description } from './describe.js';
import { judge, type BuildQuery, type BuildVerdict } from './judge.js';

export { conditionString } from './condition-text.js';
export { onCheckedPlatform, withoutTests } from '../features/target-cfg.js';
export type { Description, BuildQuery, BuildVerdict };

const WITHOUT_ATOMS = new Query<Condition, Condition>();

function codegenCondition(option: CfgOption): Condition {
  const { name, value = '' } = option;
  const offered = name === 'target_feature' ? onPlatforms(platformsOffering(value)) : ALWAYS;
  return or(onPlatforms(platformsWith(name, value)), and(offered, flag(option)));
}

/** Platforms that cannot run a compiler, and so never a build script or a procedural macro. */
const isBarePlatform = once((): Condition =>
  onPlatforms(platformsWith('target_family', 'wasm') | ~(platformsWith('unix') | platformsWith('windows'))),
);

/**
 * Every build of one target, as formulas over build variables: the platform and what a command line chooses.
 * Each member can throw LimitReached.
 */
export class Builds {
  private readonly selections: Selections;
  private readonly formulas = new Map<number, Condition>();
  private readonly translated = new Map<Condition, Condition>();

  constructor(
    readonly workspace: Workspace,
    readonly target: Target,
  ) {
    this.selections = selectionsOf(workspace, target);
  }

  /** The builds in which a condition over atoms holds. */
  of(atoms: Condition): Condition {
    return this.translated.get(atoms) ?? substitute(atoms, (variable) => this.formulaOf(variable), this.translated);
  }

  /** The builds that compile the target. */
  get possible(): Condition {
    return this.findPossible();
  }

  /** Those that `exclusive-features` leaves, on any platform. */
  get supported(): Condition {
    return this.findSupported();
  }

  /** Whether some supported build on a checked platform has `atoms`. */
  isChecked(atoms: Condition): boolean {
    if (atoms <= ALWAYS && this.selections.isMember) return atoms === ALWAYS;
    const platforms = onCheckedPlatform(this.target.package.settings);
    // The first test spares resolving features for code that is only for other platforms.
    return intersects(atoms, platforms) && intersects(this.of(atoms), and(this.supported, platforms));
  }

  judge(fault: BuildQuery): BuildVerdict {
    return judge(this.workspace, this.target, fault);
  }

  /** `failing` and `prefer` are over build variables; `atoms` is the fault's own condition. */
  describe(failing: Condition, atoms: Condition, prefer?: Condition): Description {
    // What is the same in all of this target's builds, such as a feature that a dependency always has, says nothing.
    const telling = substitute(atoms, (variable) => {
      const formula = this.formulaOf(variable);
      return formula <= ALWAYS ? formula : undefined;
    });
    return describe(this.workspace, this.target, { failing, atoms: telling, possible: this.possible, prefer });
  }

  private readonly findPossible = once((): Condition => {
    const { selections } = this;
    const { kind, requiredFeatures, package: pkg } = this.target;
    return allOf([
      selections.isMember
        ? ALWAYS
        : without(
            this.inEachSelection((it) => it.isBuilt(pkg, selections.side())),
            UNIT_TESTS,
          ),
      selections.runsOnHost ? not(isBarePlatform()) : ALWAYS,
      kind === 'lib' || kind === 'bin' || kind === 'build' ? or(not(UNIT_TESTS), DEV_DEPENDENCIES) : DEV_DEPENDENCIES,
      kind === 'test' || kind === 'bench' || kind === 'build' ? not(UNIT_TESTS) : ALWAYS,
      ...requiredFeatures.map((feature) => this.hasRequired(feature)),
    ]);
  });

  private readonly findSupported = once((): Condition => {
    const own = this.target.package;
    const packages = [own, ...this.selections.members()].flatMap((pkg) => [pkg, ...repositoryDependencies(pkg)]);
    const groups = [...new Set(packages)].flatMap((pkg) =>
      pkg.settings.exclusiveFeatures.map((group) =>
        [...new Set(group)].filter((name) => pkg.features.has(name)).map((name) => featureAtom(pkg, name)),
      ),
    );
    return allOf([this.possible, ...groups.map((group) => this.of(atMostOne(group)))]);
  });

  /** A required feature is the package's own, or `dependency/feature`. */
  private hasRequired(written: string): Condition {
    const pkg = this.target.package;
    const has = (owner: Package, name: string): Condition =>
      owner.features.has(name) ? this.of(featureAtom(owner, name)) : NEVER;
    const [key = '', feature] = written.split('/');
    if (feature === undefined) return has(pkg, key);
    const listers = [...pkg.features].filter(([, values]) => values.includes(written));
    return anyOf([
      ...listers.map(([name]) => has(pkg, name)),
      ...pkg.dependencies
        .filter((dependency) => dependency.key === key)
        .map((dependency) => {
          const resolved = dependency.resolve();
          if (resolved.kind === 'read') return has(resolved.package, feature);
          return !dependency.isOptional && dependency.features.includes(feature) ? this.of(dependency.platform) : NEVER;
        }),
    ]);
  }

  private formulaOf(variable: number): Condition {
    return cached(this.formulas, variable, () => {
      const meaning = meaningOf(variable);
      switch (meaning.kind) {
        case 'feature':
          return this.resolved(variable, (resolver, pkg, side) => resolver.hasFeature(pkg, side, meaning.name));
        case 'optional dependency':
          return this.resolved(variable, (resolver, pkg, side) =>
            resolver.hasOptionalDependency(pkg, side, meaning.key),
          );
        case 'test':
          return isSet(variable) === testAtom(this.target) ? UNIT_TESTS : NEVER;
        case 'codegen':
          return codegenCondition(meaning.option);
        case 'build script':
          // One variable for the package's own cfg, so that a change which adds a build script makes no old fault new.
          return meaning.packageName === this.target.package.name ? flag(meaning.option) : isSet(variable);
        case 'platform':
        case 'debug assertions':
        case 'flag':
        case 'unknown':
        case 'requested':
        case 'whole workspace':
        case 'default members':
        case 'selected dependent':
        case 'dev-dependencies':
        case 'unit tests':
          return isSet(variable);
        default:
          return unreachable(meaning);
      }
    });
  }

  private sideOf(pkg: Package): Side {
    const { selections } = this;
    if (pkg === this.target.package) return selections.side();
    if (libraryOf(pkg)?.isProcMacro) return 'host';
    return selections.runsOnHost && !selections.members().includes(pkg) ? 'host' : 'target';
  }

  private resolved(
    variable: number,
    ask: (resolver: FeatureResolver, pkg: Package, side: Side) => Condition,
  ): Condition {
    const pkg = ownerOf(this.workspace, variable);
    return pkg ? this.inEachSelection((resolver) => ask(resolver, pkg, this.sideOf(pkg))) : NEVER;
  }

  private inEachSelection(ask: (resolver: FeatureResolver) => Condition): Condition {
    const formula = this.selections.across(ask);
    // A `[target]` table's condition can have atoms of its own, which mean the same for every target.
    return this.workspace.caches.get(WITHOUT_ATOMS, formula, () => this.of(formula));
  }
}

const BUILDS = new Query<Target, Builds>();

export function buildsOf(workspace: Workspace, target: Target): Builds {
  return workspace.caches.get(BUILDS, target, () => new Builds(workspace, target));
}
