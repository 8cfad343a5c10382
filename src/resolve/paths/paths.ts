import { implies, ALWAYS, and, NEVER, type Condition } from '../../cfg/condition.js';
import type { Path, Segment } from '../../syntax/item-tree/item-tree.js';
import { expandModules } from '../crates/contents.js';
import { addWhereMissing, insideUnknown, narrowed, publicBinding, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { join, type NameBinding, type Declared, type Home, type Namespace } from '../def-map/model.js';
import { lookupExternPrelude, lookupRenamedLibrary } from './externs.js';
import { lookupLexical, NameSearch } from './lexical.js';
import { isAbsentFrom, lookupIn } from './lookup.js';
import { expandEarlierCalls, lookupTextual } from './macro-names.js';
import { primitiveNamed } from './preludes.js';

/** A path followed as far as modules lead. In `Type::Item`, the segments after the type are left over. */
export interface Resolved extends NameBinding {
  readonly leftOver: number;
}

/** What `name` means inside a module, in the builds where the module is what `outer` says. */
function step(outer: NameBinding, name: string, namespace: Namespace): readonly NameBinding[] {
  const { target, when, provenance } = outer;
  if (target.kind === 'unknown') {
    const inner = insideUnknown(target, name);
    return isAbsentFrom(inner, namespace) ? [] : [{ when, target: inner, privateTo: undefined, provenance }];
  }
  if (target.kind !== 'scope') return [];
  if (name === 'self') return [outer];
  if (name === 'super') return target.parent ? [{ ...outer, target: target.parent.module, privateTo: undefined }] : [];
  const members = narrowed(lookupMember(target, name, namespace), when);
  return provenance
    ? members.map((binding) => ({ ...binding, provenance: join(binding.provenance, provenance) }))
    : members;
}

function lookupMember(module: ItemScope, name: string, namespace: Namespace): readonly NameBinding[] {
  const lookup = lookupIn(module, name, namespace);
  if (module.crate.isStd && lookup.found.length === 0) return absentFromStd(module, name, namespace);
  if (lookup.suspicions.length === 0) return lookup.found;
  const search = new NameSearch(module, name, namespace);
  search.add(lookup);
  return search.finish();
}

/** The data has no functions or constants, and a newer release may have types that it lacks. */
function absentFromStd(module: ItemScope, name: string, namespace: Namespace): NameBinding[] {
  if (namespace === 'macro' || namespace === 'attribute' || lookupIn(module, name, 'macro').found.length > 0) return [];
  const path = [...module.path(), name];
  const reason = `\`${path.join('::')}\` is not in the data for Rust ${module.crate.analysis.stdData().rust}`;
  return [publicBinding({ kind: 'unknown', key: path.join('::'), path, reason, isForeign: true }, ALWAYS)];
}

function start(
  scope: ItemScope,
  path: Path,
  first: Segment,
  namespace: Namespace,
  isImport: boolean,
): readonly NameBinding[] {
  const { crate, module } = scope;
  const { name, token } = first;
  const always = (target: NameBinding['target'] | undefined): NameBinding[] =>
    target ? [publicBinding(target, ALWAYS)] : [];
  if (name === '$crate') return always((token.via?.home as Home | undefined)?.root);
  if (name === 'crate') return always(crate.root);
  if (name === 'self') return always(module);
  if (name === 'super') return always(module.parent?.module);
  const startsAtRoot = (token.via?.home.edition ?? crate.edition) === 2015 && (path.isGlobal || isImport);
  if (!startsAtRoot && !path.isGlobal) return lookupLexical(scope, name, namespace, isImport);
  const found = startsAtRoot ? [...lookupIn(crate.root, name, namespace).found] : [];
  if (namespace === 'type' && found.length === 0) found.push(...lookupExternPrelude(crate, name));
  if (found.length > 0) return found;
  return startsAtRoot ? lookupMember(crate.root, name, namespace) : lookupRenamedLibrary(crate, name);
}

/** `module` is what the first segment means as a type, where the caller knows. */
function follow(
  scope: ItemScope,
  path: Path,
  namespace: Namespace,
  isImport: boolean,
  module?: readonly NameBinding[],
): Resolved[] {
  const { segments } = path;
  const namespaceAt = (index: number): Namespace => (index === segments.length - 1 ? namespace : 'type');
  const [first] = segments;
  if (!first) return [{ ...publicBinding(scope.crate.root, ALWAYS), leftOver: 0 }];
  const done: Resolved[] = [];
  const finish = ({ when, target, privateTo, provenance }: NameBinding, leftOver: number): void =>
    void done.push({ when, target, privateTo, provenance, leftOver });
  let current = (namespaceAt(0) === 'type' && module) || start(scope, path, first, namespaceAt(0), isImport);
  for (let index = 1; index < segments.length; index++) {
    const { name } = segments[index] as Segment;
    const next: NameBinding[] = [];
    for (const binding of current) {
      const { kind } = binding.target;
      const isModule = kind === 'scope' || (kind === 'unknown' && segments[index - 1]?.args.length === 0);
      if (isModule) next.push(...step(binding, name, namespaceAt(index)));
      else finish(binding, segments.length - index);
    }
    current = next;
  }
  for (const binding of current) finish(binding, 0);
  return done;
}

/** Resolves the path of a type, a trait or a constant. */
export function resolvePath(scope: ItemScope, path: Path, namespace: 'type' | 'value'): Resolved[] {
  const found = follow(scope, path, namespace, false);
  // A module named `str` or `u8` does not hide the type.
  const primitive = path.isGlobal ? undefined : primitiveNamed(path.segments[0]?.name ?? '');
  if (!primitive) return found;
  const leftOver = path.segments.length - 1;
  return found.map((binding) => {
    const isModule = binding.target.kind === 'scope' || (binding.target.kind === 'unknown' && leftOver > 0);
    return isModule ? { ...binding, target: primitive, leftOver } : binding;
  });
}

export function resolveWords(module: ItemScope, words: readonly string[], namespace: Namespace): NameBinding[] {
  return words.reduce(
    (bindings, word, index) =>
      bindings.flatMap((outer) => step(outer, word, index === words.length - 1 ? namespace : 'type')),
    [publicBinding(module, ALWAYS)],
  );
}

export function resolveImportPath(declared: Declared<'use'>, path: Path, namespace: Namespace): NameBinding[] {
  if (namespace === 'macro') return resolveMacro(declared, path, namespace, declared.when, true);
  return follow(declared.scope, path, namespace, true, ownModule(declared, path)).filter(
    ({ leftOver }) => leftOver === 0,
  );
}

/** In `#[cfg(a)] mod m; #[cfg(a)] use m::*;` no glob need be searched for what `m` means in other builds. */
function ownModule(
  { scope, when }: Declared<'use'>,
  { isGlobal, segments: [first] }: Path,
): readonly NameBinding[] | undefined {
  const isRelative =
    first && !isGlobal && ((first.token.via?.home.edition ?? scope.crate.edition) > 2015 || !scope.parent);
  const found = isRelative ? scope.names.type.get(first.name) : undefined;
  const [only, ...others] = found ?? [];
  return only?.target.kind === 'scope' && others.length === 0 && implies(when, only.when) ? found : undefined;
}

/** Resolves a macro call, a derive or an attribute that stands at `site`. */
export function resolveMacro(
  { scope, macros }: Pick<Declared, 'scope' | 'macros'>,
  path: Path,
  namespace: 'macro' | 'attribute',
  when: Condition,
  isImport = false,
): NameBinding[] {
  const { crate } = scope;
  const name =
    namespace === 'macro' && path.segments.length === 1 && !path.isGlobal ? path.segments[0]?.name : undefined;
  const found = name === undefined ? [] : lookupTextual(crate, macros, name, when);
  const isDone = (): boolean => uncovered(when, found) === NEVER;
  if (isDone()) return found;
  const byPath = narrowed(
    follow(scope, path, namespace, isImport).filter(({ leftOver }) => leftOver === 0),
    when,
  );
  addWhereMissing(
    found,
    byPath.filter(({ target }) => target.kind !== 'unknown' || target.package),
  );
  if (name !== undefined && !isDone()) {
    expandEarlierCalls(macros);
    addWhereMissing(found, lookupTextual(crate, macros, name, when));
    if (found.length === 0 && !isImport && !scope.isBlock) expandModules(crate);
    for (const leaked of crate.leakedMacros) addWhereMissing(found, lookupTextual(crate, leaked, name, when));
  }
  addWhereMissing(found, byPath);
  return found.filter((binding) => and(binding.when, when) !== NEVER);
}
