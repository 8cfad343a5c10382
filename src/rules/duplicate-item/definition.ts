import type { RuleDefinition } from '../rule.js';

export const DUPLICATE_ITEM = {
  name: 'duplicate-item',
  codes: ['E0592', 'E0201'],
  defaultSeverity: 'error',
  summary: 'A type or an impl has two items of one name',
  description: 'In some supported build, overlapping inherent impls, or a single impl, define the same name twice.',
  remedy: 'Rename or remove one of the items, or give the two exclusive cfg conditions.',
} as const satisfies RuleDefinition;
