import { once } from './collections.js';

/** Every bound on work. Past one, the affected code is undecided and the reason names the limit. */
export const LIMITS = {
  'file size': 16 * 1024 * 1024,
  nesting: 200,
  'macro depth': 256,
  'macro output': 1_500_000,
  'macro output per crate': 10_000_000,
  'module files': 20_000,
  'import depth': 200,
  'dependency size': 8 * 1024 * 1024,
  'dependency globs': 500,
  'resolution rounds': 500,
  'type size': 4_000,
  'solver depth': 64,
  'solver steps': 20_000,
  'solver steps per crate': 200_000,
  'autoderef steps': 128,
  'impl comparisons': 100_000,
  'build branches': 256,
  'formula size': 200_000,
  'archive size': 512 * 1024 * 1024,
  'download seconds': 60,
} as const;

export type LimitName = keyof typeof LIMITS;

export function limitReason(limit: LimitName): string {
  return `the ${limit} limit (${LIMITS[limit].toLocaleString('en-US')}) was reached`;
}

export class LimitReached extends Error {
  constructor(readonly limit: LimitName) {
    super(limitReason(limit));
  }
}

/** Runs `work`, and turns a limit reached inside it into a value. */
export function withinLimits<T>(work: () => T, onLimit: (reason: string) => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitReached) return onLimit(error.message);
    throw error;
  }
}

/** Like `once`, and a limit that `work` reaches is thrown again without the work being repeated. */
export function onceWithinLimits<T>(work: () => T): () => T {
  const outcome = once((): { value: T } | LimitReached => {
    try {
      return { value: work() };
    } catch (error) {
      if (error instanceof LimitReached) return error;
      throw error;
    }
  });
  return () => {
    const result = outcome();
    if (result instanceof LimitReached) throw result;
    return result.value;
  };
}
