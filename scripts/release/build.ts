// Bundles the CLI and the action: build.ts [FOLDER] [--only cli|action]
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { ASSETS } from '../../src/host/assets.js';
import { BUNDLED_MODELS, loadMacroModels } from '../../src/host/macro-models.js';
import { renderNotices } from './notices.js';

interface Bundle {
  code: string;
  assets: Record<string, unknown>;
  stats: { compilation: { modules: Iterable<{ resource?: string }> } };
}

const ncc = createRequire(import.meta.url)('@vercel/ncc') as (entry: string, options: object) => Promise<Bundle>;
const root = fileURLToPath(new URL('../..', import.meta.url));
const { values, positionals } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true });
const folder = resolve(positionals[0] ?? join(root, 'dist'));
process.chdir(root);

/** Left uncaught, an error makes Node print the line that threw, which in ncc is 3 MB long. */
function fail(error: Error): never {
  console.error(error.message);
  process.exit(1);
}

const outputs = new Map<string, string | Buffer>();
const inputs: string[] = Object.values(ASSETS).map((path) => join(root, path));

for (const name of values.only ? [values.only] : ['cli', 'action']) {
  const entry = join(root, 'src', name, 'index.ts');
  // Types are checked by `npm run typecheck`, and run-time files are copied below.
  const bundle = await ncc(entry, {
    cache: false,
    quiet: true,
    transpileOnly: true,
    esm: true,
    assetBuilds: false,
    target: 'es2022',
  }).catch(fail);
  const strays = Object.keys(bundle.assets).filter((asset) => asset !== 'package.json');
  if (strays.length > 0) throw new Error(`${name}.js would need files beside it: ${strays.join(', ')}`);
  if (bundle.code.includes('webpackMissingModule')) throw new Error(`${name}.js imports a module that was not found`);
  outputs.set(`${name}.js`, bundle.code);
  for (const { resource } of bundle.stats.compilation.modules) if (resource) inputs.push(resource);
}

for (const [name, path] of Object.entries(ASSETS)) outputs.set(name, readFileSync(path));
outputs.set(BUNDLED_MODELS, `${JSON.stringify(loadMacroModels())}\n`);
const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
outputs.set('package.json', `${JSON.stringify({ type: 'module', version }, null, 2)}\n`);
outputs.set('THIRD-PARTY-NOTICES.txt', renderNotices(inputs));

// Only our own dist/ is emptied: another folder may hold someone's files.
if (folder === join(root, 'dist') && !values.only) rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
for (const [name, content] of outputs)
  writeFileSync(join(folder, name), content, { mode: name === 'cli.js' ? 0o755 : 0o644 });
