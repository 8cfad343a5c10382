// What a name means inside one scope: its items, then its imports, then its globs (RFC 1560). Code that cannot be read
// gives possible bindings. In the strict reading, one of those hides whatever comes after it in that order.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { limitReason, LIMITS, type LimitName } from '../../base/limits.js';
import { ALWAYS, and, implies, NEVER, not, or, without, type Condition } from '../../cfg/condition.js';
import { NONE } from '../../syntax/item-tree/attributes.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { addWhereMissing, insideUnknown, isVisible, morePrivate, narrowed, privacyOf } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import {
  isForeignTo,
  isForMacros,
  join,
  type ImportEntry,
  type NameBinding,
  type Namespace,
} from '../def-map/model.js';
import { spansOf, type Provenance, type Unknown } from '../def-map/model.js';
import { declaredIn } from './declared.js';
import { resolveImport } from './imports.js';
import { isAbsentFrom, isPresentMacro } from './macro-names.js';
import { possibleIn, shadowed, unexpandedIn, type Lookup, type PossibleBinding } from './possible.js';

/** The first segment of an import or of a macro's path. rustc calls it ambiguous (E0659) if a macro's output hides it. */
export interface EarlyResolution {
  /** The builds that matter. */
  readonly when: Condition;
  /** An import does not see itself. */
  readonly ignored: ImportEntry | undefined;
}

export type NameQueries<T> = Record<Namespace, Query<ItemScope, Map<string, T>>>;

export function nameQueries<T>(): NameQueries<T> {
  return { type: new Query(), value: new Query(), module: new Query(), macro: new Query(), attribute: new Query() };
}

const LOOKUPS = nameQueries<Lookup>();

/** Remembers an answer about a name, unless it rests on something that may still change. */
export function memoised<T>(
  query: Query<ItemScope, Map<string, T>>,
  scope: ItemScope,
  name: string,
  compute: () => T,
): T {
  const known = cached(scope.crate.caches.tableOf(query), scope, () => new Map<string, T>());
  let answer = known.get(name);
  if (!answer) {
    const { imports } = scope.crate.analysis;
    const before = imports.provisionalReads;
    answer = compute();
    if (imports.provisionalReads === before) known.set(name, answer);
  }
  return answer;
}

/** What `name` means in one scope. */
export function lookupIn(scope: ItemScope, name: string, namespace: Namespace): Lookup {
  return memoised(LOOKUPS[namespace], scope, name, () => new GlobSearch(scope, name, namespace).run(undefined, false));
}

/** `isInPrelude` leaves out the globs and the macros' output, which could only make the name ambiguous. */
export function lookupEarly(
  scope: ItemScope,
  name: string,
  namespace: Namespace,
  early: EarlyResolution,
  isInPrelude: boolean,
): Lookup {
  return new GlobSearch(scope, name, namespace).run(early, isInPrelude);
}

/** web-sys has a glob for each of its 1,600 files, and reading them all would cost more than the rest of a run. */
export function hasTooManyGlobs({ crate, imports }: ItemScope): boolean {
  return !crate.isInRepository && (imports.get('*')?.length ?? 0) > LIMITS['dependency globs'];
}

/** One chain of globs. */
interface Route {
  readonly when: Condition;
  readonly depth: number;
  /** The module that the first glob reads from. */
  readonly first: ItemScope | undefined;
  /** The innermost module that holds all the importers so far: what it cannot see does not get through. */
  readonly viewer: ItemScope | undefined;
  readonly privateTo: ItemScope | undefined;
  readonly provenance: Provenance;
  /** What may hide the name on the way. */
  readonly shadows: readonly PossibleBinding[];
}

/** A walk over the graph of globs, which may have cycles. */
class GlobSearch {
  private readonly found: NameBinding[] = [];
  private readonly possible: PossibleBinding[] = [];
  private readonly hidden: NameBinding[] = [];
  private readonly visited = new Map<string, Condition>();
  /** The `first` of each route that gave something. */
  private readonly suppliers = new Set<ItemScope | undefined>();
  private ignoresImport = false;
  /** The imports of unknown items that globs have brought. */
  private readonly unseenImports: PossibleBinding[] = [];
  /** The builds in which two globs disagree. */
  private ambiguous = NEVER;

