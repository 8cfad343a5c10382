// The selections of packages that a command can make, each with its own unification of features: `--workspace`, the
// default members of a plain `cargo check`, and one member with `-p`. A package that is no member is built only for the
// members that depend on it, so `-p` then names one of those.
import { Query } from '../../base/caches.js';
import { once } from '../../base/collections.js';
import { ALWAYS, and, choose, NEVER, not, type Condition } from '../../cfg/condition.js';
import { runsOnHost } from '../manifest/targets.js';
import type { Package, Target, Workspace } from '../model.js';
import { FeatureResolver, type Precision, type Side } from './feature-resolver.js';
import { DEFAULT_MEMBERS, requested, selectedDependent, UNIT_TESTS, WHOLE_WORKSPACE } from './variables.js';

const RESOLVERS = {
  exact: new Query<Package | readonly Package[], FeatureResolver>(),
  'lower bound': new Query<Package | readonly Package[], FeatureResolver>(),
};
const SELECTIONS = new Query<Target, Selections>();

/** Giving a feature's variable a place next to those of the few that it implies keeps the diagrams small. */
function requestedBeside(pkg: Package, name: string): Condition {
  const condition = requested(pkg.name, name);
  const implied = (pkg.features.get(name) ?? []).filter((value) => pkg.features.has(value));
  if (implied.length <= 2) for (const value of implied) requested(pkg.name, value);
  return condition;
}

function alone(workspace: Workspace, member: Package, precision: Precision = 'exact'): FeatureResolver {
  const isRequested = (name: string): Condition => requestedBeside(member, name);
  return workspace.caches.get(
    RESOLVERS[precision],
    member,
    () => new FeatureResolver(workspace, new Set([member]), isRequested, precision),
  );
}

function together(workspace: Workspace, members: readonly Package[], precision: Precision = 'exact'): FeatureResolver {
  const isRequested = (name: string): Condition => (name === 'default' ? ALWAYS : NEVER);
  return workspace.caches.get(
    RESOLVERS[precision],
    members,
    () => new FeatureResolver(workspace, new Set(members), isRequested, precision),
  );
}

/** The selections that build one target. */
export class Selections {
  readonly isMember: boolean;

  constructor(
    private readonly workspace: Workspace,
    private readonly target: Target,
  ) {
    this.isMember = workspace.members.includes(target.package);
  }

  /** The members that `-p` can name. The first is meant where no variable selects another. */
  readonly members = once((): readonly Package[] => {
    const pkg = this.target.package;
    if (this.isMember) return [pkg];
    const builds = (member: Package, side: Side): boolean => alone(this.workspace, member).isBuilt(pkg, side) !== NEVER;
    return this.workspace.members
      .filter((member) => builds(member, 'target') || builds(member, 'host'))
      .sort((a, b) => (a.name < b.name ? -1 : 1));
  });

  /** The side on which the target's own package has its features. */
  readonly side = once((): Side => {
    const pkg = this.target.package;
    // The tests and binaries of a procedural macro's package are ordinary crates.
    if (pkg.targets[0]?.isProcMacro && runsOnHost(this.target)) return 'host';
    const isForTarget = (member: Package): boolean => alone(this.workspace, member).isBuilt(pkg, 'target') !== NEVER;
    return this.isMember || this.members().some(isForTarget) ? 'target' : 'host';
  });

  /** Whether the target is compiled for the machine that builds it. */
  get runsOnHost(): boolean {
    return runsOnHost(this.target) || this.side() === 'host';
  }

  /** One formula for all selections, from the answer in each. */
  across(ask: (resolver: FeatureResolver) => Condition, precision: Precision): Condition {
    const { workspace } = this;
    const whole = ask(together(workspace, workspace.members, precision));
    const [first, ...others] = this.members();
    const single = others.reduce(
      (rest, member) => choose(selectedDependent(member.name), ask(alone(workspace, member, precision)), rest),
      first ? ask(alone(workspace, first, precision)) : NEVER,
    );
    const isPlain = this.isPlainCommand();
    const plain = isPlain === NEVER ? NEVER : ask(together(workspace, workspace.defaultMembers, precision));
    return choose(WHOLE_WORKSPACE, whole, choose(isPlain, plain, single));
  }

  /**
   * Where the default members leave the target out, their variable counts for nothing. So a change that only adds a
   * package to them gives it no build that it lacked.
   */
  private readonly isPlainCommand = once((): Condition => {
    const { package: pkg, kind } = this.target;
    const { defaultMembers } = this.workspace;
    if (defaultMembers.includes(pkg)) return DEFAULT_MEMBERS;
    if (kind !== 'lib' && kind !== 'build') return NEVER;
    const isBuilt = together(this.workspace, defaultMembers).isBuilt(pkg, this.side());
    return and(and(DEFAULT_MEMBERS, not(UNIT_TESTS)), isBuilt);
  });
}

export function selectionsOf(workspace: Workspace, target: Target): Selections {
  return workspace.caches.get(SELECTIONS, target, () => new Selections(workspace, target));
}
