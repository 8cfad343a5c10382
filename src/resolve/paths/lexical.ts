import { cached } from '../../base/collections.js';
import { ALWAYS, and, anyOf, NEVER, without } from '../../cfg/condition.js';
import { generatorOfName } from '../attributes/generated-names.js';
import { addWhereMissing, identityOf, narrowed, publicBinding, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { NameBinding, Res, Namespace, Unknown } from '../def-map/model.js';
import { isInExternPrelude, lookupExternPrelude, lookupRenamedLibrary } from './externs.js';
import { lookupDeclared, lookupIn, type Lookup, type Suspicion } from './lookup.js';
import { lookupMacroUse, lookupStdPrelude, primitiveNamed } from './preludes.js';

/** Gathers what a name means from the innermost place outwards, keeping track of unread code that could hide it. */
export class NameSearch {
  readonly found: NameBinding[] = [];
  private readonly suspicions: Suspicion[] = [];

  constructor(
    private readonly scope: ItemScope,
    private readonly name: string,
    private readonly namespace: Namespace,
  ) {}

  get isDone(): boolean {
    return this.found.length > 0 && uncovered(this.scope.when, this.found) === NEVER;
  }

  /** What is found here has been seen past everything suspected so far. */
  add({ found, suspicions }: Lookup, isTrusted: (target: Res) => boolean = () => false): void {
    for (const suspicion of suspicions) {
      const when = uncovered(suspicion.when, this.found);
      if (when !== NEVER) this.suspicions.push({ ...suspicion, when });
    }
    for (const binding of found) {
      // rustc rejects a macro that hides another in this way, rather than letting it win.
      const isSafe = this.namespace === 'macro' || this.namespace === 'attribute' || isTrusted(binding.target);
      const hiders = isSafe ? [] : this.suspicions.filter(({ when }) => and(when, binding.when) !== NEVER);
      const doubted = anyOf(hiders.map(({ when }) => when));
      addWhereMissing(this.found, narrowed([binding], without(ALWAYS, doubted)));
      if (hiders.length > 0)
        addWhereMissing(this.found, [{ ...binding, target: this.unknown(hiders, binding.target) }]);
    }
  }

  /** The bindings, with the builds where only unread code can supply the name. */
  finish(): NameBinding[] {
    const open = this.suspicions.filter(({ when }) => uncovered(when, this.found) !== NEVER);
    if (open.length > 0)
      addWhereMissing(this.found, [publicBinding(this.unknown(open), anyOf(open.map(({ when }) => when)))]);
    return this.found;
  }

  private unknown(suspicions: readonly Suspicion[], hidden?: Res): Unknown {
    const sources = [...new Map(suspicions.map(({ source }) => [source.key, source])).values()];
    const first = ((suspicions.find(({ isMentioned }) => isMentioned) ?? suspicions[0]) as Suspicion).source;
    const isForeign = sources.every((source) => source.isForeign) && (!hidden || isFromElsewhere(hidden, this.scope));
    if (sources.length === 1 && !hidden) return first;
    const key = [...sources.map((source) => source.key).sort(), hidden ? identityOf(hidden) : ''].join('|');
    return { kind: 'unknown', key: `(${key})`, path: [this.name], reason: first.reason, isForeign };
  }
}

function isFromElsewhere(target: Res, scope: ItemScope): boolean {
  if (target.kind === 'unknown') return target.isForeign;
  return target.kind === 'primitive' || (target.kind === 'scope' ? target : target.scope).crate !== scope.crate;
}

/** Macros and attributes that only the standard library may define, since another in a glob would be ambiguous. */
function isBuiltInMacro(scope: ItemScope, name: string, namespace: Namespace): boolean {
  return (
    (namespace === 'macro' || namespace === 'attribute') && lookupStdPrelude(scope.crate, name, namespace).length > 0
  );
}

type Memo = WeakMap<ItemScope, Map<string, readonly NameBinding[]>>;

/** For other paths, then for those of imports. */
const memos: Record<Namespace, [Memo, Memo]> = {
  type: [new WeakMap(), new WeakMap()],
  value: [new WeakMap(), new WeakMap()],
  macro: [new WeakMap(), new WeakMap()],
  attribute: [new WeakMap(), new WeakMap()],
};

/** What a name means at the start of a path. `isImport` is for the path of a `use`. */
export function lookupLexical(
  scope: ItemScope,
  name: string,
  namespace: Namespace,
  isImport = false,
): readonly NameBinding[] {
  const memo = cached(memos[namespace][isImport ? 1 : 0], scope, () => new Map<string, readonly NameBinding[]>());
  let found = memo.get(name);
  if (!found) {
    const { analysis, workUnderWay } = scope.crate;
    const before = analysis.partialViews;
    found = searchOutwards(scope, name, namespace, isImport);
    if (analysis.partialViews === before && (workUnderWay === 0 || isImport)) memo.set(name, found);
  }
  return found;
}

function searchOutwards(scope: ItemScope, name: string, namespace: Namespace, isImport: boolean): NameBinding[] {
  const { crate } = scope;
  const search = new NameSearch(scope, name, namespace);
  // In an import, a glob that hid a crate would be ambiguous. Leaving globs out also keeps them from waiting on each other.
  const skipsGlobs =
    (isImport && namespace === 'type' && isInExternPrelude(crate, name)) || isBuiltInMacro(scope, name, namespace);
  for (let inner: ItemScope | undefined = scope; inner; inner = inner.isBlock ? inner.parent : undefined) {
    search.add(
      skipsGlobs
        ? { found: lookupDeclared(inner, name, namespace, false), suspicions: [] }
        : lookupIn(inner, name, namespace),
    );
    if (search.isDone) return checkedForGenerators(search.found, scope, name, namespace);
  }
  const certain = (found: readonly NameBinding[]): void => search.add({ found, suspicions: [] }, () => true);
  if (namespace === 'type') certain(lookupExternPrelude(crate, name));
  else if (namespace !== 'value') search.add(lookupMacroUse(crate, name, namespace));
  // Unread code is taken not to redefine the prelude's traits or the primitive types.
  if (!search.isDone)
    search.add({ found: lookupStdPrelude(crate, name, namespace), suspicions: [] }, ({ kind }) => kind === 'trait');
  const primitive = namespace === 'type' && primitiveNamed(name);
  if (primitive) certain([publicBinding(primitive, ALWAYS)]);
  if (namespace === 'type' && search.found.length === 0 && /^[a-z]/.test(name))
    certain(lookupRenamedLibrary(crate, name));
  return checkedForGenerators(search.finish(), scope, name, namespace);
}

/** A derive or an attribute macro may declare a type such as `FooBuilder`, and that would hide a foreign one. */
function checkedForGenerators(
  bindings: NameBinding[],
  scope: ItemScope,
  name: string,
  namespace: Namespace,
): NameBinding[] {
  if (namespace !== 'type' || scope.crate.isStd || !/^[A-Z]/.test(name) || scope.imports.has(name)) return bindings;
  return bindings.map((binding) => {
    const { target } = binding;
    if (!isFromElsewhere(target, scope) || (target.kind === 'trait' && target.scope.crate.isStd)) return binding;
    const reason = generatorOfName(scope, name);
    if (reason === undefined) return binding;
    return {
      ...binding,
      target: { kind: 'unknown', key: `#${scope.id}::${name}`, path: [name], reason, isForeign: false },
    };
  });
}
