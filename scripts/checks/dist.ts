// Checks that a bundle equals a fresh build, byte for byte: dist.ts [FOLDER]
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { scratchFolder } from '../support/scratch.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const committed = resolve(process.argv[2] ?? join(root, 'dist'));
const fresh = scratchFolder('dist');

const build = spawnSync(process.execPath, ['--import', 'tsx', 'scripts/release/build.ts', fresh], {
  cwd: root,
  stdio: 'inherit',
});
if (build.status !== 0) process.exit(1);

function differenceIn(name: string): string | undefined {
  const [old, rebuilt] = [join(committed, name), join(fresh, name)];
  if (!existsSync(old)) return 'is missing';
  if (!existsSync(rebuilt)) return 'is not part of the build';
  return readFileSync(old).equals(readFileSync(rebuilt)) ? undefined : 'differs from a fresh build';
}

const names = [...new Set([...readdirSync(fresh), ...(existsSync(committed) ? readdirSync(committed) : [])])].sort();
const faults = names.flatMap((name) => {
  const difference = differenceIn(name);
  return difference ? [`${join(committed, name)} ${difference}`] : [];
});
if (faults.length > 0) {
  console.error([...faults, 'Run `npm ci && npm run bundle`, and commit dist/.'].join('\n'));
  process.exit(1);
}
console.log(`All ${names.length} files match a fresh build.`);
