import { cached } from '../../base/collections.js';
import { LIMITS, limitReason } from '../../base/limits.js';
import { ALWAYS, and, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { privacyOf } from '../collect/collect.js';
import { addWhereMissing, insideUnknown, isVisible, morePrivate, narrowed, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { join, type NameBinding, type Namespace, type Provenance, type Unknown } from '../def-map/model.js';
import { readExportersOf } from './exported-macros.js';
import { resolveExternCrate } from './externs.js';
import { resolveImport } from './imports.js';
import { isMacroOnly, modelledKindOf } from './macro-names.js';

/** Unread code that may supply the name: an unexpanded macro, or a glob from a module that is out of sight. */
export interface Suspicion {
  readonly when: Condition;
  readonly source: Unknown;
  /** The name is written in that code. */
  readonly isMentioned: boolean;
}

export interface Lookup {
  /** No two hold in the same build. */
  readonly found: readonly NameBinding[];
  /** These apply in builds where nothing was found, or where a macro could hide what a glob brings. */
  readonly suspicions: readonly Suspicion[];
}

const NOTHING: Lookup = { found: [], suspicions: [] };
const lookups: Record<Namespace, WeakMap<ItemScope, Map<string, Lookup>>> = {
  type: new WeakMap(),
  value: new WeakMap(),
  macro: new WeakMap(),
  attribute: new WeakMap(),
};

/** What `name` means in one scope: its items, then its imports, then its globs. */
export function lookupIn(scope: ItemScope, name: string, namespace: Namespace): Lookup {
  const memo = cached(lookups[namespace], scope, () => new Map<string, Lookup>());
  let lookup = memo.get(name);
  if (!lookup) {
    const { analysis } = scope.crate;
    const before = analysis.partialViews;
    lookup = new GlobSearch(scope, name, namespace).run();
    if (analysis.partialViews === before) memo.set(name, lookup);
  }
  return lookup;
}

/** The same without globs. */
export function lookupDeclared(
  scope: ItemScope,
  name: string,
  namespace: Namespace,
  seeksExports = true,
): NameBinding[] {
  const own = (): readonly NameBinding[] => scope.names[namespace].get(name) ?? [];
  const isSettled = (bindings: readonly NameBinding[]): boolean =>
    bindings.length > 0 && uncovered(scope.when, bindings) === NEVER;
  scope.collect();
  if (!isSettled(own())) scope.expand();
  const found: NameBinding[] = [];
  addWhereMissing(found, withInnerConditions(own()));
  if (namespace === 'type') addWhereMissing(found, (scope.externCrates.get(name) ?? []).flatMap(resolveExternCrate));
  const imports = scope.imports.get(name);
  if (imports && !isSettled(found)) {
    const imported = imports.flatMap((entry) => resolveImport(entry, namespace));
    // An unseen import may be of another namespace, so what is certain comes first.
    addWhereMissing(
      found,
      imported.toSorted((a, b) => Number(a.target.kind === 'unknown') - Number(b.target.kind === 'unknown')),
    );
  }
  // `#[macro_export]` puts a macro in the root from anywhere in the crate.
  if (seeksExports && namespace === 'macro' && !scope.parent && !isSettled(found)) {
    readExportersOf(scope.crate, name);
    addWhereMissing(found, own());
  }
  return found;
}

/** Modules of one name may be told apart only by the `#![cfg]` in their files. */
export function withInnerConditions(bindings: readonly NameBinding[]): readonly NameBinding[] {
  if (bindings.length < 2) return bindings;
  return bindings.map((binding) => {
    if (binding.target.kind !== 'scope') return binding;
    binding.target.collect();
    return { ...binding, when: and(binding.when, binding.target.when) };
  });
}

/** Whether an unseen package is known to have nothing of this name in the namespace. */
export function isAbsentFrom(name: Unknown, namespace: Namespace): boolean {
  if (!name.package || name.path.length === 0 || namespace === 'macro') return false;
  if (namespace === 'attribute')
    return modelledKindOf(name) === 'function-like';
  return isMacroOnly(name);
}

/** One step along a chain of globs. */
interface Route {
  readonly when: Condition;
  readonly depth: number;
  /** The innermost module that holds all the importers so far: what it cannot see does not get through. */
  readonly viewer: ItemScope | undefined;
  readonly privateTo: ItemScope | undefined;
  readonly provenance: Provenance;
}

/** A walk over the graph of globs, which may have cycles. */
class GlobSearch {
  private readonly found: NameBinding[] = [];
  private readonly suspicions: Suspicion[] = [];
  private readonly visited = new Map<string, Condition>();

  constructor(
    private readonly origin: ItemScope,
    private readonly name: string,
    private readonly namespace: Namespace,
  ) {}

  run(): Lookup {
    const { origin, found, suspicions } = this;
    const declared = lookupDeclared(origin, this.name, this.namespace);
    const when = this.leftAfter(origin, declared, ALWAYS);
    if (when === NEVER) return { found: declared, suspicions };
    found.push(...declared);
    const route = { when, depth: 0, viewer: origin, privateTo: undefined, provenance: undefined };
    this.suspect(origin, route);
    const own = suspicions.length;
    this.followGlobs(origin, route);
    // Two globs that brought different things would be an error, so one that is seen settles the matter.
    const others = suspicions
      .splice(own)
      .map((suspicion) => ({ ...suspicion, when: uncovered(suspicion.when, found) }));
    suspicions.push(...others.filter((suspicion) => suspicion.when !== NEVER));
    return found.length + suspicions.length > 0 ? { found, suspicions } : NOTHING;
  }

  /** An import hides globs wherever it is compiled, even in builds that lack its target. */
  private leftAfter(scope: ItemScope, declared: readonly NameBinding[], when: Condition): Condition {
    if (declared.length === 0) return when;
    const imports = (scope.imports.get(this.name) ?? []).filter(
      ({ resolved }) => typeof resolved[this.namespace] === 'object' && resolved[this.namespace]?.length,
    );
    return uncovered(
      and(uncovered(when, declared), scope.when),
      imports.map((entry) => entry.declared),
    );
  }

  private suspect(scope: ItemScope, route: Route): void {
    const isForeign = scope.crate !== this.origin.crate;
    for (const { when, reason, words, isUnbounded } of scope.unexpandedMacros) {
      const isMentioned = words.has(this.name);
      if (!isMentioned && !isUnbounded) continue;
      const source: Unknown = {
        kind: 'unknown',
        key: `#${scope.id}::${this.name}`,
        path: [this.name],
        reason,
        isForeign,
      };
      this.suspicions.push({ when: and(route.when, when), source, isMentioned });
    }
  }

  private followGlobs(scope: ItemScope, route: Route): void {
    for (const entry of scope.imports.get('*') ?? []) {
      const privateTo = privacyOf(entry.declared.item.visibility, scope);
      if (!isVisible(privateTo, route.viewer) || and(route.when, entry.declared.when) === NEVER) continue;
      for (const { target, when, provenance } of narrowed(resolveImport(entry, 'type'), route.when)) {
        const next = {
          when,
          depth: route.depth + 1,
          viewer: commonAncestor(route.viewer, scope),
          privateTo: morePrivate(route.privateTo, privateTo),
          provenance: join(route.provenance, { span: spanOf(entry.import.token), rest: provenance }),
        };
        if (target.kind === 'scope' && next.depth > LIMITS['import depth']) this.giveUp(next);
        else if (target.kind === 'scope') this.enter(target, next);
        else if (target.kind === 'unknown') this.enterUnknown(target, next);
      }
    }
  }

  private enter(scope: ItemScope, route: Route): void {
    if (scope.crate !== this.origin.crate) {
      const { found, suspicions } = lookupIn(scope, this.name, this.namespace);
      this.accept(found, { ...route, viewer: undefined });
      for (const { when, source, isMentioned } of suspicions) {
        this.suspicions.push({ when: and(when, route.when), source: { ...source, isForeign: true }, isMentioned });
      }
      return;
    }
    const key = `${scope.id} ${route.viewer?.id ?? ''} ${route.privateTo?.id ?? ''}`;
    const seen = scope === this.origin ? ALWAYS : (this.visited.get(key) ?? NEVER);
    if (without(route.when, seen) === NEVER) return;
    this.visited.set(key, or(seen, route.when));
    const declared = lookupDeclared(scope, this.name, this.namespace);
    this.accept(declared, route);
    const rest = { ...route, when: this.leftAfter(scope, declared, route.when) };
    if (rest.when === NEVER) return;
    this.suspect(scope, rest);
    this.followGlobs(scope, rest);
  }

  private giveUp({ when }: Route): void {
    const { origin, name } = this;
    const reason = limitReason('import depth');
    const source: Unknown = { kind: 'unknown', key: `#${origin.id}::${name}`, path: [name], reason, isForeign: false };
    this.suspicions.push({ when, source, isMentioned: false });
  }

  private enterUnknown(module: Unknown, route: Route): void {
    const source = insideUnknown(module, this.name);
    if (isAbsentFrom(source, this.namespace)) return;
    const isMacro = this.namespace === 'macro' || this.namespace === 'attribute';
    const isKnown = isMacro && modelledKindOf(source);
    if (isKnown) this.accept([{ when: ALWAYS, target: source, privateTo: undefined, provenance: undefined }], route);
    else this.suspicions.push({ when: route.when, source, isMentioned: false });
  }

  private accept(bindings: readonly NameBinding[], route: Route): void {
    for (const binding of narrowed(bindings, route.when)) {
      if (!isVisible(binding.privateTo, route.viewer)) continue;
      const privateTo = morePrivate(binding.privateTo, route.privateTo);
      // When two globs bring the same item, the more public one decides who can use it.
      const same = this.found.findIndex(({ target, when }) => target === binding.target && when === binding.when);
      const other = this.found[same];
      if (other?.privateTo && morePrivate(other.privateTo, privateTo) === other.privateTo)
        this.found[same] = { ...other, privateTo };
      addWhereMissing(this.found, [{ ...binding, privateTo, provenance: join(route.provenance, binding.provenance) }]);
    }
  }
}

function commonAncestor(a: ItemScope | undefined, b: ItemScope): ItemScope | undefined {
  let ancestor = a;
  while (ancestor && !ancestor.contains(b)) ancestor = ancestor.parent;
  return ancestor;
}
