import type { RuleDefinition } from '../rule.js';

export const FOREIGN_INHERENT_IMPL = {
  name: 'foreign-inherent-impl',
  codes: ['E0116', 'E0118', 'E0390', 'E0785'],
  defaultSeverity: 'error',
  summary: 'An inherent impl is for a type that the crate does not define',
  description: 'Methods can be added directly only to a struct, enum, union or trait object of the same crate.',
  remedy: 'Put the methods in an extension trait, or wrap the type in a local one.',
} as const satisfies RuleDefinition;
