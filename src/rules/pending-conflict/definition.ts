// This rule has no check of its own: src/check/pending.ts runs the others on a merge, and reports their errors.
import type { RuleDefinition } from '../rule.js';

export const PENDING_CONFLICT = {
  name: 'pending-conflict',
  codes: [],
  defaultSeverity: 'warning',
  summary: 'Two branches pass alone and fail once both are merged',
  description: 'The merge of this branch with another has an error that neither of them has alone.',
  remedy: 'Agree which side changes, or merge one first and then update the other.',
} as const satisfies RuleDefinition;
