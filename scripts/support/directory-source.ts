import { join } from 'node:path';
import { writeFiles, type Files } from './scratch.js';

/** Writes packages, given by name, into `folder`, and returns the flags that make Cargo take them for crates.io's. */
export function directorySource(folder: string, packages: Readonly<Record<string, Files>>): string[] {
  const entries = Object.entries(packages);
  for (const [name, files] of entries)
    writeFiles(join(folder, name), { ...files, '.cargo-checksum.json': '{"files":{},"package":null}' });
  const settings = ['source.crates-io.replace-with="stand-in"', `source.stand-in.directory=${JSON.stringify(folder)}`];
  return entries.length > 0 ? settings.flatMap((setting) => ['--config', setting]) : [];
}
