// Resolves a path: its first segment by the lexical rules, and each later one inside the module before it.
import { ALWAYS, and, NEVER, type Condition } from '../../cfg/condition.js';
import type { Path, Segment } from '../../syntax/item-tree/item-tree.js';
import { addWhereMissing, insideUnknown, narrowed, publicBinding, uncovered } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { isForMacros, join } from '../def-map/model.js';
import type { Declared, Home, ImportEntry, NameBinding, Namespace, Res } from '../def-map/model.js';
import { lookupExternPrelude, lookupRenamedLibrary } from './externs.js';
import { lookupLexical, searchOutwards } from './lexical.js';
import { lookupEarly, lookupIn, type EarlyResolution } from './lookup.js';
import { isAbsentFrom } from './macro-names.js';
import { settle } from './possible.js';
import { primitiveNamed } from './preludes.js';
import { doubtIfRewritable, expandEarlierCalls, lookupTextual } from './textual-macros.js';

/** A path followed as far as modules lead, like rustc's `PartialRes`. In `Type::Item`, one segment is left over. */
export interface PartialRes extends NameBinding {
  readonly leftOver: number;
}

/** Resolves the path of a type, a trait or a constant. */
export function resolvePath(scope: ItemScope, path: Path, namespace: 'type' | 'value'): PartialRes[] {
  const found = follow(scope, path, namespace, undefined);
  const name = path.isGlobal ? '' : (path.segments[0]?.name ?? '');
  const primitive = primitiveNamed(name);
  if (!primitive) return found;
  // A module named `str` or `u8` does not hide the type, which has the constants that std's data leaves out.
  const leftOver = path.segments.length - 1;
  return found.map((binding) => {
    const { target } = binding;
    const isModule = target.kind === 'scope' || (target.kind === 'unknown' && leftOver > 0 && target.isFromStd);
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

/** `path` is the import's own, or a prefix of it. */
export function resolveImportPath(entry: ImportEntry, path: Path, namespace: Namespace): NameBinding[] {
  const { declared } = entry;
  const early = { when: declared.when, ignored: entry };
  if (namespace === 'macro') return resolveMacro(declared, path, namespace, declared.when, early);
  return follow(declared.scope, path, namespace, early).filter(({ leftOver }) => leftOver === 0);
}

/** Resolves a macro call, a derive or an attribute that stands at `site`. `inImport` is for the path of a `use`. */
export function resolveMacro(
  { scope, macros }: Pick<Declared, 'scope' | 'macros'>,
  path: Path,
  namespace: 'macro' | 'attribute',
  when: Condition,
  inImport?: EarlyResolution,
): NameBinding[] {
  const { crate } = scope;
  const name =
    namespace === 'macro' && path.segments.length === 1 && !path.isGlobal ? path.segments[0]?.name : undefined;
  const found = name === undefined ? [] : lookupTextual(crate, macros, name, when);
  const isDone = (): boolean => uncovered(when, found) === NEVER;
  if (isDone()) return found;

  const meanings = follow(scope, path, namespace, inImport).filter(({ leftOver }) => leftOver === 0);
  const byPath = narrowed(meanings, when).flatMap(doubtIfRewritable);
  addWhereMissing(
    found,
    byPath.filter(({ target }) => target.kind !== 'unknown' || !target.isOnlyPossible),
  );
  if (name !== undefined && !isDone()) {
    expandEarlierCalls(macros);
    addWhereMissing(found, lookupTextual(crate, macros, name, when));
  }
  addWhereMissing(found, byPath);
  return found.filter((binding) => and(binding.when, when) !== NEVER);
}

function follow(
  scope: ItemScope,
  path: Path,
  namespace: Namespace,
  inImport: EarlyResolution | undefined,
): PartialRes[] {
  const { segments } = path;
  const [first] = segments;
  if (!first) return [{ ...publicBinding(scope.crate.root, ALWAYS), leftOver: 0 }];
  const namespaceAt = (index: number): Namespace =>
    index === segments.length - 1 ? namespace : isForMacros(namespace) ? 'module' : 'type';

  const done: PartialRes[] = [];
  const finish = ({ when, target, privateTo, provenance }: NameBinding, leftOver: number): void =>
    void done.push({ when, target, privateTo, provenance, leftOver });
  let current = start(scope, path, first, namespaceAt(0), inImport);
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

function start(
  scope: ItemScope,
  path: Path,
  { name, token }: Segment,
  namespace: Namespace,
  inImport: EarlyResolution | undefined,
): readonly NameBinding[] {
  const { crate, module } = scope;
  const always = (target: Res | undefined): NameBinding[] => (target ? [publicBinding(target, ALWAYS)] : []);
  if (name === '$crate') return always((token.via?.home as Home | undefined)?.root);
  if (name === 'crate') return always(crate.root);
  if (name === 'self') return always(module);
  if (name === 'super') return always(module.parent?.module);

  const startsAtRoot = (token.via?.home.edition ?? crate.edition) === 2015 && (path.isGlobal || !!inImport);
  if (!startsAtRoot && !path.isGlobal) {
    return inImport ? searchOutwards(scope, name, namespace, inImport) : lookupLexical(scope, name, namespace);
  }
  const externs = (): NameBinding[] =>
    namespace === 'type' || namespace === 'module' ? lookupExternPrelude(crate, name) : [];
  if (!startsAtRoot) {
    const found = externs();
    return found.length > 0 ? found : lookupRenamedLibrary(crate, name);
  }
  // The 2015 edition declares `std` in the root, where nothing else can then have that name.
  const isInjected = name === 'std' || name === 'core';
  const lookup =
    inImport && isInjected
      ? lookupEarly(crate.root, name, namespace, inImport, true)
      : lookupIn(crate.root, name, namespace);
  const inRoot = isInjected && lookup.found.length === 0 ? [] : settle(lookup, name);
  return inRoot.length > 0 ? inRoot : externs();
}

/** What `name` means inside a module, in the builds where the module is what `outer` says. */
function step(outer: NameBinding, name: string, namespace: Namespace): readonly NameBinding[] {
  const { target, when, provenance } = outer;
  if (target.kind === 'unknown') {
    const inner = insideUnknown(target, name);
    const isAbsent = isAbsentFrom(inner, namespace);
    return isAbsent ? [] : [{ when, target: inner, privateTo: undefined, provenance }];
  }
  if (target.kind !== 'scope') return [];
  if (name === 'self') return [outer];
  if (name === 'super') return target.parent ? [{ ...outer, target: target.parent.module, privateTo: undefined }] : [];
  const members = narrowed(lookupMember(target, name, namespace), when);
  if (!provenance) return members;
  return members.map((binding) => ({ ...binding, provenance: join(binding.provenance, provenance) }));
}

function lookupMember(module: ItemScope, name: string, namespace: Namespace): readonly NameBinding[] {
  const lookup = lookupIn(module, name, namespace);
  return module.crate.isStd && lookup.found.length === 0
    ? absentFromStd(module, name, namespace)
    : settle(lookup, name);
}

/** The data has no functions or constants, and a newer release may have types that it lacks. */
function absentFromStd(module: ItemScope, name: string, namespace: Namespace): NameBinding[] {
  if (isForMacros(namespace) || lookupIn(module, name, 'macro').found.length > 0) return [];
  const path = [...module.path(), name];
  const key = path.join('::');
  const reason = `\`${key}\` is not in the data for Rust ${module.crate.analysis.stdData().rust}`;
  return [publicBinding({ kind: 'unknown', key, path, reason, isForeign: true, isFromStd: true }, ALWAYS)];
}
