import type { RuleName } from '../base/rule-names.js';
import type { Crate } from '../resolve/def-map/crate.js';
import { ambiguousCalls } from './ambiguous-call/check.js';
import { breakingImpls } from './breaking-impl/check.js';
import { conflictingImpls } from './conflicting-impls/check.js';
import type { Diagnostic } from './diagnostic.js';
import { duplicateItems } from './duplicate-item/check.js';
import { foreignInherentImpls } from './foreign-inherent-impl/check.js';
import { invalidImpls } from './invalid-impl/check.js';
import { methodClashes } from './method-clash/check.js';
import { orphanImpls } from './orphan-impl/check.js';
import { shadowedMethods } from './shadowed-method/check.js';

/** A crate that a change may have touched, and the same crate before it. */
export interface CrateChange {
  readonly head: Crate;
  readonly base: Crate;
  /** The same crate in the other tree, for a crate of either. */
  counterpart(crate: Crate): Crate | undefined;
}

/** A rule that reads one tree. With a base, it runs on both, and what both have is not reported. */
export interface TreeRule {
  readonly name: RuleName;
  find(crate: Crate): Diagnostic[];
}

/** A rule that compares the trees itself, and so is silent without a base. */
export interface ChangeRule {
  readonly name: RuleName;
  find(change: CrateChange): Diagnostic[];
}

export const TREE_RULES: readonly TreeRule[] = [
  { name: 'conflicting-impls', find: conflictingImpls },
  { name: 'orphan-impl', find: orphanImpls },
  { name: 'foreign-inherent-impl', find: foreignInherentImpls },
  { name: 'duplicate-item', find: duplicateItems },
  { name: 'invalid-impl', find: invalidImpls },
  { name: 'ambiguous-call', find: ambiguousCalls },
  { name: 'method-clash', find: methodClashes },
];

export const CHANGE_RULES: readonly ChangeRule[] = [
  { name: 'shadowed-method', find: shadowedMethods },
  { name: 'breaking-impl', find: breakingImpls },
];
