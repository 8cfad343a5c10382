// The published releases of one package. Cargo fetches its index entry, which is then read from Cargo's own cache.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';
import { compare, prerelease } from 'semver';
import { refuse } from '../../support/arguments.js';
import { output } from '../../support/commands.js';

export interface Release {
  readonly version: string;
  readonly features: Readonly<Record<string, readonly string[]>>;
  /** By package name. */
  readonly requires: Readonly<Record<string, string>>;
}

interface IndexLine {
  readonly vers: string;
  readonly yanked: boolean;
  readonly features: Record<string, string[]>;
  readonly features2?: Record<string, string[]>;
  readonly deps: readonly { name: string; package?: string | null; req: string; kind: string; optional: boolean }[];
}

function indexPath(name: string): string {
  if (name.length <= 2) return join(String(name.length), name);
  return name.length === 3 ? join('3', name.charAt(0), name) : join(name.slice(0, 2), name.slice(2, 4), name);
}

function releaseOf({ vers, features, features2, deps }: IndexLine): Release {
  const stated = { ...features, ...features2 };
  const isHidden = (key: string): boolean => Object.values(stated).flat().includes(`dep:${key}`);
  const implicit = deps.filter(({ optional, name }) => optional && !isHidden(name)).map(({ name }) => name);
  const normal = deps.filter(({ kind }) => kind === 'normal');
  return {
    version: vers.replace(/\+.*/, ''),
    features: { ...Object.fromEntries(implicit.map((name) => [name, []])), ...stated },
    requires: Object.fromEntries(normal.map((each) => [each.package ?? each.name, each.req])),
  };
}

/** Oldest first, without those that were yanked. */
export function releasesOf(name: string): Release[] {
  output(tmpdir(), ['cargo', 'info', '--quiet', name]);
  const indexes = join(process.env.CARGO_HOME ?? join(homedir(), '.cargo'), 'registry', 'index');
  const entry = readdirSync(indexes)
    .map((index) => join(indexes, index, '.cache', indexPath(name.toLowerCase())))
    .find((path) => existsSync(path));
  if (entry === undefined) refuse(`Cargo has no index entry for ${name}; spell it as the registry does`);
  return readFileSync(entry, 'utf8')
    .split('\0')
    .filter((piece) => piece.startsWith('{'))
    .map((line) => JSON.parse(line) as IndexLine)
    .filter(({ yanked }) => !yanked)
    .map(releaseOf)
    .sort((a, b) => compare(a.version, b.version));
}

/** Equal for releases that Cargo takes to be compatible. A pre-release stands alone. */
export function seriesOf(version: string): string {
  return prerelease(version) ? version : (/^(?:0\.){0,2}\d+/.exec(version)?.[0] ?? version);
}

/** The first version after the series. */
export function afterSeries(version: string): string {
  return seriesOf(version).replace(/\d+$/, (last) => String(Number(last) + 1));
}
