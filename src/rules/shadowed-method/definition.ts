import type { RuleDefinition } from '../rule.js';

export const SHADOWED_METHOD = {
  name: 'shadowed-method',
  codes: [],
  defaultSeverity: 'warning',
  summary: 'A new inherent method takes calls from a trait method',
  description: 'Calls that reached a trait method now silently reach a new inherent method of the same name.',
  remedy: 'Rename the new method, or make one of the two forward to the other.',
} as const satisfies RuleDefinition;
