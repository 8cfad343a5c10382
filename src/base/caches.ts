// Memoised queries, in the manner of rustc's query system. A module declares a `Query`, which holds no data, and the
// answers live in the `Caches` of the object that they are about. Dropping that object frees them.
import { cached } from './collections.js';
import { LimitReached } from './limits.js';

/** Names one memoised question from `Key` to `Value`. */
export class Query<Key, Value> {
  declare private readonly signature: (key: Key) => Value;
}

export class Caches {
  private readonly tables = new Map<object, Map<unknown, unknown>>();
  private tooLarge: Map<object, Set<unknown>> | undefined;

  /** The answer for `key`, computed on first use. `compute` must not give undefined, which is never remembered. */
  get<Key, Value>(query: Query<Key, Value>, key: Key, compute: () => Value): Value {
    const table = this.tableOf(query);
    let value = table.get(key);
    if (value === undefined) table.set(key, (value = this.attempt(query, key, compute)));
    return value;
  }

  /** A formula that is too large will be so next time too, and finding that out is slow. */
  private attempt<Key, Value>(query: Query<Key, Value>, key: Key, compute: () => Value): Value {
    if (this.tooLarge?.get(query)?.has(key)) throw new LimitReached('formula size');
    try {
      return compute();
    } catch (error) {
      if (error instanceof LimitReached && error.limit === 'formula size') {
        cached((this.tooLarge ??= new Map<object, Set<unknown>>()), query, () => new Set()).add(key);
      }
      throw error;
    }
  }

  clear(): void {
    this.tables.clear();
    this.tooLarge = undefined;
  }

  /** The answers so far. */
  tableOf<Key, Value>(query: Query<Key, Value>): Map<Key, Value> {
    let table = this.tables.get(query);
    if (!table) this.tables.set(query, (table = new Map<unknown, unknown>()));
    return table as Map<Key, Value>;
  }
}

/** The answer to a question about `owner` alone. For objects so numerous that most should have no `Caches`. */
export function memoOn<Value>(owner: { caches?: Caches }, query: Query<void, Value>, compute: () => Value): Value {
  return (owner.caches ??= new Caches()).get(query, undefined, compute);
}
