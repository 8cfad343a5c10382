// What the variables of a condition stand for. Source code is described over atoms, such as "this package has the
// feature `std`", and a build over choices, such as "the command asks for `std`"; `Builds` translates the first into
// the second. A meaning lasts as long as the decision diagram, so it is plain data that keeps no package alive.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { diagramCaches, isSet, newVariable, type Condition } from '../../cfg/condition.js';
import { printOption, type CfgOption } from '../../cfg/predicate.js';
import type { Package, Target, Workspace } from '../model.js';

/** What source code can ask about. Which builds make an atom true depends on the target that is built. */
type Atom =
  | { readonly kind: 'feature'; readonly packageName: string; readonly name: string }
  | { readonly kind: 'optional dependency'; readonly packageName: string; readonly key: string }
  | { readonly kind: 'test' }
  /** `panic = "abort"` or a `target_feature`: on by default on some platforms, and elsewhere by a flag. */
  | { readonly kind: 'codegen'; readonly option: CfgOption };

/** What a command chooses. These are known by name, so they mean the same build in base and in head. */
type Choice =
  | { readonly kind: 'requested'; readonly packageName: string; readonly feature: string }
  | { readonly kind: 'selected dependent'; readonly packageName: string }
  | { readonly kind: 'whole workspace' | 'default members' | 'dev-dependencies' | 'unit tests' };

/** Both an atom and a choice. */
type Ambient =
  | { readonly kind: 'platform' | 'debug assertions' }
  | { readonly kind: 'flag'; readonly option: CfgOption }
  | { readonly kind: 'build script'; readonly packageName: string; readonly option: CfgOption }
  /** `subject` completes "it depends on …". */
  | { readonly kind: 'unknown'; readonly text: string; readonly subject: string };

export type Meaning = Atom | Choice | Ambient;

const PLATFORM: Meaning = { kind: 'platform' };
const MEANINGS = new Query<number, Meaning>();
const SHARED_VARIABLES = new Query<string, Condition>();
const PACKAGE_ATOMS = new Query<Package, Map<string, Condition>>();
const TEST_ATOMS = new Query<Target, Condition>();
const OWNERS = new Query<Condition, Package>();

const meanings = diagramCaches.tableOf(MEANINGS);

export function meaningOf(variable: number): Meaning {
  return meanings.get(variable) ?? PLATFORM;
}

export function isOfKind(...kinds: Meaning['kind'][]): (variable: number) => boolean {
  return (variable) => kinds.includes(meaningOf(variable).kind);
}

function declare(meaning: Meaning): Condition {
  const variable = newVariable();
  // A string that was cut from a file keeps the whole file alive, and a copy does not.
  meanings.set(variable, structuredClone(meaning));
  return isSet(variable);
}

function variableFor(meaning: Meaning, key: string): Condition {
  return diagramCaches.get(SHARED_VARIABLES, `${meaning.kind} ${key}`, () => declare(meaning));
}

function packageAtom(pkg: Package, meaning: Atom, key: string): Condition {
  const atoms = pkg.caches.get(PACKAGE_ATOMS, pkg, () => new Map<string, Condition>());
  return cached(atoms, `${meaning.kind} ${key}`, () => {
    const atom = declare(meaning);
    pkg.caches.tableOf(OWNERS).set(atom, pkg);
    return atom;
  });
}

/** The package whose feature or optional dependency the variable stands for, if it is one of this workspace's. */
export function ownerOf(workspace: Workspace, variable: number): Package | undefined {
  return workspace.caches.tableOf(OWNERS).get(isSet(variable));
}

/** `cargo check --workspace`, in which the requested features play no part. */
export const WHOLE_WORKSPACE = variableFor({ kind: 'whole workspace' }, '');
/** A plain `cargo check`, likewise. It counts only where `WHOLE_WORKSPACE` is unset. */
export const DEFAULT_MEMBERS = variableFor({ kind: 'default members' }, '');
/** The command builds some test, example or bench, so dev-dependencies add their features. */
export const DEV_DEPENDENCIES = variableFor({ kind: 'dev-dependencies' }, '');
/** The target that is built has `cfg(test)`, though it is no test or bench. */
export const UNIT_TESTS = variableFor({ kind: 'unit tests' }, '');
export const DEBUG_ASSERTIONS = variableFor({ kind: 'debug assertions' }, '');

/** Unknown code is taken to declare every name that it could. See `resolve/def-map/readings.ts`. */
export const STRICT_READING = variableFor(
  { kind: 'unknown', text: 'unknown_macros', subject: 'what unknown macros declare' },
  '',
);

export function featureAtom(pkg: Package, name: string): Condition {
  return packageAtom(pkg, { kind: 'feature', packageName: pkg.name, name }, name);
}

export function optionalDependencyAtom(pkg: Package, key: string): Condition {
  return packageAtom(pkg, { kind: 'optional dependency', packageName: pkg.name, key }, key);
}

export function testAtom(target: Target): Condition {
  return target.package.caches.get(TEST_ATOMS, target, () => declare({ kind: 'test' }));
}

export function codegenAtom(option: CfgOption): Condition {
  return variableFor({ kind: 'codegen', option }, printOption(option));
}

/** The feature is in the `--features` list. For `default`: there is no `--no-default-features`. */
export function requested(packageName: string, feature: string): Condition {
  return variableFor({ kind: 'requested', packageName, feature }, `${packageName}/${feature}`);
}

/** `-p` names this member, and the target is one of a package that it depends on. */
export function selectedDependent(packageName: string): Condition {
  return variableFor({ kind: 'selected dependent', packageName }, packageName);
}

/** Whether the variable is one of those by which a command chooses packages and features. */
export const isFeatureChoice = isOfKind('requested', 'whole workspace', 'default members', 'selected dependent');

/** `RUSTFLAGS` set the option. */
export function flag(option: CfgOption): Condition {
  return variableFor({ kind: 'flag', option }, printOption(option));
}

export function buildScriptCfg(packageName: string, option: CfgOption): Condition {
  return variableFor({ kind: 'build script', packageName, option }, `${packageName} ${printOption(option)}`);
}

export function unknownCfg(text: string, subject: string): Condition {
  return variableFor({ kind: 'unknown', text, subject }, `${text} ${subject}`);
}
