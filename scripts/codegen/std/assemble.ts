import type { StdData } from '../../../src/resolve/sysroot/std-data.js';
import { Aliases } from './aliases.js';
import { cfgAttribute, not } from './cfg.js';
import { declaration, type Context } from './declarations.js';
import { publicModules, type Exports } from './exports.js';
import { printImpl, type PrintedImpl } from './impls.js';
import type { Definition, Library } from './library.js';
import { osModules } from './platform-source.js';
import { identifier, Printer, UNKNOWN } from './printer.js';

type Modules = ReadonlyMap<Definition, Exports>;

/** `fromSource` are the impls that rustdoc leaves out. */
export function assemble(library: Library, fromSource: readonly PrintedImpl[]): StdData {
  const printer = new Printer(library);
  const context = { library, printer, aliases: new Aliases(library, printer) };
  const exported = publicModules(library);
  const { declarations, impls } = reachable(context, exported, fromSource);

  const modules = new Map<string, string[]>();
  for (const [definition, text] of declarations) {
    if (definition.item.inner.module) append(modules, definition.path);
    if (definition.parent) append(modules, definition.parent.path, text);
  }
  for (const [module, exports] of exported)
    append(modules, module.path, ...reexports(context, module, exports, exported));
  for (const [name, cfg] of osModules(library.toolchain)) {
    if (!modules.has(`std::os::${name}`) && cfg !== false)
      append(modules, 'std::os', `${cfgAttribute(cfg)}pub mod ${name};`);
  }

  const traits = new Map<string, Map<string, string[]>>();
  for (const { trait, bucket, text } of impls) {
    const buckets = traits.get(trait) ?? new Map<string, string[]>();
    traits.set(trait, buckets);
    append(buckets, bucket, text);
  }
  return {
    rust: library.toolchain.version,
    modules: sortedRecord(modules, joinSorted),
    impls: sortedRecord(traits, (buckets) => sortedRecord(buckets, joinSorted)),
  };
}

/** What is public, what that refers to, and the impls among them, to a fixed point. */
function reachable(
  context: Context,
  exported: Modules,
  fromSource: readonly PrintedImpl[],
): { declarations: Map<Definition, string>; impls: PrintedImpl[] } {
  const { library } = context;
  const declarations = new Map<Definition, string>();
  const keep = (definition: Definition | undefined): void => {
    if (!definition || declarations.has(definition)) return;
    const text = declaration(context, definition);
    declarations.set(definition, text);
    keep(definition.parent);
    library.mentioned(text).forEach(keep);
  };
  for (const { types } of exported.values()) types.forEach(keep);

  const impls: PrintedImpl[] = [];
  const waiting = new Set([...library.impls.flatMap((impl) => printImpl(context, impl) ?? []), ...fromSource]);
  for (let known = 0; known < declarations.size;) {
    known = declarations.size;
    for (const impl of waiting) {
      if (!impl.subjects.every((subject) => declarations.has(subject))) continue;
      waiting.delete(impl);
      impls.push(impl);
      library.mentioned(impl.text).forEach(keep);
    }
  }
  return { declarations, impls };
}

function reexports({ aliases }: Context, module: Definition, exports: Exports, exported: Modules): string[] {
  const lines = [...exports.primitives].map((name) => `pub use ${name};`);
  const macros = new Set(exports.macros);
  for (const [name, target] of exports.types) {
    if (target.parent === module && target.name === name) continue;
    const cfg = aliases.reexportCfg(module, target);
    lines.push(`${cfgAttribute(cfg)}pub use ::${target.path}${name === target.name ? '' : ` as ${name}`};`);
    if (cfg !== true) lines.push(`${cfgAttribute(not(cfg))}pub type ${name} = ${UNKNOWN};`);
    // A `use` brings a macro of the same name along, and declaring it again would be a duplicate.
    if (target.parent && exported.get(target.parent)?.macros.has(target.name)) macros.delete(name);
  }
  return [...lines, ...[...macros].map((name) => `pub macro ${identifier(name)};`)];
}

function append(lists: Map<string, string[]>, key: string, ...values: string[]): void {
  lists.set(key, [...(lists.get(key) ?? []), ...values]);
}

function joinSorted(lines: readonly string[]): string {
  return [...new Set(lines)].sort().join('\n');
}

function sortedRecord<From, To>(map: ReadonlyMap<string, From>, convert: (value: From) => To): Record<string, To> {
  return Object.fromEntries([...map].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, value]) => [key, convert(value)]));
}
