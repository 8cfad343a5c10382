import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inject } from 'vitest';

export const PROJECT_ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The path of a fresh `cli.js`. It is built when a test first asks, once for the whole run. */
export function cliBundle(): string {
  return bundle('cli');
}

/** The path of a fresh `action.js`, built likewise. */
export function actionBundle(): string {
  return bundle('action');
}

/** A Node 24 binary, as on GitHub's runners. It has a package of its own so that it never shadows `node`. */
export function node24(): string {
  if (process.versions.node.startsWith('24.')) return process.execPath;
  const folder = join(PROJECT_ROOT, 'test/node24');
  const find = () => {
    const modules = join(folder, 'node_modules');
    return (existsSync(modules) ? readdirSync(modules) : [])
      .map((name) => join(modules, name, 'bin', process.platform === 'win32' ? 'node.exe' : 'node'))
      .find((path) => existsSync(path));
  };
  oncePerRun('node24', () => find() ?? execSync('npm ci --ignore-scripts', { cwd: folder, stdio: 'pipe' }));
  const binary = find();
  if (!binary) throw new Error('test/node24 has no binary for this system; run the tests on Node 24');
  return binary;
}

function bundle(name: string): string {
  const folder = join(inject('scratch'), name);
  const args = ['--import', 'tsx', 'scripts/release/build.ts', folder, '--only', name];
  oncePerRun(name, () => execFileSync(process.execPath, args, { cwd: PROJECT_ROOT, stdio: 'pipe' }));
  return join(folder, `${name}.js`);
}

/** Test files run in separate processes: the first to ask does the work, and the others wait for its outcome. */
function oncePerRun(name: string, work: () => unknown): void {
  const claim = join(inject('scratch'), `${name}.claim`);
  const [done, failure] = [join(claim, 'done'), join(claim, 'failure')];
  if (claimFolder(claim)) {
    try {
      work();
    } catch (error) {
      writeFileSync(failure, String(error));
    }
    writeFileSync(done, '');
  }
  const deadline = Date.now() + 300_000;
  while (!existsSync(done)) {
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${name}`);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 100);
  }
  if (existsSync(failure)) throw new Error(readFileSync(failure, 'utf8'));
}

function claimFolder(path: string): boolean {
  try {
    mkdirSync(path);
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'EEXIST') return false;
    throw error;
  }
}