  constructor(
    private readonly origin: ItemScope,
    private readonly name: string,
    private readonly namespace: Namespace,
  ) {}

  run(early: EarlyResolution | undefined, skipsGlobs: boolean): Lookup {
    const { origin, found, possible, hidden, name, namespace } = this;
    const start = { when: early?.when ?? ALWAYS, depth: 0, first: undefined, viewer: origin, privateTo: undefined };
    this.ignoresImport = !!early?.ignored;
    this.search(origin, { ...start, provenance: undefined, shadows: [] }, early, skipsGlobs);

    // After `use super::*` and nothing else, an unknown name is the same here as it is there.
    const [supplier] = this.suppliers;
    const isInherited = possible.length > 0 && this.suppliers.size === 1 && supplier?.contains(origin);
    const owner = supplier && isInherited && supplier !== origin ? lookupIn(supplier, name, namespace).owner : origin;
    return {
      found: found.length > 0 ? narrowed(found, ALWAYS) : NONE,
      possible,
      hidden: hidden.length > 0 ? hidden : NONE,
      owner,
    };
  }

  private search(scope: ItemScope, outer: Route, early?: EarlyResolution, skipsGlobs = false): void {
    const { name, namespace } = this;
    const declared = declaredIn(scope, name, namespace, early?.ignored);
    this.accept(declared.found, outer);
    const explicit = this.acceptPossible(declared.possible, outer);
    const when = and(without(outer.when, declared.hidesGlobs), scope.when);
    if (when === NEVER || skipsGlobs) return;

    const globs = scope.imports.get('*');
    const inner = when === outer.when ? outer : { ...outer, when };
    const fromMacros = this.acceptPossible(unexpandedIn(scope, name, namespace), inner);
    if (!globs) return;
    if (hasTooManyGlobs(scope)) return this.giveUp(scope, globs[0] as ImportEntry, 'dependency globs', inner);
    // rustc never lets a macro's output hide a macro that a glob brings.
    const canShadow = !early && namespace !== 'macro' && namespace !== 'attribute';
    const added = canShadow && fromMacros.length > 0 ? [...explicit, ...fromMacros] : explicit;
    const rivals = canShadow && globs.length > 1 ? this.unseenRivals(scope, globs, inner) : NONE;
    const shadows = [...outer.shadows, ...added, ...rivals];
    const route = shadows.length > outer.shadows.length ? { ...inner, shadows } : inner;
    const { length } = this.found;
    for (const entry of globs) if (entry !== early?.ignored) this.followGlob(scope, entry, route);
    if (canShadow && outer.depth === 0) this.yieldToUnseenImports(length);
    if (canShadow && this.found.length > length && scope.pendingCalls.size > 0) scope.crate.expansionLoop?.wait();
  }

  /**
   * Two globs that disagree are an error in their own module. Seen through another glob or from another crate, they only
   * get the lint `ambiguous_glob_imports`, and either may win. So there a glob of an unknown module may hide the others.
   */
  private unseenRivals(scope: ItemScope, globs: readonly ImportEntry[], route: Route): PossibleBinding[] {
    return globs.flatMap((entry) => {
      const { visibility } = entry.declared.item;
      const isPassedOn =
        route.depth > 0 ? isVisible(privacyOf(visibility, scope), route.viewer) : visibility === 'public';
      return narrowed(isPassedOn ? resolveImport(entry, 'type') : NONE, route.when).flatMap(({ target, when }) => {
        if (
          target.kind !== 'unknown' ||
          !target.package ||
          isAbsentFrom(insideUnknown(target, this.name), this.namespace)
        )
          return [];
        return possibleIn(scope, this.name, 'glob', { when, span: spanOf(entry.import.token), reason: target.reason });
      });
    });
  }

