// Declares modules, and reads each one's items when it is first looked into.
import { posix } from 'node:path';
import type { Target } from '../../cargo/model.js';
import { ALWAYS, and, implies, NEVER, or, without, type Condition } from '../../cfg/condition.js';
import { findFile } from '../../source/snapshot.js';
import type { ItemTree } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOfGroup } from '../../syntax/item-tree/items.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, spanOf, stringValue, withoutFragments, type Span } from '../../syntax/lexer/tokens.js';
import { activate, whenAttribute } from '../attributes/active-attributes.js';
import { ItemScope } from '../def-map/item-scope.js';
import type { Declared, ItemContext, TextualMacros } from '../def-map/model.js';
import { collectItems } from './collect.js';
import { bind } from './declare.js';
import { openFile, outsideName, relativeTo } from './files.js';

/** What a module leaves behind for the code after it. */
interface ModuleEnd {
  readonly macros: TextualMacros;
  /** The builds in which it starts with `#![macro_use]`. */
  readonly macroUse: Condition;
}

/** Finds every file with `#![macro_use]`, also under `cfg_attr`, without parsing the others. */
const MAY_KEEP_MACROS = /#\s*!\s*\[[^\]]*macro_use/;

export function startOfRoot(root: ItemScope, { path }: Target): Span {
  const source = { path, text: '', outside: outsideName(root) };
  return spanOf({ kind: 'punct', text: '', source, start: 0, end: 0, children: undefined, via: undefined });
}

export function readCrateRoot(root: ItemScope, target: Target): void {
  const file = openFile(target.path, rootContext(root), startOfRoot(root, target));
  if (file) collectModuleBody(file.itemTree, file.context, undefined);
}

/** The context of items that stand in no file. */
export function rootContext(scope: ItemScope, when = ALWAYS): ItemContext {
  return { scope, when, moduleFolder: '', pathFolder: '', files: [], owner: undefined, run: undefined, macroDepth: 0 };
}

/** Declares a module once for each file that it can come from. Only one whose macros outlive it is read at once. */
export function collectModule(declared: Declared<'module'>): TextualMacros {
  const { scope: parent, item } = declared;
  const { crate } = parent;
  let { macros } = declared;
  for (const { when, path } of pathsOf(declared)) {
    const earlier = macros;
    let end: ModuleEnd = { macros, macroUse: NEVER };
    const scope = new ItemScope(crate, parent, item.name, when, (module) => {
      if (crate.isStd) return crate.analysis.readStdModule(module);
      end = readModule(declared, { ...declared.context, scope: module, when, owner: declared }, path, earlier) ?? end;
    });
    parent.children.push(scope);
    bind(declared, 'type', item.name, scope, when);

    const outer = whenAttribute(declared.attributes, 'macro_use');
    if (outer !== NEVER || mayKeepMacros(declared, path)) scope.collect();
    const kept = or(outer, end.macroUse);
    if (implies(scope.when, kept)) macros = end.macros;
    else if (kept !== NEVER) macros = { kind: 'macro-use', when: kept, inside: end.macros, earlier };
  }
  return macros;
}

function mayKeepMacros(declared: Declared<'module'>, path: string | undefined): boolean {
  const { body } = declared.item;
  if (body) return is(contents(body)[0], '#') && is(contents(body)[1], '!');
  const file = declared.scope.crate.target?.package.files.read(fileOf(declared, path));
  return file?.kind === 'text' && file.text.includes('macro_use') && MAY_KEEP_MACROS.test(file.text);
}

/** The first `#[path]` that applies wins. */
function pathsOf({ attributes, when }: Declared<'module'>): { when: Condition; path: string | undefined }[] {
  const choices = [];
  let left = when;
  for (const { attribute, when: applies } of attributes) {
    if (attribute.name !== 'path') continue;
    choices.push({ when: and(left, applies), path: stringValue(withoutFragments(attribute.rest)[1]) ?? '\0' });
    left = without(left, applies);
  }
  return [...choices, { when: left, path: undefined }].filter((choice) => choice.when !== NEVER);
}

/** The folder of the module's own submodules, or the file that `#[path]` gives it. */
function placeOfModule({ item, context }: Declared<'module'>, path: string | undefined): string {
  return path === undefined
    ? posix.join(context.moduleFolder, item.name.replace(/^r#/, ''))
    : relativeTo(context.pathFolder, path);
}

function fileOf(declared: Declared<'module'>, path: string | undefined): string {
  const place = placeOfModule(declared, path);
  const files = declared.scope.crate.target?.package.files;
  const choices = path === undefined ? [`${place}/mod.rs`, `${place}.rs`] : [place];
  return (files && findFile(files, choices)) ?? choices.at(-1) ?? place;
}

function readModule(
  declared: Declared<'module'>,
  outer: ItemContext,
  path: string | undefined,
  macros: TextualMacros,
): ModuleEnd | undefined {
  const { body, span } = declared.item;
  const place = placeOfModule(declared, path);
  if (body) {
    const context = { ...outer, moduleFolder: place, pathFolder: place };
    return collectModuleBody(itemTreeOfGroup(outer.scope.crate.analysis.grammar, body), context, macros);
  }
  const file = openFile(fileOf(declared, path), outer, span);
  if (!file) return undefined;
  const context = path === undefined ? { ...file.context, moduleFolder: place } : file.context;
  return collectModuleBody(file.itemTree, context, macros);
}

function collectModuleBody(itemTree: ItemTree, context: ItemContext, before: TextualMacros): ModuleEnd {
  const { scope } = context;
  const { when, attributes } = activate(itemTree.attributes, scope.crate, context.when);
  scope.when = when;
  if (!scope.parent) scope.crate.attributes = attributes;
  const macros = collectItems(itemTree.items, { ...context, when }, before);
  return { macros, macroUse: whenAttribute(attributes, 'macro_use') };
}
