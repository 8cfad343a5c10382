import { spawnSync } from 'node:child_process';
import type { TestContext } from 'vitest';
import type { Files, Options, Program } from './check.js';
import { tempFolder } from './repository.js';

const hasRustc = spawnSync('rustc', ['--version']).status === 0;

/** Call it after the assertions that need no compiler. */
export function skipWithoutRustc({ skip }: Pick<TestContext, 'skip'>): void {
  skip(!hasRustc, 'rustc is not installed, so its verdict was not checked');
}

/** rustc's errors for `src/lib.rs`, each as its code and message. `features` are those that are on. */
export function rustcErrors(program: Program, options: Options = {}): string[] {
  return diagnostics(program, options).map(({ text }) => text);
}

/** The lines at which rustc reports this code. */
export function rustcLines(program: Program, code: string): number[] {
  return diagnostics(program, {}).flatMap(({ text, line }) => (text.startsWith(code) ? line : []));
}

/** rustc's errors, each as its code and message, by the line at which it reports them. */
export function rustcErrorsByLine(program: Program, options: Options = {}): Map<number, string[]> {
  const errors = new Map<number, string[]>();
  for (const { text, line } of diagnostics(program, options)) errors.set(line, [...(errors.get(line) ?? []), text]);
  return errors;
}

function diagnostics(program: Program, options: Options) {
  const files = typeof program === 'string' ? { 'src/lib.rs': program } : program;
  return compile(
    files,
    'upstream/src/lib.rs' in files ? { name: 'upstream', root: 'upstream/src/lib.rs' } : undefined,
    'src/lib.rs',
    options,
  );
}

/** The same for a crate that depends on the library `demo`. */
export function downstreamErrors(library: Program, code: string, options: Options = {}): string[] {
  const files = typeof library === 'string' ? { 'src/lib.rs': library } : library;
  return compile(
    { ...files, 'downstream.rs': code },
    { name: 'demo', root: 'src/lib.rs' },
    'downstream.rs',
    options,
  ).map(({ text }) => text);
}

export function codesIn(errors: readonly string[]): string[] {
  return [...new Set(errors.map((error) => error.split(':')[0]!))];
}

function compile(files: Files, below: { name: string; root: string } | undefined, root: string, options: Options) {
  const cwd = tempFolder(files);
  const run = (name: string, path: string, ...more: string[]): { text: string; line: number }[] => {
    const { status, stderr } = spawnSync(
      'rustc',
      [
        ...[path, '--crate-name', name, '--crate-type', 'lib', '--edition', options.edition ?? '2021'],
        ...['--emit', 'metadata', '--error-format', 'json', '--cap-lints', 'allow', ...more],
        ...(options.features ?? []).flatMap((feature) => ['--cfg', `feature="${feature}"`]),
      ],
      { cwd, encoding: 'utf8', maxBuffer: 1 << 28 },
    );
    const errors = stderr
      .split('\n')
      .flatMap((line) => (line.startsWith('{') ? [JSON.parse(line)] : []))
      .filter(({ level, spans }) => level === 'error' && spans.length > 0)
      .map(({ code, message, spans }) => ({
        text: `${code?.code ?? 'error'}: ${message}`,
        line: spans.find((span) => span.is_primary).line_start,
      }));
    if (status !== 0 && errors.length === 0) throw new Error(`rustc failed: ${stderr}`);
    return errors;
  };
  if (!below) return run('checked', root);
  const errors = run(below.name, below.root);
  if (errors.length > 0) throw new Error(`${below.name} itself does not compile: ${errors[0].text}`);
  return run('checked', root, '--extern', `${below.name}=lib${below.name}.rmeta`);
}
