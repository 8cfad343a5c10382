import type { RuleDefinition } from '../rule.js';

export const AMBIGUOUS_CALL = {
  name: 'ambiguous-call',
  codes: ['E0034'],
  defaultSeverity: 'error',
  summary: 'A call has two candidate methods',
  description: 'Two traits in scope supply the called name for the receiver, so rustc cannot choose between them.',
  remedy: 'Name the trait in the call, as in Trait::method(&value), or rename one of the methods.',
} as const satisfies RuleDefinition;
