// What one `use` brings into one namespace. Cycles among imports are left to `def-map/fixed-point.ts`.
import { withinLimits } from '../../base/limits.js';
import { ALWAYS, and, NEVER, not, type Condition } from '../../cfg/condition.js';
import type { Path } from '../../syntax/item-tree/item-tree.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { isVisible, localUnknown, morePrivate, narrowed, privacyOf } from '../def-map/bindings.js';
import type { ItemScope } from '../def-map/item-scope.js';
import { isForMacros, type ImportEntry, type NameBinding, type Namespace } from '../def-map/model.js';
import { onlyStrictly, presumed } from '../def-map/readings.js';
import { rewriteOf } from './declared.js';
import { resolveImportPath } from './paths.js';

const NAMESPACES: readonly Namespace[] = ['type', 'value', 'attribute', 'macro'];

/** For a glob, these are the modules that it reads from. */
export function resolveImport(entry: ImportEntry, namespace: Namespace): readonly NameBinding[] {
  const settled = entry.resolutions[namespace]?.final;
  if (settled?.length) return settled;
  const { imports } = entry.declared.scope.crate.analysis;
  const query = (key: Namespace | 'failure', compute: () => NameBinding[]): readonly NameBinding[] => {
    const resolution = (entry.resolutions[key] ??= { final: undefined });
    // A limit is final too, or imports that wait on each other would reach it once for every order of them.
    return withinLimits(
      () => imports.resolve(resolution, compute),
      (reason) => (resolution.final = [unknownImport(entry, reason)]),
    );
  };
  const bindings = settled ?? query(namespace, () => resolve(entry, namespace));
  if (bindings.length > 0 || !entry.resolutions[namespace]?.final) return bindings;

  // An import that names nothing at all must not let its name fall through to a glob or the prelude.
  const isGlob = entry.import.name === '*';
  if (namespace !== 'type' && !isGlob) return bindings;
  return query('failure', () =>
    !isGlob && namesAnythingElse(entry)
      ? []
      : [unknownImport(entry, `the import of \`${pathText(entry.import.path)}\` was not resolved`)],
  );
}

function resolve(entry: ImportEntry, namespace: Namespace): NameBinding[] {
  const { declared, import: written } = entry;
  const { scope } = declared;
  if (written.isSelf && namespace !== 'type' && namespace !== 'module') return [];
  const targets = narrowed(visibleTargets(entry, namespace), declared.when);
  const doubt = rewriteOf(declared, namespace);
  const imported = (builds: Condition, privateTo: ItemScope | undefined): NameBinding[] =>
    narrowed(targets, builds).map(({ when, target, provenance, privateTo: own }) => ({
      when,
      target,
      // An import is no more public than what it imports, except that a private `extern crate` can be exported.
      privateTo:
        (target.kind === 'scope' && !target.parent) || own?.crate !== scope.crate
          ? privateTo
          : morePrivate(privateTo, own),
      provenance: scope.crate.isStd ? undefined : { span: spanOf(written.token), rest: provenance },
    }));
  const published = scope.published.get(declared);
  const stated = privacyOf(declared.item.visibility, scope);
  const bindings =
    published === undefined
      ? imported(ALWAYS, stated)
      : [...imported(published, undefined), ...imported(not(published), stated)];
  if (!doubt) return bindings;
  const rewritten = { ...unknownImport(entry, doubt.reason), when: onlyStrictly(and(declared.when, doubt.when)) };
  return [...bindings.map((binding) => presumed(binding, doubt)), rewritten].filter(({ when }) => when !== NEVER);
}

/**
 * `use up::once` takes a public macro or function, and leaves a private module of that name. An import that can see
 * nothing is rustc's to reject, and keeps what it names.
 */
function visibleTargets(entry: ImportEntry, namespace: Namespace): NameBinding[] {
  const { declared, import: written } = entry;
  const found = resolveImportPath(entry, written.path, namespace);
  const canSee = ({ privateTo }: NameBinding): boolean => isVisible(privateTo, declared.scope);
  if (written.name === '*' || written.isSelf || found.every(canSee)) return found;
  // Functions are not looked up while macros are resolved, so there an item that cannot be seen is always left.
  return isForMacros(namespace) || findsInOtherNamespace(entry, namespace, canSee) ? found.filter(canSee) : found;
}

function findsInOtherNamespace(
  entry: ImportEntry,
  namespace: Namespace,
  counts: (binding: NameBinding) => boolean = () => true,
): boolean {
  return NAMESPACES.some(
    (other) => other !== namespace && resolveImportPath(entry, entry.import.path, other).some(counts),
  );
}

function namesAnythingElse(entry: ImportEntry): boolean {
  const { path } = entry.import;
  // The standard library's data has no functions or constants.
  if (entry.declared.scope.crate.isStd) return true;
  const prefix = { ...path, segments: path.segments.slice(0, -1) };
  const isVariant =
    prefix.segments.length > 0 &&
    resolveImportPath(entry, prefix, 'type').some(({ target }) => target.kind === 'adt' || target.kind === 'alias');
  return isVariant || findsInOtherNamespace(entry, 'type');
}

function pathText({ segments }: Path): string {
  return segments.map(({ name }) => name).join('::');
}

function unknownImport({ declared, import: written }: ImportEntry, reason: string): NameBinding {
  const { scope, when, item } = declared;
  const unknown = localUnknown(scope, `use ${pathText(written.path)}`, reason);
  const target = { ...unknown, path: written.path.segments.map(({ name }) => name), isOnlyPossible: true };
  return { when, target, privateTo: privacyOf(item.visibility, scope), provenance: undefined };
}
