import type { RuleDefinition } from '../rule.js';

export const BREAKING_IMPL = {
  name: 'breaking-impl',
  codes: [],
  defaultSeverity: 'warning',
  summary: 'A new impl can break downstream crates',
  description: 'A new or widened impl in a published library can overlap an impl that a downstream crate already has.',
  remedy: 'Narrow the impl, or release it in a breaking version.',
} as const satisfies RuleDefinition;
