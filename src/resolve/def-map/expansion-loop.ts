// A macro call may need a name that another call writes. As in rustc's `fully_expand_fragment`, the calls wait in a
// list, and each round expands those whose macro is known by now. A lookup inside the loop sees the scopes as they
// stand and expands nothing itself; the scopes that it found unfinished join the loop. The loop ends when no call is
// left, which a round without progress forces, or at a limit.
import { limitReason, LIMITS, withinLimits } from '../../base/limits.js';
import { and, NEVER, type Condition } from '../../cfg/condition.js';
import { uncovered } from './bindings.js';
import type { ItemScope } from './item-scope.js';
import type { NameBinding } from './model.js';

/** A call whose macro is not in textual scope. */
export interface PendingCall {
  /** The builds in which it is not expanded yet. */
  when: Condition;
  resolve(): readonly NameBinding[];
  expand(macros: readonly NameBinding[]): void;
  /** Gives up on the builds that are left. Without a reason, the macro was not found. */
  abandon(reason?: string): void;
}

interface Attempt {
  readonly scope: ItemScope;
  readonly call: PendingCall;
  readonly macros: readonly NameBinding[];
}

export class ExpansionLoop {
  private readonly scopes = new Set<ItemScope>();
  /** The unfinished scopes that the call being resolved has looked in. */
  private readonly consulted = new Set<ItemScope>();
  private mustWait = false;

  /** A lookup has read a scope whose calls are not all expanded. */
  consult(scope: ItemScope): void {
    this.consulted.add(scope);
    scope.crate.analysis.imports.notePendingMacros();
  }

  /** A path went through a glob that one of those calls could still shadow, so even a macro that is found may change. */
  wait(): void {
    this.mustWait = true;
  }

  run(start: ItemScope): void {
    this.scopes.add(start);
    for (let round = 0; round < LIMITS['resolution rounds']; round++) {
      const { size } = this.scopes;
      const calls = this.pendingCalls();
      if (calls.length === 0) return;
      const stalled = calls.flatMap(({ scope, call }) => this.tryCall(scope, call) ?? []);
      if (stalled.length === calls.length && this.scopes.size === size) this.force(stalled);
    }
    for (const { scope, call } of this.pendingCalls()) finish(scope, call, limitReason('resolution rounds'));
  }

  private pendingCalls(): Omit<Attempt, 'macros'>[] {
    return [...this.scopes].flatMap((scope) => [...scope.pendingCalls].map((call) => ({ scope, call })));
  }

  /** Expands the call if its macro is certain in every build, and otherwise says what was found. */
  private tryCall(scope: ItemScope, call: PendingCall): Attempt | undefined {
    this.consulted.clear();
    this.mustWait = false;
    const macros = withinLimits(
      () => call.resolve(),
      (reason) => void finish(scope, call, reason),
    );
    if (!macros) return undefined;
    if (this.mustWait || uncovered(call.when, macros.filter(isDefinite)) !== NEVER) {
      for (const other of this.consulted) this.scopes.add(other);
      return { scope, call, macros };
    }
    expand({ scope, call, macros });
    return undefined;
  }

  /** No call can learn more by waiting. Those with a macro in some builds go first, as the others may need their output. */
  private force(stalled: readonly Attempt[]): void {
    const partial = stalled
      .map((attempt) => ({ ...attempt, macros: attempt.macros.filter(isDefinite) }))
      .filter(({ call, macros }) => macros.some(({ when }) => and(when, call.when) !== NEVER));
    if (partial.length > 0) return partial.forEach(expand);
    for (const attempt of stalled) {
      expand(attempt);
      finish(attempt.scope, attempt.call);
    }
  }
}

function isDefinite({ target }: NameBinding): boolean {
  return target.kind !== 'unknown' || !target.isOnlyPossible;
}

function expand({ scope, call, macros }: Attempt): void {
  call.expand(macros);
  call.when = uncovered(call.when, macros);
  if (call.when === NEVER) scope.pendingCalls.delete(call);
}

function finish(scope: ItemScope, call: PendingCall, reason?: string): void {
  if (scope.pendingCalls.delete(call)) call.abandon(reason);
}
