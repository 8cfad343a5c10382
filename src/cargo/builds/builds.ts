// Relates the conditions of source code to the builds that a Cargo command can ask for.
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
import { atMostOne, forEvery, substitute, variablesOf } from '../../cfg/transform.js';
import type { FeatureResolver, Precision, Side } from '../features/feature-resolver.js';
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
  private readonly bounds = new Map<number, Condition>();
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
    if (!intersects(atoms, platforms)) return false;
    const checked = and(this.supported, platforms);
    return intersects(this.surelyOf(atoms), checked) || intersects(this.of(atoms), checked);
  }

  /** True only if no supported build has `atoms`. It reads no manifest for that. */
  rulesOut(atoms: Condition): boolean {
    return without(this.supported, this.surelyOf(not(atoms))) === NEVER;
  }

  /**
   * Some of the builds that `of` gives. To know all the features of an external package takes the manifests of all that
   * depend on it, while the repository's own usually show that those in question are on.
   */
  private surelyOf(atoms: Condition): Condition {
    const isExternal = (variable: number): boolean => ownerOf(this.workspace, variable)?.origin === 'external';
    if (!variablesOf(atoms).some(isExternal)) return NEVER;
    const bounded = substitute(atoms, (variable) =>
      isExternal(variable)
        ? cached(this.bounds, variable, () => or(this.resolved(variable, 'lower bound'), isSet(variable)))
        : this.formulaOf(variable),
    );
    return forEvery(bounded, isExternal);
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
        case 'optional dependency':
          return this.resolved(variable, 'exact');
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

  /** `variable` stands for a feature or an optional dependency. */
  private resolved(variable: number, precision: Precision): Condition {
    const pkg = ownerOf(this.workspace, variable);
    if (!pkg) return NEVER;
    const meaning = meaningOf(variable);
    const side = this.sideOf(pkg);
    return this.inEachSelection((resolver) => {
      if (meaning.kind === 'feature') return resolver.hasFeature(pkg, side, meaning.name);
      return meaning.kind === 'optional dependency' ? resolver.hasOptionalDependency(pkg, side, meaning.key) : NEVER;
    }, precision);
  }

  private inEachSelection(ask: (resolver: FeatureResolver) => Condition, precision: Precision = 'exact'): Condition {
    const formula = this.selections.across(ask, precision);
    // A `[target]` table's condition can have atoms of its own, which mean the same for every target.
    return this.workspace.caches.get(WITHOUT_ATOMS, formula, () => this.of(formula));
  }
}

const BUILDS = new Query<Target, Builds>();

export function buildsOf(workspace: Workspace, target: Target): Builds {
  return workspace.caches.get(BUILDS, target, () => new Builds(workspace, target));
}
