import { LIMITS, LimitReached } from '../../base/limits.js';

/** The work that macros may still do: one unit for each step of matching and each token written. */
export class Fuel {
  private left: number;

  constructor(
    private readonly limit: 'macro output' | 'macro output per crate',
    private readonly outer?: Fuel,
  ) {
    this.left = LIMITS[limit];
  }

  burn(amount: number): void {
    this.outer?.burn(amount);
    this.left -= amount;
    if (this.left < 0) throw new LimitReached(this.limit);
  }
}
