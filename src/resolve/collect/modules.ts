import { posix } from 'node:path';
import { LIMITS, limitReason } from '../../base/limits.js';
import type { Target } from '../../cargo/model.js';
import { ALWAYS, and, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { ItemTree } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOfGroup } from '../../syntax/item-tree/items.js';
import { spanOf, stringValue, withoutFragments, type Span } from '../../syntax/lexer/tokens.js';
import { activate, findAttribute } from '../attributes/active-attributes.js';
import { ItemScope } from '../def-map/item-scope.js';
import type { ItemContext, Declared, TextualMacros } from '../def-map/model.js';
import { readStdModule } from '../sysroot/std-crates.js';
import { bind, collectItems, leaveOpen } from './collect.js';

export function readCrateRoot(root: ItemScope, { path }: Target): void {
  const source = { path, text: '', outside: outsideName(root) };
  const span = spanOf({ kind: 'punct', text: '', source, start: 0, end: 0, children: undefined, via: undefined });
  const start = {
    scope: root,
    when: ALWAYS,
    moduleFolder: '',
    pathFolder: '',
    files: [],
    owner: undefined,
    run: undefined,
    macroDepth: 0,
  };
  const file = openFile(path, start, span);
  if (file) collectModuleBody(file.itemTree, file.context, undefined);
}

/** Declares a module once for each file that it can come from. Only a `#[macro_use]` one is read at once. */
export function collectModule(declared: Declared<'module'>): TextualMacros {
  const { scope: parent, item } = declared;
  let { macros } = declared;
  for (const { when, path } of pathsOf(declared)) {
    const before = macros;
    let after = before;
    const scope = new ItemScope(parent.crate, parent, item.name, when, (module) => {
      if (module.crate.isStd) readStdModule(module);
      else after = readModule(declared, { ...declared.context, scope: module, when, owner: declared }, path, before);
    });
    parent.children.push(scope);
    bind(declared, 'type', item.name, scope, when);
    if (findAttribute(declared.attributes, 'macro_use')) {
      scope.collect();
      macros = after;
    }
  }
  return macros;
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

function readModule(
  { item }: Declared<'module'>,
  outer: ItemContext,
  path: string | undefined,
  macros: TextualMacros,
): TextualMacros {
  const { crate } = outer.scope;
  const own =
    path === undefined
      ? posix.join(outer.moduleFolder, item.name.replace(/^r#/, ''))
      : relativeTo(outer.pathFolder, path);
  if (item.body) {
    const context = { ...outer, moduleFolder: own, pathFolder: own };
    return collectModuleBody(itemTreeOfGroup(crate.analysis.grammar, item.body), context, macros);
  }
  const hasFolder = path === undefined && crate.target?.package.files.isFile(`${own}/mod.rs`);
  const file = openFile(path !== undefined ? own : hasFolder ? `${own}/mod.rs` : `${own}.rs`, outer, item.span);
  if (!file) return macros;
  return collectModuleBody(
    file.itemTree,
    path === undefined ? { ...file.context, moduleFolder: own } : file.context,
    macros,
  );
}

function collectModuleBody(itemTree: ItemTree, context: ItemContext, before: TextualMacros): TextualMacros {
  const { scope } = context;
  const { when, attributes } = activate(itemTree.attributes, scope.crate, context.when);
  scope.when = when;
  if (!scope.parent) scope.crate.attributes = attributes;
  const after = collectItems(itemTree.items, { ...context, when }, before);
  if (findAttribute(attributes, 'macro_use')) scope.crate.leakedMacros.push(after);
  return after;
}

/** An absolute path stays so, and is then refused like any other that leaves the tree. */
export function relativeTo(folder: string, path: string): string {
  const written = path.replaceAll('\\', '/');
  return posix.isAbsolute(written) ? written : posix.join(folder, written);
}

function outsideName({ crate: { target } }: ItemScope): string | undefined {
  return target?.package.origin === 'external' ? `${target.package.name} ${target.package.version}` : undefined;
}

/** Reads a file for a `mod` or an `include!` at `span`. Where it cannot, it leaves the scope open and says why. */
export function openFile(
  path: string,
  outer: ItemContext,
  span: Span,
): { itemTree: ItemTree; context: ItemContext } | undefined {
  const { scope, when, files } = outer;
  const { crate } = scope;
  const read = (): string | { itemTree: ItemTree; context: ItemContext } => {
    if (!crate.target || path.includes('\0')) return 'the path of a module is not a string';
    if (/^(?:\/|\.\.(?:\/|$)|[A-Za-z]:)/.test(path)) return `the file \`${path}\` is outside the repository`;
    if (files.includes(path)) return `the file \`${path}\` includes itself`;
    if (files.length >= LIMITS.nesting) return limitReason('nesting');
    if (++crate.fileReads > LIMITS['module files']) return limitReason('module files');
    const file = crate.analysis.sources.read(crate.target.package.files, path, outsideName(scope));
    if (file.kind !== 'parsed') return `the file \`${path}\` ${file.kind === 'missing' ? 'is missing' : file.reason}`;
    crate.files.set(path, file.source);
    const folder = posix.dirname(path);
    return {
      itemTree: file.itemTree,
      context: { ...outer, moduleFolder: folder, pathFolder: folder, files: [...files, path] },
    };
  };
  const result = read();
  if (typeof result !== 'string') return result;
  leaveOpen(scope, { span, when, reason: result, isDamage: true });
  return undefined;
}
