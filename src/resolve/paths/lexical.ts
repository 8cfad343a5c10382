// What the first segment of a path means: the blocks around it, then its module, then the preludes, in the order of
// rustc's `visit_scopes`.
import { ALWAYS, implies, NEVER, type Condition } from '../../cfg/condition.js';
import { addWhereMissing, publicBinding, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { isForMacros, type NameBinding, type Namespace } from '../def-map/model.js';
import { lookupExternPrelude, lookupRenamedLibrary, whenInExternPrelude } from './externs.js';
import { lookupEarly, lookupIn, memoised, nameQueries, type EarlyResolution } from './lookup.js';
import { settle, shadowed, type PossibleBinding } from './possible.js';
import { lookupMacroUse, lookupStdPrelude, primitiveNamed } from './preludes.js';

const MEANINGS = nameQueries<readonly NameBinding[]>();

/** What a name means at the start of a path that is no import. */
export function lookupLexical(scope: ItemScope, name: string, namespace: Namespace): readonly NameBinding[] {
  const early = isForMacros(namespace) ? { when: ALWAYS, ignored: undefined } : undefined;
  return memoised(MEANINGS[namespace], scope, name, () => searchOutwards(scope, name, namespace, early));
}

export function searchOutwards(
  scope: ItemScope,
  name: string,
  namespace: Namespace,
  given: EarlyResolution | undefined,
): readonly NameBinding[] {
  const { crate } = scope;
  const search = new LexicalSearch(scope, name, given && given.when !== ALWAYS ? given.when : scope.when);
  const isPathStart = namespace === 'type' || namespace === 'module';

  let early = given;
  for (let inner: ItemScope | undefined = scope; inner; inner = inner.isBlock ? inner.parent : undefined) {
    // A name that starts an import here cannot be shadowed by a macro or a glob, or the import would be ambiguous.
    inner.collect();
    const pinned = isPathStart && !early ? inner.importRoots.get(name) : undefined;
    if (pinned !== undefined && implies(scope.when, pinned)) early = { when: ALWAYS, ignored: undefined };
    const skipsGlobs = !!early && isInPrelude(scope, name, namespace, search.wanted);
    const lookup = early ? lookupEarly(inner, name, namespace, early, skipsGlobs) : lookupIn(inner, name, namespace);
    search.add(lookup.found);
    search.addPossible(
      lookup.possible,
      lookup.hidden,
      lookup.owner,
      ({ source }) => !early || source === 'import' || source === 'item',
    );
    if (search.isDone) return search.finish();
  }

  if (isPathStart) search.add(lookupExternPrelude(crate, name));
  else if (namespace !== 'value') {
    for (const { found, possible } of lookupMacroUse(crate, name, namespace)) {
      search.add(found);
      search.addPossible(possible, [], crate.root, () => true);
    }
  }
  if (!search.isDone) search.add(lookupStdPrelude(crate, name, namespace));
  const primitive = namespace === 'type' && primitiveNamed(name);
  if (primitive) search.add([publicBinding(primitive, ALWAYS)]);
  if (isPathStart && search.isEmpty) search.add(lookupRenamedLibrary(crate, name));
  return search.finish();
}

/** In an import or a macro's path, a glob that hid such a name would be ambiguous, so the globs need not be read. */
function isInPrelude({ crate }: ItemScope, name: string, namespace: Namespace, when: Condition): boolean {
  if (namespace === 'type' || namespace === 'module') return implies(when, whenInExternPrelude(crate, name));
  return namespace !== 'value' && uncovered(when, lookupStdPrelude(crate, name, namespace)) === NEVER;
}

/** Gathers a name's meanings from the innermost place outwards. */
class LexicalSearch {
  private readonly found: NameBinding[] = [];
  private readonly possible: PossibleBinding[] = [];
  private readonly hidden: NameBinding[] = [];
  private readonly shadows: PossibleBinding[] = [];
  private owner: ItemScope | undefined;

  constructor(
    private readonly scope: ItemScope,
    private readonly name: string,
    readonly wanted: Condition,
  ) {}

  get isEmpty(): boolean {
    return this.found.length === 0 && this.hidden.length === 0;
  }

  get isDone(): boolean {
    return this.found.length > 0 && uncovered(this.wanted, this.found) === NEVER;
  }

  add(bindings: readonly NameBinding[]): void {
    for (const binding of bindings) {
      const { kept, hidden } = shadowed(binding, this.shadows);
      if (hidden) this.hidden.push(hidden);
      addWhereMissing(this.found, [kept]);
    }
  }

  addPossible(
    bindings: readonly PossibleBinding[],
    hidden: readonly NameBinding[],
    owner: ItemScope,
    canShadow: (binding: PossibleBinding) => boolean,
  ): void {
    if (bindings.length === 0) return;
    // An inner block that has the name in some builds makes it its own.
    this.owner ??= this.scope.isBlock && this.found.length > 0 ? this.scope : owner;
    this.possible.push(...bindings);
    this.hidden.push(...hidden);
    this.shadows.push(...bindings.filter(canShadow));
  }

  finish(): readonly NameBinding[] {
    const { found, possible, hidden, owner = this.scope } = this;
    return settle({ found, possible, hidden, owner }, this.name);
  }
}
