// The one list of rules. Their names, codes and levels everywhere else come from here.
import type { Severity } from '../base/severity.js';
import { ambiguousCalls } from './ambiguous-call/check.js';
import { AMBIGUOUS_CALL } from './ambiguous-call/definition.js';
import { breakingImpls } from './breaking-impl/check.js';
import { BREAKING_IMPL } from './breaking-impl/definition.js';
import { brokenImpls } from './broken-impl/check.js';
import { BROKEN_IMPL } from './broken-impl/definition.js';
import { conflictingImpls } from './conflicting-impls/check.js';
import { CONFLICTING_IMPLS } from './conflicting-impls/definition.js';
import { duplicateItems } from './duplicate-item/check.js';
import { DUPLICATE_ITEM } from './duplicate-item/definition.js';
import { foreignInherentImpls } from './foreign-inherent-impl/check.js';
import { FOREIGN_INHERENT_IMPL } from './foreign-inherent-impl/definition.js';
import { gatedNames } from './gated-name/check.js';
import { GATED_NAME } from './gated-name/definition.js';
import { invalidImpls } from './invalid-impl/check.js';
import { INVALID_IMPL } from './invalid-impl/definition.js';
import { methodClashes } from './method-clash/check.js';
import { METHOD_CLASH } from './method-clash/definition.js';
import { orphanImpls } from './orphan-impl/check.js';
import { ORPHAN_IMPL } from './orphan-impl/definition.js';
import { PENDING_CONFLICT } from './pending-conflict/definition.js';
import {
  bodyRule,
  changeRule,
  mergeRule,
  treeRule,
  type ChangeCheck,
  type RuleDefinition,
  type TreeCheck,
} from './rule.js';
import { shadowedMethods } from './shadowed-method/check.js';
import { SHADOWED_METHOD } from './shadowed-method/definition.js';

/** In the order of `--help`, SARIF and docs/rules.md. */
export const RULES = [
  treeRule(CONFLICTING_IMPLS, conflictingImpls),
  treeRule(ORPHAN_IMPL, orphanImpls),
  treeRule(FOREIGN_INHERENT_IMPL, foreignInherentImpls),
  treeRule(DUPLICATE_ITEM, duplicateItems),
  treeRule(INVALID_IMPL, invalidImpls),
  bodyRule(AMBIGUOUS_CALL, ambiguousCalls),
  bodyRule(GATED_NAME, gatedNames),
  treeRule(BROKEN_IMPL, brokenImpls),
  treeRule(METHOD_CLASH, methodClashes),
  changeRule(SHADOWED_METHOD, shadowedMethods),
  changeRule(BREAKING_IMPL, breakingImpls),
  mergeRule(PENDING_CONFLICT),
] as const;

export type Rule = (typeof RULES)[number];
export type TreeRule = Extract<Rule, TreeCheck>;
export type ChangeRule = Extract<Rule, ChangeCheck>;
export type RuleName = Rule['name'];
export type ErrorCode = Rule['codes'][number];

export const RULE_NAMES: readonly RuleName[] = RULES.map(({ name }) => name);
export const TREE_RULES: readonly TreeRule[] = RULES.filter((rule) => rule.kind === 'tree');
export const CHANGE_RULES: readonly ChangeRule[] = RULES.filter((rule) => rule.kind === 'change');

/** The first rule that reports each of rustc's codes. */
export const RULE_OF_CODE: Readonly<Record<string, RuleName>> = Object.fromEntries(
  RULES.toReversed().flatMap(({ name, codes }) => codes.map((code) => [code, name] as const)),
);

function definitionOf(name: RuleName): RuleDefinition {
  const rule = RULES.find((candidate) => candidate.name === name);
  if (!rule) throw new Error(`no rule is named ${name}`);
  return rule;
}

export function defaultSeverity(name: RuleName): Severity {
  return definitionOf(name).defaultSeverity;
}

export function provesGates(name: RuleName): boolean {
  return definitionOf(name).provesGates ?? false;
}

/** Whether rustc rejects some build for each of the rule's findings. */
export function isProof(name: RuleName): boolean {
  return defaultSeverity(name) === 'error' || provesGates(name);
}