  /** The same where one glob brings a known item, and another an import of that name from an unknown crate. */
  private yieldToUnseenImports(firstFromGlobs: number): void {
    for (let at = firstFromGlobs; at < this.found.length; at++) {
      const binding = this.found[at] as NameBinding;
      const { kept, hidden } = shadowed(binding, binding.target.kind === 'unknown' ? NONE : this.unseenImports);
      this.found[at] = kept;
      if (hidden) this.hidden.push(hidden);
    }
  }

  private followGlob(scope: ItemScope, entry: ImportEntry, route: Route): void {
    const privateTo = privacyOf(entry.declared.item.visibility, scope);
    if (!isVisible(privateTo, route.viewer) || and(route.when, entry.declared.when) === NEVER) return;
    const span = spanOf(entry.import.token);
    const modules = resolveImport(entry, isForMacros(this.namespace) ? 'module' : 'type');
    for (const { target, when, provenance } of narrowed(modules, route.when)) {
      const next: Route = {
        when,
        depth: route.depth + 1,
        first: route.depth === 0 && target.kind === 'scope' ? target : route.first,
        viewer: commonAncestor(route.viewer, scope),
        privateTo: morePrivate(route.privateTo, privateTo),
        provenance: join(route.provenance, { span, rest: provenance }),
        shadows: route.shadows,
      };
      if (target.kind === 'unknown') this.enterUnknown(target, entry, next);
      else if (target.kind !== 'scope') continue;
      else if (next.depth <= LIMITS['import depth']) this.enter(target, next);
      else this.giveUp(scope, entry, 'import depth', next);
    }
  }

  private giveUp(scope: ItemScope, glob: ImportEntry, limit: LimitName, route: Route): void {
    const doubt = { when: route.when, span: spanOf(glob.import.token), reason: limitReason(limit) };
    this.acceptPossible([possibleIn(scope, this.name, 'glob', doubt)], route);
  }

  private enter(scope: ItemScope, route: Route): void {
    if (scope.crate !== this.origin.crate) {
      const { found, possible, hidden } = lookupIn(scope, this.name, this.namespace);
      const outside = { ...route, viewer: undefined };
      for (const binding of narrowed(hidden, route.when)) if (!binding.privateTo) this.hidden.push(binding);
      this.accept(found, outside);
      // One that is private there can still hide a public one.
      this.acceptPossible(hidden.length > 0 ? possible.map(asPublic) : possible, outside);
      return;
    }
    const key = `${scope.id} ${route.viewer?.id ?? ''} ${route.privateTo?.id ?? ''}`;
    const seen = scope === this.origin ? ALWAYS : (this.visited.get(key) ?? NEVER);
    if (without(route.when, seen) === NEVER) return;
    this.visited.set(key, or(seen, route.when));
    const shared = this.canInherit(scope, route) ? lookupIn(scope, this.name, this.namespace) : undefined;
    const hasRivals = !!shared?.found.length && shared.possible.some(({ source }) => source === 'glob');
    if (shared && !hasRivals) this.inherit(shared, route);
    else this.search(scope, route);
  }

  /** After `use super::*`, a module sees all that the one around it does, so hundreds of siblings can share one walk. */
  private canInherit(scope: ItemScope, { viewer }: Route): boolean {
    return !this.ignoresImport && viewer === this.origin && scope.contains(viewer) && scope.imports.has('*');
  }

  private inherit({ found, possible, hidden }: Lookup, route: Route): void {
    this.hidden.push(...narrowed(hidden, route.when));
    this.accept(found, route);
    this.acceptPossible(possible, route);
  }

  private enterUnknown(module: Unknown, { import: { token } }: ImportEntry, route: Route): void {
    const target = insideUnknown(module, this.name);
    if (isAbsentFrom(target, this.namespace)) return;
    const binding = { when: ALWAYS, target, privateTo: undefined, provenance: undefined };
    const isMacro = this.namespace === 'macro' || this.namespace === 'attribute';
    if (isMacro && isPresentMacro(target, this.namespace)) this.accept([binding], route);
    else this.acceptPossible([{ ...binding, span: spanOf(token), source: 'glob' }], route);
  }

