// The builds that a crate rules out itself. An error in one of those is not reported. Since that can only spare a build,
// it is enough that either reading of the names rules it out.
import { Query } from '../../base/caches.js';
import type { Package, Target } from '../../cargo/model.js';
import { ALWAYS, and, anyOf, implies, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { textAt } from '../../syntax/lexer/places.js';
import { is, isName, type Token } from '../../syntax/lexer/tokens.js';
import { doubtOf } from '../attributes/attribute-macros.js';
import { membersOf } from '../collect/members.js';
import type { Crate } from '../def-map/crate.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { NameBinding, Declared } from '../def-map/model.js';
import { inEitherReading } from '../def-map/readings.js';
import { withInnerConditions } from '../paths/declared.js';
import { resolveImport } from '../paths/imports.js';
import { resolveWords } from '../paths/paths.js';
import { contentsOf, type View } from './contents.js';
import { textOf } from './texts.js';

const STOPPED = new Query<View, Condition>();

/**
 * The builds that the crate does not support: those that `compile_error!` refuses, that give a module one name twice, or
 * that lack a `std::os` module which the code uses.
 */
export function stoppedBuilds(crate: Crate, view: View): Condition {
  return crate.caches.get(STOPPED, view, () => {
    const { scopes, writtenImpls, functions } = contentsOf(crate, view);
    const members = writtenImpls.map(membersOf);
    const methods =
      view === 'own' ? [] : members.flatMap(({ all }) => all.filter((member) => member.kind === 'function'));
    const refused = anyOf(members.flatMap(({ compileErrors }) => compileErrors));
    return inEitherReading(or(refused, stopsIn(scopes, [...functions, ...methods])));
  });
}

/** What some scopes and functions add to those builds. */
export function stopsIn(scopes: readonly ItemScope[], functions: readonly Declared<'function'>[]): Condition {
  return anyOf([
    ...scopes.flatMap((scope) => [...scope.compileErrors, repeatedNames(scope), ...missingOsImports(scope)]),
    ...functions.flatMap(missingOsPaths),
  ]);
}

const BUILD_SCRIPTS = new Query<Package, Target>();

/** The builds in which a `compile_error!` stops the build script of the crate's package, and so the crate too. */
export function refusedByBuildScript({ target, analysis }: Crate): Condition[] {
  const path = target?.package.buildScript;
  if (!target || path === undefined || !textOf(target.package.files, path).includes('compile_error!')) return [];
  const script = analysis.caches.get(BUILD_SCRIPTS, target.package, (): Target => {
    const listed = target.package.targets.find(({ kind }) => kind === 'build');
    return listed ?? { ...target, kind: 'build', name: 'build_script_build', path, isProcMacro: false };
  });
  return contentsOf(analysis.crateOf(script), 'own').scopes.flatMap(({ compileErrors }) =>
    compileErrors.map(inEitherReading),
  );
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
    // An unknown name that is always beside another must be of a different namespace, as `use thiserror::Error` is.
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
  return osModulesIn(contents(body)).map((module) => without(when, whereOsModuleExists(scope.crate, module)));
}

/** A macro may drop its input, so that is passed over. */
function osModulesIn(tokens: readonly Token[]): string[] {
  return tokens.flatMap((token, at) => {
    if (token.kind === 'group')
      return is(tokens[at - 1], '!') && isName(tokens[at - 2]) ? [] : osModulesIn(contents(token));
    const isPath = ['std', '::', 'os', '::'].every((text, step) => is(tokens[at + step], text));
    return isPath && isName(tokens[at + 4]) ? (tokens[at + 4] as Token).text : [];
  });
}
