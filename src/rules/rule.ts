// What a rule is: a definition, which is plain data in the rule's folder, and a check. registry.ts pairs the two.
import type { Severity } from '../base/severity.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared } from '../resolve/def-map/model.js';
import type { Diagnostic } from './diagnostic.js';

/** All that settings, `--help`, `explain` and SARIF know of a rule. docs/rules.md has the long form. */
export interface RuleDefinition {
  readonly name: string;
  /** The errors of rustc that it reports. Two rules share one only where rustc uses it for both faults. */
  readonly codes: readonly `E${string}`[];
  readonly defaultSeverity: Severity;
  /**
   * Set for a rule that proves a wrong gate. It warns by default, yet its findings are proofs with a code and a command.
   * They never mark features as alternatives, and keep to the platforms that the package cares for.
   */
  readonly provesGates?: true;
  /** A headline, with no full stop. */
  readonly summary: string;
  /** What is wrong, in one sentence. */
  readonly description: string;
  /** What to do about it, in one sentence. */
  readonly remedy: string;
}

/** A crate that a change may have touched, and the same crate before it. */
export interface CrateChange {
  readonly head: Crate;
  readonly base: Crate;
  /** The same crate in the other tree, for a crate of either. */
  counterpart(crate: Crate): Crate | undefined;
}

/** Reads one tree. With a base, it runs on both, and what both have is not reported. */
export interface TreeCheck {
  readonly kind: 'tree';
  find(crate: Crate): Diagnostic[];
  /** What it finds inside these functions, which declare no items. A rule that reads only items has none. */
  readonly findInBodies?: (crate: Crate, bodies: readonly Declared<'function'>[]) => Diagnostic[];
}

/** Compares the trees itself, and so is silent without a base. */
export interface ChangeCheck {
  readonly kind: 'change';
  find(change: CrateChange): Diagnostic[];
}

/** Reports what the other rules find in the merge of two branches. */
export interface MergeCheck {
  readonly kind: 'merge';
}

export function treeRule<D extends RuleDefinition>(definition: D, find: TreeCheck['find']): D & TreeCheck {
  return { ...definition, kind: 'tree', find };
}

/** A rule that reads statements. `find` reads the whole crate unless it is given some bodies. */
export function bodyRule<D extends RuleDefinition>(
  definition: D,
  find: (crate: Crate, bodies?: readonly Declared<'function'>[]) => Diagnostic[],
): D & TreeCheck {
  return { ...treeRule(definition, find), findInBodies: find };
}

export function changeRule<D extends RuleDefinition>(definition: D, find: ChangeCheck['find']): D & ChangeCheck {
  return { ...definition, kind: 'change', find };
}

export function mergeRule<D extends RuleDefinition>(definition: D): D & MergeCheck {
  return { ...definition, kind: 'merge' };
}
