import type { CompilerError } from '../../../scripts/support/diagnostics.js';
import type { Toolkit } from '../../../src/check/request.js';
import type { Compiler } from './compiler.js';

/** What every batch of one run shares. */
export interface Session {
  readonly compiler: Compiler;
  readonly toolkit: Toolkit;
  readonly shrinkLimit: number;
  /** Where disagreements are written. */
  readonly out: string | undefined;
  readonly isCi: boolean;
}

/** When a batch ends. Discarded programs never count. */
export interface Goal {
  readonly count: number;
  readonly of: 'programs' | 'programs that compile';
}

export function countsTowards({ of }: Goal, errors: readonly CompilerError[]): boolean {
  return of === 'programs' || errors.length === 0;
}

export function describeGoal({ count, of }: Goal): string {
  return `${count} ${of}`;
}
