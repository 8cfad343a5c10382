// The two ways to ask for a report: the engine in this process, or a built CLI.
import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder, writeFiles } from '../../../scripts/support/scratch.js';
import { check } from '../../../src/check/check.js';
import type { Report } from '../../../src/check/findings/report.js';
import type { Toolkit } from '../../../src/check/request.js';
import { memorySnapshot, memoryStore } from '../../support/memory-snapshot.js';
import type { Project } from './program/packages.js';

/** The project's registry holds only what has been downloaded. It may throw. */
export type Product = (project: Project) => Report;

export function engine(toolkit: Toolkit): Product {
  return ({ repository, registry }) =>
    check({
      head: memorySnapshot(repository),
      roots: [''],
      toolkit: { ...toolkit, dependencies: memoryStore(registry) },
    });
}

export function builtCli(file: string): Product {
  const scratch = scratchFolder('fuzz-cli');
  return ({ repository, registry }) => {
    const [cwd, home] = [join(scratch, 'repository'), join(scratch, 'home')];
    for (const folder of [cwd, home]) rmSync(folder, { recursive: true, force: true });
    writeFiles(cwd, repository);
    for (const [name, files] of Object.entries(registry))
      writeFiles(join(home, 'registry/src/stand-in-0', `${name}-1.0.0`), { ...files, '.cargo-ok': '{"v":1}' });
    const { status, stdout, stderr } = spawnSync(process.execPath, [file, '--format', 'json'], {
      cwd,
      encoding: 'utf8',
      env: { ...process.env, CARGO_HOME: home },
    });
    if (status !== 0 && status !== 1) throw new Error(stderr.trim());
    return JSON.parse(stdout) as Report;
  };
}
