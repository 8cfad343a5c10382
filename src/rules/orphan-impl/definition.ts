import type { RuleDefinition } from '../rule.js';

export const ORPHAN_IMPL = {
  name: 'orphan-impl',
  codes: ['E0117', 'E0210', 'E0321'],
  defaultSeverity: 'error',
  summary: 'An impl breaks the orphan rule',
  description:
    "A crate may implement another crate's trait only if one of its own types comes before any bare type parameter.",
  remedy: 'Wrap the type in a local one, use a local trait, or move the impl to the crate of the trait or the type.',
} as const satisfies RuleDefinition;
