// Imports may wait on each other in a cycle. They are resolved on demand: one that is met again while it is being
// resolved gives what it had in the round before, at first nothing, and the rounds go on until no import changes.
// This reaches the fixed point of rustc's `resolve_imports` loop (RFC 1560) without visiting imports that nobody needs.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { identityOf } from './bindings.js';
import type { NameBinding } from './model.js';

type Bindings = readonly NameBinding[];

/** One import in one namespace. */
export interface ImportResolution {
  final: Bindings | undefined;
}

interface Provisional {
  bindings: Bindings;
  round: number;
  isUnderWay: boolean;
  /** Whether this round has used `bindings` from the round before. */
  wasUsed: boolean;
}

export class ImportFixedPoint {
  /** Counts the reads of anything that may still change. A result is final if this stood still while it was made. */
  provisionalReads = 0;

  private readonly provisional = new Map<ImportResolution, Provisional>();
  private depth = 0;
  private round = 0;
  private hasChanged = false;
  private hasSeenPendingMacros = false;

  /** @throws LimitReached */
  resolve(resolution: ImportResolution, compute: () => Bindings): Bindings {
    return (
      resolution.final ?? (this.depth > 0 ? this.evaluate(resolution, compute) : this.iterate(resolution, compute))
    );
  }

  /** A scope was read whose macro calls may yet add names, so what is being computed must not be kept. */
  notePendingMacros(): void {
    this.provisionalReads++;
    this.hasSeenPendingMacros = true;
  }

  private iterate(resolution: ImportResolution, compute: () => Bindings): Bindings {
    const before = this.provisionalReads;
    this.hasSeenPendingMacros = false;
    try {
      for (this.round = 1; this.round <= LIMITS['resolution rounds']; this.round++) {
        this.hasChanged = false;
        const bindings = this.evaluate(resolution, compute);
        if (this.hasChanged) continue;
        if (!this.hasSeenPendingMacros) {
          for (const [other, state] of this.provisional) if (state.round === this.round) other.final = state.bindings;
          this.provisionalReads = before;
        }
        return bindings;
      }
      throw new LimitReached('resolution rounds');
    } finally {
      this.provisional.clear();
    }
  }

  private evaluate(resolution: ImportResolution, compute: () => Bindings): Bindings {
    const state = this.provisional.get(resolution) ?? { bindings: [], round: 0, isUnderWay: false, wasUsed: false };
    if (state.isUnderWay || state.round === this.round) {
      state.wasUsed = true;
      this.provisionalReads++;
      return state.bindings;
    }
    if (this.depth >= LIMITS['import depth']) throw new LimitReached('import depth');

    const before = this.provisionalReads;
    this.provisional.set(resolution, state);
    state.isUnderWay = true;
    state.wasUsed = false;
    this.depth++;
    try {
      const bindings = compute();
      if (this.provisionalReads === before) resolution.final = bindings;
      this.hasChanged ||= state.wasUsed && !areSame(bindings, state.bindings);
      state.bindings = bindings;
      state.round = this.round;
      return bindings;
    } finally {
      state.isUnderWay = false;
      this.depth--;
    }
  }
}

function areSame(left: Bindings, right: Bindings): boolean {
  const isIn = (bindings: Bindings, { when, target, privateTo }: NameBinding): boolean =>
    bindings.some(
      (other) =>
        other.when === when && other.privateTo === privateTo && identityOf(other.target) === identityOf(target),
    );
  return left.length === right.length && left.every((binding) => isIn(right, binding));
}
