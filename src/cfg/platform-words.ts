// Names a set of platforms as people do: "Windows", "AArch64 Linux", "every platform but macOS".
import { once } from '../base/collections.js';
import { listInWords } from '../base/words.js';
import {
  DEFAULT_TRIPLES,
  everyPlatform,
  platformsNamed,
  platformsWith,
  sizeOf,
  triplesIn,
  valuesOfPlatformCfg,
  type PlatformSet,
} from './platforms.js';

const MOST_NAMES = 3;

/** Any other value is shown as rustc spells it. */
const SPELLINGS: Readonly<Record<string, string>> = {
  aarch64: 'AArch64',
  android: 'Android',
  apple: 'Apple',
  arm: '32-bit ARM',
  freebsd: 'FreeBSD',
  gnu: 'GNU',
  ios: 'iOS',
  linux: 'Linux',
  macos: 'macOS',
  msvc: 'MSVC',
  musl: 'musl',
  netbsd: 'NetBSD',
  openbsd: 'OpenBSD',
  wasi: 'WASI',
  windows: 'Windows',
  x86: '32-bit x86',
  x86_64: 'x86-64',
};

interface Group {
  readonly name: string;
  readonly set: PlatformSet;
}

function groupsBy(cfg: string, name: (word: string, value: string) => string = (word) => word): Group[] {
  return valuesOfPlatformCfg(cfg)
    .filter((value) => value !== '' && value !== 'unknown')
    .map((value) => ({ name: name(SPELLINGS[value] ?? `\`${value}\``, value), set: platformsWith(cfg, value) }));
}

function crossed(as: readonly Group[], bs: readonly Group[], name: (a: string, b: string) => string): Group[] {
  return as.flatMap((a) =>
    bs.flatMap((b) => (a.set & b.set ? { name: name(a.name, b.name), set: a.set & b.set } : [])),
  );
}

const systems = once(() => groupsBy('target_os', (word, value) => (value === 'none' ? 'bare metal' : word)));
const machines = once(() => crossed(systems(), groupsBy('target_arch'), (system, arch) => `${arch} ${system}`));

/** The most familiar first. */
const groups = once((): Group[] => {
  const unix = { name: 'Unix', set: platformsWith('unix') };
  const widths = groupsBy('target_pointer_width', (_, bits) => `${bits}-bit`);
  return [
    unix,
    { name: 'WebAssembly', set: platformsWith('target_family', 'wasm') },
    ...systems(),
    ...groupsBy('target_arch'),
    ...widths.map(({ name, set }) => ({ name: `${name} platforms`, set })),
    ...groupsBy('target_endian', (_, order) => `${order}-endian platforms`),
    ...groupsBy('target_vendor', (vendor) => `${vendor} platforms`),
    ...groupsBy('target_env', (env) => `${env} platforms`),
    ...machines(),
    ...crossed(systems(), groupsBy('target_env'), (system, env) => `${system} with ${env}`),
    ...crossed(widths, [unix, ...systems()], (width, system) => `${width} ${system}`),
  ];
});

/** A few groups that make up exactly `set`. */
function namesOf(set: PlatformSet): string[] | undefined {
  const inside = groups().filter((group) => group.set !== 0n && (group.set & ~set) === 0n);
  const names: string[] = [];
  for (let rest = set; rest !== 0n;) {
    const sizes = inside.map((group) => sizeOf(group.set & rest));
    const largest = inside[sizes.indexOf(Math.max(1, ...sizes))];
    if (!largest || names.push(largest.name) > MOST_NAMES) return undefined;
    rest &= ~largest.set;
  }
  return names;
}

function exampleIn(set: PlatformSet): string {
  const triple = DEFAULT_TRIPLES.find((it) => platformsNamed([it]) & set) ?? triplesIn(set)[0] ?? '';
  return machines().find((machine) => machine.set & platformsNamed([triple]))?.name ?? `\`${triple}\``;
}

/** Completes "on …". */
export function platformsInWords(set: PlatformSet): string {
  const rest = everyPlatform() & ~set;
  const [inside, outside] = [namesOf(set), namesOf(rest)];
  if (inside && inside.length <= (outside?.length ?? MOST_NAMES)) return listInWords(inside);
  if (outside) return `every platform but ${listInWords(outside)}`;
  const wider = groups().filter((group) => (set & ~group.set) === 0n);
  const [within, but] =
    wider.map(({ name, set: all }) => [name, namesOf(all & ~set)] as const).find(([, it]) => it) ?? [];
  if (but) return `${within} other than ${listInWords(but)}`;
  return `some platforms (such as ${exampleIn(set)}, but not ${exampleIn(rest)})`;
}
