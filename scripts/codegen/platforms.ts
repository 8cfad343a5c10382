// Writes data/platforms.json from what the installed stable rustc prints for each of its targets.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';

function rustc(...args: string[]): string[] {
  return execFileSync('rustc', args, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'ignore'] })
    .trimEnd()
    .split('\n');
}

function cfgsOf(triple: string, ...flags: string[]): string[] {
  return rustc('--print', 'cfg', '--target', triple, ...flags).map((line) => line.replaceAll('"', ''));
}

/** rustc also lists unstable features, but sets a cfg only for the stable ones. */
function stableFeaturesOf(triple: string): string[] {
  const listing = rustc('--print', 'target-features', '--target', triple);
  const end = listing.indexOf('');
  const names = listing.slice(1, end < 0 ? undefined : end).map((line) => line.trim().split(' ')[0]);
  return cfgsOf(triple, `-Ctarget-feature=${names.map((name) => `+${name}`).join(',')}`)
    .filter((cfg) => cfg.startsWith('target_feature='))
    .map((cfg) => cfg.slice('target_feature='.length));
}

const triples = rustc('--print', 'target-list');
const masks = new Map<string, bigint>();
const tripleOfArch = new Map<string, string>();
triples.forEach((triple, index) => {
  for (const cfg of cfgsOf(triple)) {
    if (cfg !== 'debug_assertions') masks.set(cfg, (masks.get(cfg) ?? 0n) | (1n << BigInt(index)));
    const arch = /^target_arch=(.*)/.exec(cfg)?.[1];
    if (arch && (!tripleOfArch.has(arch) || triple.endsWith('-linux-gnu'))) tripleOfArch.set(arch, triple);
  }
});

const data = {
  rustc: rustc('--version')[0]?.split(' ')[1],
  triples: triples.join(' '),
  // Bit i of each hexadecimal mask stands for the i-th triple.
  cfgs: Object.fromEntries([...masks.keys()].sort().map((cfg) => [cfg, masks.get(cfg)?.toString(16)])),
  targetFeatures: Object.fromEntries(
    [...tripleOfArch].map(([arch, triple]) => [arch, stableFeaturesOf(triple).join(' ')]),
  ),
};
writeFileSync(new URL('../../data/platforms.json', import.meta.url), `${JSON.stringify(data, null, 2)}\n`);
