// The platforms that rustc knows, from data/platforms.json, and how sets of them become conditions.
import data from '../../data/platforms.json' with { type: 'json' };
import { Query } from '../base/caches.js';
import { once } from '../base/collections.js';
import { ALWAYS, branchOf, choose, diagramCaches, isSet, NEVER, PLATFORM_BITS, type Condition } from './condition.js';

/** A set of platforms: bit i stands for the i-th triple. */
export type PlatformSet = bigint;

/** In order of preference for a command that shows a fault. */
export const DEFAULT_TRIPLES: readonly string[] = [
  'x86_64-unknown-linux-gnu',
  'aarch64-apple-darwin',
  'x86_64-pc-windows-msvc',
  'aarch64-unknown-linux-gnu',
  'x86_64-apple-darwin',
  'aarch64-pc-windows-msvc',
  'i686-unknown-linux-gnu',
  'wasm32-unknown-unknown',
];

export const allTriples = once((): readonly string[] => data.triples.split(' '));

export function everyPlatform(): PlatformSet {
  return (1n << BigInt(allTriples().length)) - 1n;
}

export function sizeOf(set: PlatformSet): number {
  return set.toString(2).replaceAll('0', '').length;
}

const masks: Readonly<Record<string, string>> = data.cfgs;

/** Where rustc sets this cfg when given no flags. */
export function platformsWith(name: string, value?: string): PlatformSet {
  const key = value === undefined ? name : `${name}=${value}`;
  return Object.hasOwn(masks, key) ? BigInt(`0x${masks[key]}`) : 0n;
}

export function valuesOfPlatformCfg(name: string): string[] {
  return Object.keys(masks).flatMap((key) => (key.startsWith(`${name}=`) ? [key.slice(name.length + 1)] : []));
}

/** Where a compiler flag can turn this target feature on. */
export function platformsOffering(feature: string): PlatformSet {
  return Object.entries(data.targetFeatures)
    .filter(([, features]) => features.split(' ').includes(feature))
    .reduce((set, [arch]) => set | platformsWith('target_arch', arch), platformsWith('target_feature', feature));
}

const bitsByTriple = once(() => new Map(allTriples().map((triple, index) => [triple, 1n << BigInt(index)])));

export function platformsNamed(triples: readonly string[]): PlatformSet {
  return triples.reduce((set, triple) => set | (bitsByTriple().get(triple) ?? 0n), 0n);
}

export function triplesIn(set: PlatformSet): string[] {
  return allTriples().filter((_, index) => (set >> BigInt(index)) & 1n);
}

const ON_PLATFORMS = new Query<PlatformSet, Condition>();

export function onPlatforms(set: PlatformSet): Condition {
  return diagramCaches.get(ON_PLATFORMS, set, () => {
    const last = allTriples().length - 1;
    const digits = BigInt.asUintN(last + 1, set)
      .toString(2)
      .padStart(last + 1, '0');
    const build = (bit: number, index: number): Condition => {
      // Spare indexes stand for the last platform, so that every assignment is a real one.
      if (bit === PLATFORM_BITS) return digits[Math.max(last - index, 0)] === '1' ? ALWAYS : NEVER;
      return choose(isSet(bit), build(bit + 1, index * 2 + 1), build(bit + 1, index * 2));
    };
    return build(0, 0);
  });
}

function onIndex(condition: Condition, index: number): Condition {
  let rest = condition;
  for (let branch = branchOf(rest); branch.variable < PLATFORM_BITS; branch = branchOf(rest)) {
    rest = (index >> (PLATFORM_BITS - 1 - branch.variable)) & 1 ? branch.high : branch.low;
  }
  return rest;
}

/** What is left of `condition` on one platform. */
export function onTriple(condition: Condition, triple: string): Condition {
  return onIndex(condition, allTriples().indexOf(triple));
}

/** Each satisfiable formula that is left of `condition` once the platform is known, and where. */
export function splitByPlatform(condition: Condition): Map<Condition, PlatformSet> {
  if (branchOf(condition).variable >= PLATFORM_BITS) {
    return new Map(condition === NEVER ? [] : [[condition, everyPlatform()]]);
  }
  const sets = new Map<Condition, PlatformSet>();
  allTriples().forEach((_, index) => {
    const rest = onIndex(condition, index);
    if (rest !== NEVER) sets.set(rest, (sets.get(rest) ?? 0n) | (1n << BigInt(index)));
  });
  return sets;
}

/** Where `condition` can hold. */
export function platformsOf(condition: Condition): PlatformSet {
  return [...splitByPlatform(condition).values()].reduce((all, set) => all | set, 0n);
}
