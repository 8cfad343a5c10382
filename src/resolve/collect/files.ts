// Finds and reads the files that `mod` and `include!` name.
import { posix } from 'node:path';
import { LIMITS, limitReason } from '../../base/limits.js';
import { NEVER } from '../../cfg/condition.js';
import { listOf, readMeta } from '../../syntax/item-tree/attributes.js';
import type { ItemTree } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { placeOf } from '../../syntax/lexer/places.js';
import { is, stringValue, withoutFragments, type Span, type Token } from '../../syntax/lexer/tokens.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared, ItemContext } from '../def-map/model.js';
import { presumably } from '../def-map/readings.js';
import { stdMacroName } from '../paths/macro-names.js';
import { resolveMacro } from '../paths/paths.js';
import { leaveUnchecked } from './macro-output.js';

/** An absolute path stays so, and is then refused like any other that leaves the tree. */
export function relativeTo(folder: string, path: string): string {
  const written = path.replaceAll('\\', '/');
  return posix.isAbsolute(written) ? written : posix.join(folder, written);
}

export function outsideName({ crate: { target } }: ItemScope): string | undefined {
  return target?.package.origin === 'external' ? `${target.package.name} ${target.package.version}` : undefined;
}

/** Reads a file for a `mod` or an `include!` at `span`. Where it cannot, the scope is left with unchecked code. */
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
  leaveUnchecked(scope, { span, when, reason: result, isDamage: true });
  return undefined;
}

/** The file that an `include!` names, or undefined if the build decides that. */
export function includedPath(call: Declared<'macro-call'>): string | undefined {
  const { scope, item } = call;
  const written = stringOf(contents(item.call.input), call);
  if (written === undefined) return undefined;
  const manifest = scope.crate.target?.package.manifestPath ?? '';
  return written.startsWith(MANIFEST_FOLDER)
    ? posix.join(posix.dirname(manifest), written.slice(MANIFEST_FOLDER.length))
    : relativeTo(posix.dirname(placeOf(item.span).source.path), written);
}

const MANIFEST_FOLDER = '\0';

/** The value of a string literal, or of std's `concat!` over those and `env!("CARGO_MANIFEST_DIR")`. */
function stringOf(written: readonly Token[], site: Declared): string | undefined {
  const tokens = withoutFragments(written).filter((token) => !is(token, '!') && !is(token, ','));
  if (tokens.length === 1) return stringValue(tokens[0]);
  const call = readMeta(tokens);
  if (!call) return undefined;
  const parts = listOf(call).map((part) => stringOf(part, site));
  // The caller has resolved `include!` itself, in whose doubts these macros share.
  const meanings = resolveMacro(site, call.path, 'macro', site.when).filter(({ when }) => presumably(when) !== NEVER);
  const isStd = (name: string): boolean =>
    meanings.length > 0 && meanings.every(({ target }) => stdMacroName(target) === name);
  if (isStd('env')) return parts[0] === 'CARGO_MANIFEST_DIR' ? MANIFEST_FOLDER : undefined;
  return isStd('concat') && !parts.includes(undefined) ? parts.join('') : undefined;
}
