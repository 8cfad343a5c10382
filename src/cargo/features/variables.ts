import { cached } from '../../base/collections.js';
import { isSet, newVariable, type Condition } from '../../cfg/condition.js';
import { printOption, type CfgOption } from '../../cfg/predicate.js';
import type { Package, Target } from '../model.js';

/** What source code can ask about. Which builds make an atom true depends on the target that is built. */
type Atom =
  | { readonly kind: 'feature'; readonly package: Package; readonly name: string }
  | { readonly kind: 'optional dependency'; readonly package: Package; readonly key: string }
  | { readonly kind: 'test'; readonly target: Target }
  /** `panic = "abort"` or a `target_feature`: on by default on some platforms, and elsewhere by a flag. */
  | { readonly kind: 'codegen'; readonly option: CfgOption };

/** What a command chooses. These are known by name, so they mean the same build in base and in head. */
type Choice =
  | { readonly kind: 'requested'; readonly packageName: string; readonly feature: string }
  | { readonly kind: 'whole workspace' | 'dev-dependencies' | 'unit tests' };

/** Both an atom and a choice. */
type Ambient =
  | { readonly kind: 'platform' | 'debug assertions' }
  | { readonly kind: 'flag'; readonly option: CfgOption }
  | { readonly kind: 'build script'; readonly packageName: string; readonly option: CfgOption }
  /** `subject` completes "it depends on …". */
  | { readonly kind: 'unknown'; readonly text: string; readonly subject: string };

export type Meaning = Atom | Choice | Ambient;

const PLATFORM: Meaning = { kind: 'platform' };
const meanings = new Map<number, Meaning>();
const shared = new Map<string, Condition>();
const owned = new WeakMap<Package | Target, Map<string, Condition>>();

export function meaningOf(variable: number): Meaning {
  return meanings.get(variable) ?? PLATFORM;
}

export function isOfKind(...kinds: Meaning['kind'][]): (variable: number) => boolean {
  return (variable) => kinds.includes(meaningOf(variable).kind);
}

function variableFor(meaning: Meaning, key: string, owner?: Package | Target): Condition {
  const known = owner ? cached(owned, owner, () => new Map<string, Condition>()) : shared;
  return cached(known, `${meaning.kind} ${key}`, () => {
    const variable = newVariable();
    meanings.set(variable, meaning);
    return isSet(variable);
  });
}

/** `cargo check --workspace`, in which the requested features play no part. */
export const WHOLE_WORKSPACE = variableFor({ kind: 'whole workspace' }, '');
/** The command builds some test, example or bench, so dev-dependencies add their features. */
export const DEV_DEPENDENCIES = variableFor({ kind: 'dev-dependencies' }, '');
/** The target that is built has `cfg(test)`, though it is no test or bench. */
export const UNIT_TESTS = variableFor({ kind: 'unit tests' }, '');
export const DEBUG_ASSERTIONS = variableFor({ kind: 'debug assertions' }, '');

export function featureAtom(pkg: Package, name: string): Condition {
  return variableFor({ kind: 'feature', package: pkg, name }, name, pkg);
}

export function optionalDependencyAtom(pkg: Package, key: string): Condition {
  return variableFor({ kind: 'optional dependency', package: pkg, key }, key, pkg);
}

export function testAtom(target: Target): Condition {
  return variableFor({ kind: 'test', target }, '', target);
}

export function codegenAtom(option: CfgOption): Condition {
  return variableFor({ kind: 'codegen', option }, printOption(option));
}

/** The feature is in the `--features` list. For `default`: there is no `--no-default-features`. */
export function requested(packageName: string, feature: string): Condition {
  return variableFor({ kind: 'requested', packageName, feature }, `${packageName}/${feature}`);
}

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
