/** Writes data/std.json from a toolchain's library source. See docs/updating-rust.md. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { loadRustParser } from '../../support/rust-parser.js';
import { assemble } from './assemble.js';
import { incoherentImpls } from './incoherent.js';
import { Library } from './library.js';
import { document, findToolchain } from './toolchain.js';
import { problemsIn } from './verify.js';

const OUTPUT = new URL('../../../data/std.json', import.meta.url);

async function generate(scratch: string): Promise<void> {
  const { sysroot } = parseArgs({ options: { sysroot: { type: 'string' } } }).values;
  const toolchain = findToolchain(sysroot && resolve(sysroot));
  const library = new Library(toolchain, (crate) => {
    console.log(`Documenting ${crate} ${toolchain.version}`);
    return document(toolchain, crate, scratch);
  });
  const data = assemble(library, incoherentImpls(library, await loadRustParser()));
  const problems = await problemsIn(data);
  if (problems.length > 0) throw new Error(`data/std.json is unchanged, because:\n${problems.join('\n')}`);
  const json = `${JSON.stringify(data, null, 2)}\n`;
  writeFileSync(OUTPUT, json);
  const impls = Object.values(data.impls).flatMap((buckets) =>
    Object.values(buckets).flatMap((text) => text.split('\n')),
  );
  console.log(`Wrote ${Object.keys(data.modules).length} modules and ${impls.length} impls, ${json.length} bytes`);
}

const scratch = mkdtempSync(join(tmpdir(), 'rust-coherence-std-'));
try {
  await generate(scratch);
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
