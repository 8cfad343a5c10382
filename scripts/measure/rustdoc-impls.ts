import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { cached } from '../../src/base/collections.js';
import type { Crate, Span } from '../codegen/std/rustdoc-json.js';
import { output } from '../support/commands.js';
import { scratchFolder } from '../support/scratch.js';

export interface DocumentedImpl {
  /** Relative to the workspace. */
  readonly file: string;
  readonly line: number;
  readonly endLine: number;
  /** Last segments. `type` is undefined for a type that is no path. */
  readonly trait: string;
  readonly type: string | undefined;
  /** The last name in the path that the impl's place starts with: a macro's, a derive's, or `impl` or `unsafe`. */
  readonly writer: string;
}

/** Documents a library with its private items, and gives the path of the JSON. */
export function runRustdoc(checkout: string, name: string, library: string, cargoFlags: readonly string[]): string {
  const target = scratchFolder('rustdoc');
  const rustdocFlags = '-Zunstable-options --output-format=json --document-private-items --document-hidden-items';
  output(
    checkout,
    ['cargo', 'rustdoc', '--lib', '-p', name, '--target-dir', target, ...cargoFlags, '--'].concat(
      rustdocFlags.split(' '),
      '--cap-lints=allow',
    ),
    { env: { ...process.env, RUSTC_BOOTSTRAP: '1' } },
  );
  return join(target, 'doc', `${library.replaceAll('-', '_')}.json`);
}

/** The crate's trait impls, without those that rustdoc makes up for auto traits and blanket impls. */
export function documentedImpls(jsonFile: string, workspace: string): DocumentedImpl[] {
  const { index, paths } = JSON.parse(readFileSync(jsonFile, 'utf8')) as Crate;
  const sources = new Map<string, string[]>();
  const writerAt = ({ filename, begin: [line, column] }: Span): string => {
    const lines = cached(sources, filename, () => readFileSync(resolve(workspace, filename), 'utf8').split('\n'));
    return /^(?:#\[)?(?:[$\w]*::)*(\w+)/.exec(lines[line - 1]?.slice(column - 1) ?? '')?.[1] ?? '';
  };
  const nameOf = ({ id, path }: { id: number; path: string }): string =>
    (paths[id]?.path ?? path.split('::')).at(-1) ?? '';
  return Object.values(index).flatMap(({ crate_id: crate, span, inner: { impl } }) => {
    if (crate !== 0 || !span || !impl?.trait || impl.is_synthetic || impl.blanket_impl) return [];
    const type =
      typeof impl.for === 'object' && 'resolved_path' in impl.for ? nameOf(impl.for.resolved_path) : undefined;
    const place = { file: span.filename, line: span.begin[0], endLine: span.end[0] };
    return { ...place, trait: nameOf(impl.trait), type, writer: writerAt(span) };
  });
}