  private accept(bindings: readonly NameBinding[], route: Route): void {
    for (const visible of narrowed(bindings, route.when)) {
      if (!isVisible(visible.privateTo, route.viewer)) continue;
      const privateTo = morePrivate(visible.privateTo, route.privateTo);
      const provenance = join(route.provenance, visible.provenance);
      const { kept: binding, hidden } = shadowed({ ...visible, privateTo, provenance }, route.shadows);
      if (hidden) {
        this.hidden.push(hidden);
        this.acceptPossible(
          route.shadows.filter((shadow) => !isVisible(shadow.privateTo, route.viewer)).map(asPublic),
          route,
        );
      }
      this.suppliers.add(route.first);
      // When two globs bring the same item, the more public one decides who can use it.
      const same = this.found.findIndex(({ target, when }) => target === binding.target && when === binding.when);
      const other = this.found[same];
      if (other?.privateTo && morePrivate(other.privateTo, privateTo) === other.privateTo) {
        this.found[same] = { ...other, privateTo };
      }
      if (route.depth > 0) this.dropRivalsOf(binding);
      addWhereMissing(this.found, narrowed([binding], not(this.ambiguous)));
    }
  }

  /** Where rustc lets two globs disagree, it picks one by an order that is not followed here. */
  private dropRivalsOf({ target, when, privateTo, provenance }: NameBinding): void {
    if (target.kind === 'unknown' || isForMacros(this.namespace)) return;
    for (const [at, other] of this.found.entries()) {
      const both = other.target === target || other.target.kind === 'unknown' ? NEVER : and(other.when, when);
      const [span] = both === NEVER ? [] : spansOf(provenance);
      if (!span) continue;
      this.ambiguous = or(this.ambiguous, both);
      this.found[at] = { ...other, when: without(other.when, both) };
      const doubt = { when: both, span, reason: `two globs give \`${this.name}\` different meanings` };
      const wider = morePrivate(privateTo, other.privateTo) === privateTo ? other.privateTo : privateTo;
      this.possible.push({ ...possibleIn(this.origin, this.name, 'item', doubt), privateTo: wider });
    }
  }

  /** Gives them all back, since one that the importer cannot see still hides the globs of its own module. */
  private acceptPossible(bindings: readonly PossibleBinding[], route: Route): readonly PossibleBinding[] {
    const present = narrowed(bindings, route.when);
    for (const binding of present) {
      if (!isVisible(binding.privateTo, route.viewer)) continue;
      this.suppliers.add(route.first);
      const privateTo = morePrivate(binding.privateTo, route.privateTo);
      if (this.addsNothing(binding, privateTo)) continue;
      if (route.depth > 0 && binding.source === 'import') this.unseenImports.push(binding);
      this.possible.push(privateTo === binding.privateTo ? binding : { ...binding, privateTo });
    }
    return present;
  }

  /**
   * Behind a prelude, dozens of macros in other crates may each declare the name. Once two unrelated ones can, it is an
   * unknown of this scope's own, and one more from elsewhere changes nothing about it.
   */
  private addsNothing({ source, target, when }: PossibleBinding, privateTo: ItemScope | undefined): boolean {
    if (source === 'import' || this.possible.length < 2 || !isForeignTo(target, this.origin.crate)) return false;
    let first: string | undefined;
    for (const other of this.possible) {
      if (other.target.package || other.privateTo !== privateTo || !implies(when, other.when)) continue;
      if (first !== undefined && first !== other.target.key) return true;
      first = other.target.key;
    }
    return false;
  }
}

function asPublic(binding: PossibleBinding): PossibleBinding {
  return { ...binding, privateTo: undefined };
}

function commonAncestor(a: ItemScope | undefined, b: ItemScope): ItemScope | undefined {
  let ancestor = a;
  while (ancestor && !ancestor.contains(b)) ancestor = ancestor.parent;
  return ancestor;
}
