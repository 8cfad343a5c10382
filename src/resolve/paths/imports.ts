import { LIMITS, limitReason, withinLimits } from '../../base/limits.js';
import { NEVER } from '../../cfg/condition.js';
import { spanOf } from '../../syntax/lexer/tokens.js';
import { privacyOf } from '../collect/collect.js';
import { isVisible, morePrivate, nameOf, narrowed, publicBinding, uncovered } from '../def-map/bindings.js';
import type { NameBinding, ImportEntry, Namespace } from '../def-map/model.js';
import { resolveImportPath } from './paths.js';

/** A cycle of imports is tried this often before what it found is taken as final. */
const ATTEMPTS = 12;
const NAMESPACES: readonly Namespace[] = ['type', 'value', 'attribute', 'macro'];

/** What an import brings into one namespace. For a glob, the modules that it reads from. */
export function resolveImport(entry: ImportEntry, namespace: Namespace): readonly NameBinding[] {
  const { declared, resolved } = entry;
  const { crate } = declared.scope;
  const { analysis } = crate;
  const known = resolved[namespace];
  if (known === 'resolving') analysis.partialViews++;
  if (known) return known === 'resolving' ? [] : known;
  if (analysis.importDepth >= LIMITS['import depth']) return [unresolved(entry, limitReason('import depth'))];

  const before = analysis.partialViews;
  resolved[namespace] = 'resolving';
  analysis.importDepth++;
  crate.workUnderWay++;
  let bindings: readonly NameBinding[];
  try {
    bindings = withinLimits(
      () => resolve(entry, namespace),
      (reason) => [unresolved(entry, reason)],
    );
  } finally {
    analysis.importDepth--;
    crate.workUnderWay--;
  }
  const isCertain =
    uncovered(declared.when, bindings) === NEVER &&
    bindings.every(({ target }) => target.kind !== 'unknown' || target.package);
  const isFinal =
    isCertain || analysis.partialViews === before || crate.workUnderWay === 0 || ++entry.attempts > ATTEMPTS;
  resolved[namespace] = isFinal ? bindings : undefined;
  if (isFinal) analysis.partialViews = before;
  return bindings;
}

function resolve(entry: ImportEntry, namespace: Namespace): NameBinding[] {
  const { declared, import: written } = entry;
  if (written.isSelf && namespace !== 'type') return [];
  const { analysis } = declared.scope.crate;
  const before = analysis.partialViews;
  const isGlob = written.name === '*';
  const targets = visibleTargets(entry, namespace).filter(({ target }) => {
    // `use anyhow::anyhow` is a macro, and does not hide the crate.
    const isNamesake =
      target.kind === 'unknown' &&
      target.path.length === 1 &&
      target.package?.name.replaceAll('-', '_') === nameOf(target);
    return namespace !== 'type' || isGlob || !isNamesake;
  });
  if (targets.length === 0 && namespace === 'type' && !namesAnythingElse(entry) && analysis.partialViews === before) {
    return [
      unresolved(
        entry,
        `the import of \`${written.path.segments.map(({ name }) => name).join('::')}\` was not resolved`,
      ),
    ];
  }
  const privateTo = privacyOf(declared.item.visibility, declared.scope);
  return narrowed(targets, declared.when).map(({ when, target, provenance, privateTo: own }) => ({
    when,
    target,
    // An import is no more public than what it imports, except that a private `extern crate` can be exported.
    privateTo:
      (target.kind === 'scope' && !target.parent) || own?.crate !== declared.scope.crate
        ? privateTo
        : morePrivate(privateTo, own),
    provenance: declared.scope.crate.isStd ? undefined : { span: spanOf(written.token), rest: provenance },
  }));
}

/**
 * `use up::once` takes a public macro or function, and leaves a private module of that name. An import that can see
 * nothing is rustc's to reject, and keeps what it names.
 */
function visibleTargets(entry: ImportEntry, namespace: Namespace): NameBinding[] {
  const { declared, import: written } = entry;
  const found = resolveImportPath(declared, written.path, namespace);
  const canSee = ({ privateTo }: NameBinding): boolean => isVisible(privateTo, declared.scope);
  if (written.name === '*' || written.isSelf || found.every(canSee)) return found;
  return findsInOtherNamespace(entry, namespace, canSee) ? found.filter(canSee) : found;
}

function findsInOtherNamespace(
  { declared, import: { path } }: ImportEntry,
  namespace: Namespace,
  counts: (binding: NameBinding) => boolean = () => true,
): boolean {
  return NAMESPACES.some((other) => other !== namespace && resolveImportPath(declared, path, other).some(counts));
}

/** An import that names nothing at all must not let its name fall through to a glob or the prelude. */
function namesAnythingElse(entry: ImportEntry): boolean {
  const { declared, import: written } = entry;
  if (written.name === '*') return false;
  if (declared.scope.crate.isStd) return true;
  const prefix = { ...written.path, segments: written.path.segments.slice(0, -1) };
  const isVariant =
    prefix.segments.length > 0 &&
    resolveImportPath(declared, prefix, 'type').some(({ target }) => target.kind === 'adt' || target.kind === 'alias');
  return isVariant || findsInOtherNamespace(entry, 'type');
}

function unresolved({ declared, import: { path } }: ImportEntry, reason: string): NameBinding {
  const words = path.segments.map(({ name }) => name);
  const key = `#${declared.scope.id}::${words.join('::')}`;
  const binding = publicBinding({ kind: 'unknown', key, path: words, reason, isForeign: false }, declared.when);
  return { ...binding, privateTo: privacyOf(declared.item.visibility, declared.scope) };
}
