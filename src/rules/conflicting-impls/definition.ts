import type { RuleDefinition } from '../rule.js';

export const CONFLICTING_IMPLS = {
  name: 'conflicting-impls',
  codes: ['E0119', 'E0751', 'E0371', 'E0184'],
  defaultSeverity: 'error',
  summary: 'Two impls of one trait apply to the same type',
  description:
    'In some supported build, two impls of a trait overlap or rule each other out, and rustc rejects the crate.',
  remedy: 'Remove or narrow one impl, give the two exclusive cfg conditions, or use a wrapper type.',
} as const satisfies RuleDefinition;
