import type { RuleDefinition } from '../rule.js';

export const BROKEN_IMPL = {
  name: 'broken-impl',
  codes: ['E0046', 'E0407', 'E0437', 'E0438', 'E0199', 'E0200', 'E0277', 'E0271', 'E0369', 'E0204', 'E0366', 'E0367'],
  defaultSeverity: 'warning',
  provesGates: true,
  summary: 'An impl or a derive does not meet its trait in some build',
  description:
    'In some build the impl lacks an item or a supertrait, has an item that the trait lacks, or is derived for a field that lacks the trait.',
  remedy: 'Give the impl and what it needs the same cfg condition, or add what is missing.',
} as const satisfies RuleDefinition;
