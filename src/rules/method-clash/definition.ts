import type { RuleDefinition } from '../rule.js';

export const METHOD_CLASH = {
  name: 'method-clash',
  codes: [],
  defaultSeverity: 'warning',
  summary: 'A type gets one method name from two traits',
  description: 'The code compiles, but a call becomes ambiguous wherever both traits are in scope.',
  remedy: 'Rename one of the methods, or have callers name the trait.',
} as const satisfies RuleDefinition;
