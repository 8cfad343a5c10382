import { cached } from '../../base/collections.js';
import type { Package, Target } from '../../cargo/model.js';
import { ALWAYS, and, anyOf, implies, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { textAt } from '../../syntax/lexer/places.js';
import { doubtOf } from '../attributes/attribute-macros.js';
import { membersOf } from '../collect/members.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { NameBinding, Declared } from '../def-map/model.js';
import { resolveImport } from '../paths/imports.js';
import { withInnerConditions } from '../paths/lookup.js';
import { resolveWords } from '../paths/paths.js';
import { contentsOf, type View } from './contents.js';
import { textOf } from './texts.js';

const stops: Record<View, WeakMap<Crate, Condition>> = { own: new WeakMap(), dependent: new WeakMap() };

/**
 * The builds that the crate does not support: those that `compile_error!` refuses, that give a module one name twice, or
 * that lack a `std::os` module which the code uses.
 */
export function stoppedBuilds(crate: Crate, view: View): Condition {
  return cached(stops[view], crate, () => {
    const { scopes, writtenImpls, functions } = contentsOf(crate, view);
    const members = writtenImpls.map(membersOf);
    const methods =
      view === 'own' ? [] : members.flatMap(({ all }) => all.filter((member) => member.kind === 'function'));
    return anyOf([
      ...scopes.flatMap((scope) => [...scope.refusals, repeatedNames(scope), ...missingOsImports(scope)]),
      ...members.flatMap(({ refusals }) => refusals),
      ...[...functions, ...methods].flatMap(missingOsPaths),
    ]);
  });
}

const scripts = new WeakMap<Package, Target>();

/** The builds in which a `compile_error!` stops the build script of the crate's package, and so the crate too. */
export function refusedByBuildScript({ target, analysis }: Crate): Condition[] {
  const path = target?.package.buildScript;
  if (!target || path === undefined || !textOf(target.package.files, path).includes('compile_error!')) return [];
  const script = cached(scripts, target.package, (): Target => {
    const listed = target.package.targets.find(({ kind }) => kind === 'build');
    return listed ?? { ...target, kind: 'build', name: 'build_script_build', path, isProcMacro: false };
  });
  return contentsOf(analysis.crateOf(script), 'own').scopes.flatMap(({ refusals }) => refusals);
}

function repeatedNames(scope: ItemScope): Condition {
  let repeated = NEVER;
  for (const namespace of ['type', 'value'] as const) {
    for (const name of new Set([...scope.names[namespace].keys(), ...scope.imports.keys()])) {
      const own = scope.names[namespace].get(name) ?? [];
      const imports = name === '*' || name === '_' ? [] : (scope.imports.get(name) ?? []);
      if (own.length + imports.length < 2) continue;
      const bindings = [...withInnerConditions(own), ...imports.flatMap((entry) => resolveImport(entry, namespace))];
      repeated = or(repeated, anyOverlap(bindings.map(whereCertain)));
    }
  }
  return repeated;
}

/** An attribute macro may rename or remove its item. */
function whereCertain(binding: NameBinding): NameBinding {
  const { target } = binding;
  const doubt = 'item' in target ? doubtOf(target) : undefined;
  return doubt ? { ...binding, when: without(binding.when, doubt.when) } : binding;
}

function anyOverlap(bindings: readonly NameBinding[]): Condition {
  let seen = NEVER;
  let overlap = NEVER;
  for (const [index, binding] of bindings.entries()) {
    // An unseen name that is always beside another must be of a different namespace, as `use thiserror::Error` is.
    const isBeside = (other: NameBinding, at: number): boolean =>
      at !== index && (implies(other.when, binding.when) || implies(binding.when, other.when));
    if (binding.target.kind === 'unknown' && bindings.some(isBeside)) continue;
    overlap = or(overlap, and(seen, binding.when));
    seen = or(seen, binding.when);
  }
  return overlap;
}

function whereOsModuleExists({ analysis }: Crate, name: string): Condition {
  const found = resolveWords(analysis.std('std').root, ['os', name], 'type');
  return found.length > 0 ? anyOf(found.map(({ when }) => when)) : ALWAYS;
}

function missingOsImports(scope: ItemScope): Condition[] {
  return [...scope.imports.values()].flat().flatMap(({ import: { path }, declared }) => {
    const [crate, os, module] = path.segments.map(({ name }) => name);
    return crate === 'std' && os === 'os' && module
      ? without(declared.when, whereOsModuleExists(scope.crate, module))
      : [];
  });
}

/** A body with any `cfg` of its own may guard the path, and is given the benefit of the doubt. */
function missingOsPaths({ item: { body, span }, when, scope, context }: Declared<'function'>): Condition[] {
  if (!body || context.run || body.source !== span.first.source) return [];
  const text = textAt({ source: body.source, start: span.first.start, end: body.end });
  if (!text.includes('std::os::') || text.includes('cfg')) return [];
  const code = text.replace(/\/\/.*|"(?:[^"\\]|\\[^])*"/g, '');
  return [...code.matchAll(/\bstd::os::(\w+)/g)].map(([, module = '']) =>
    without(when, whereOsModuleExists(scope.crate, module)),
  );
}
