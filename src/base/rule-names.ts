export const RULE_NAMES = [
  'conflicting-impls',
  'orphan-impl',
  'foreign-inherent-impl',
  'duplicate-item',
  'invalid-impl',
  'ambiguous-call',
  'method-clash',
  'shadowed-method',
  'breaking-impl',
  'pending-conflict',
] as const;

export type RuleName = (typeof RULE_NAMES)[number];

export type Severity = 'error' | 'warning';

/** The rule that reports each of rustc's codes. */
export const RULE_OF_CODE = {
  E0119: 'conflicting-impls',
  E0751: 'conflicting-impls',
  E0371: 'conflicting-impls',
  E0184: 'conflicting-impls',
  E0117: 'orphan-impl',
  E0210: 'orphan-impl',
  E0321: 'orphan-impl',
  E0116: 'foreign-inherent-impl',
  E0118: 'foreign-inherent-impl',
  E0390: 'foreign-inherent-impl',
  E0785: 'foreign-inherent-impl',
  E0592: 'duplicate-item',
  E0201: 'duplicate-item',
  E0120: 'invalid-impl',
  E0207: 'invalid-impl',
  E0034: 'ambiguous-call',
} as const satisfies Record<string, RuleName>;

export type Code = keyof typeof RULE_OF_CODE;

/** A rule is an error by default exactly when rustc has a code for it. */
export function defaultSeverity(rule: RuleName): Severity {
  return Object.values<RuleName>(RULE_OF_CODE).includes(rule) ? 'error' : 'warning';
}
