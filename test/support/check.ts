import { check } from '../../src/check/check.js';
import type { Report } from '../../src/check/findings/report.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { parseCase } from './case-file.js';
import { memorySnapshot } from './memory-snapshot.js';

export type Files = Record<string, string>;

/** The text of `src/lib.rs`, or files by path. */
export type Program = string | Files;

export interface Options {
  /** For the default manifest. */
  features?: string[];
  edition?: string;
}

/** The developer's downloaded crates stay out of it. */
export const toolkit = { ...(await loadToolkit({})), dependencies: { open: () => undefined } };

/** Without a manifest, a program is the package `demo` 1.0.0, which depends on `upstream/src/lib.rs` if that exists. */
export function filesOf(program: Program, { features, edition = '2021' }: Options = {}): Files {
  const files = typeof program === 'string' ? { 'src/lib.rs': program } : program;
  const header = `# Edition: ${edition}\n${features ? `# Features: ${features.join(' ')}\n` : ''}`;
  const emptyFiles = Object.keys(files).map((path) => `--- ${path}\n`);
  return { ...parseCase(header + emptyFiles.join('')).head, ...files };
}

/** Every finding in the program. */
export function checkProgram(program: Program, options?: Options): Report {
  return run(filesOf(program, options), undefined);
}

/** What is new in `head`. */
export function checkChange(base: Program, head: Program, options?: Options): Report {
  return run(filesOf(head, options), filesOf(base, options));
}

function run(head: Files, base: Files | undefined): Report {
  const report = check({ head: memorySnapshot(head), base: base && memorySnapshot(base), roots: [''], toolkit });
  const [failure] = report.failures;
  if (failure) throw new Error(`the engine failed on ${failure.crate}: ${failure.cause}`);
  return report;
}
