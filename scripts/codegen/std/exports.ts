import { members, type Definition, type Library } from './library.js';
import { isPublic, type Crate, type Use } from './rustdoc-json.js';

/** A module's public names, with globs flattened and re-exports followed to their definitions. */
export interface Exports {
  readonly types: Map<string, Definition>;
  readonly primitives: Set<string>;
  readonly macros: Set<string>;
}

/** The exports of every module that a user can name. */
export function publicModules(library: Library): Map<Definition, Exports> {
  const modules = new Map<Definition, Exports>();
  const pending = new Set([...library.definitions.values()].filter(({ parent }) => !parent));
  for (const module of pending) {
    const exports = exportsOf(library, module, []);
    modules.set(module, exports);
    for (const target of exports.types.values()) if (target.item.inner.module) pending.add(target);
  }
  return modules;
}

function exportsOf(library: Library, module: Definition, importers: readonly Definition[]): Exports {
  const exports: Exports = { types: new Map(), primitives: new Set(), macros: new Set() };
  const { crate } = module;
  const globs: Definition[] = [];
  const hidesGlobs = new Set<string>();
  for (const item of members(crate, module.item.inner.module?.items ?? [])) {
    const { use } = item.inner;
    const name = use?.name ?? item.name;
    const id = use ? use.id : item.id;
    const target = id === null ? undefined : library.byId(crate, id);
    if (name === null) continue;
    if (target && !use?.is_glob) hidesGlobs.add(name);
    if (!isPublic(item) || name === '_' || library.ownCfg(item) === false) continue;
    if (use?.is_glob) globs.push(...(target ? [target] : []));
    else if (use && isPrimitive(crate, use)) exports.primitives.add(name);
    else if (id !== null && isMacro(crate, id)) exports.macros.add(name);
    else if (target && isPublic(target.item) && !target.item.inner.trait_alias) exports.types.set(name, target);
  }
  for (const source of globs.filter((glob) => !importers.includes(glob))) {
    const imported = exportsOf(library, source, [...importers, module]);
    for (const [name, target] of imported.types) if (!hidesGlobs.has(name)) exports.types.set(name, target);
    for (const name of imported.primitives) exports.primitives.add(name);
    for (const name of imported.macros) exports.macros.add(name);
  }
  return exports;
}

function isPrimitive(crate: Crate, { id, source, name }: Use): boolean {
  return id === null ? source === name : crate.paths[id]?.kind === 'primitive';
}

function isMacro(crate: Crate, id: number): boolean {
  const inner = crate.index[id]?.inner;
  if (inner) return inner.macro !== undefined || inner.proc_macro !== undefined;
  return /^(macro|proc_derive|proc_attribute)$/.test(crate.paths[id]?.kind ?? '');
}
