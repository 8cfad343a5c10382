import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { compilerErrors, type CompilerError } from '../../../scripts/support/diagnostics.js';
import { directorySource } from '../../../scripts/support/directory-source.js';
import { scratchFolder, writeFiles } from '../../../scripts/support/scratch.js';
import { kindOfError, where } from '../harness/errors.js';
import type { Project } from './program/packages.js';

/** How a real `cargo check`, which runs the build scripts and reads the manifests, differs from the direct calls. */
export function cargoObjection(
  { repository, registry }: Project,
  expected: readonly CompilerError[],
): string | undefined {
  const scratch = scratchFolder('fuzz-cargo');
  const cwd = join(scratch, 'repository');
  writeFiles(cwd, repository);
  const flags = ['--offline', '--message-format=json', ...directorySource(join(scratch, 'registry'), registry)];
  const { status, stdout, stderr, error } = spawnSync('cargo', ['check', '--workspace', ...flags], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, CARGO_TARGET_DIR: join(scratch, 'target'), RUSTFLAGS: '--cap-lints=allow' },
  });
  rmSync(scratch, { recursive: true });
  const errors = error ? [] : compilerErrors(stdout);
  if (status !== 0 && errors.length === 0) return `cargo failed: ${error?.message ?? stderr.trim()}`;
  const [theirs, ours] = [errors, expected].map(describe);
  return theirs === ours ? undefined : `cargo gives [${theirs}], and rustc gave [${ours}]`;
}

function describe(errors: readonly CompilerError[]): string {
  const each = errors.map((error) => `${kindOfError(error)} at ${where(error.places[0]).replace(/^\/.*\//, '')}`);
  return [...new Set(each)].sort().join(', ');
}
