import type { RuleDefinition } from '../rule.js';

export const GATED_NAME = {
  name: 'gated-name',
  codes: [
    ...(['E0432', 'E0433', 'E0463', 'E0425', 'E0405', 'E0422', 'E0531', 'E0576', 'E0782', 'E0603'] as const),
    ...(['E0404', 'E0423', 'E0532', 'E0573', 'E0574'] as const),
    ...(['E0599', 'E0609', 'E0615', 'E0560', 'E0559', 'E0063', 'E0026', 'E0027', 'E0004'] as const),
  ],
  defaultSeverity: 'warning',
  provesGates: true,
  summary: 'A name is used in a build that lacks it',
  description: 'A feature or a platform decides whether the name exists, and the code that uses it has a wider gate.',
  remedy: 'Give the use the same #[cfg] as the definition, or make its feature turn on the one that the name needs.',
} as const satisfies RuleDefinition;

export type GapCode = (typeof GATED_NAME.codes)[number];
