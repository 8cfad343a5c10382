import type { RuleDefinition } from '../rule.js';

export const INVALID_IMPL = {
  name: 'invalid-impl',
  codes: ['E0120', 'E0207'],
  defaultSeverity: 'error',
  summary: 'An impl has a header that rustc never accepts',
  description:
    'The impl has a parameter that nothing constrains, or implements Drop for something other than a local type.',
  remedy: 'Use the parameter in the trait or the type, move it to the method, or implement Drop for a wrapper type.',
} as const satisfies RuleDefinition;
