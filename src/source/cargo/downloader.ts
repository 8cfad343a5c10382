// A Cargo home that fills itself: when the analysis opens a package that is not there, Cargo downloads it. One package
// comes with `cargo info`, which brings nothing else. Many come with `cargo fetch` of a scratch workspace, which works
// in parallel but also brings what they cannot build without. A failure leaves the package absent, and is recorded.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { cached, groupBy, once } from '../../base/collections.js';
import type { DependencyStore, FileTree, LockedPackage } from '../snapshot.js';
import { CargoCommand, isInside, type CargoFailure, type CargoOptions } from './cargo-command.js';
import { CargoHome } from './cargo-home.js';
import { Registries } from './registries.js';
import type { ResolveRequest } from './resolve-request.js';
import { isValidName, isValidRelease, requestFor, scratchWorkspace } from './scratch-workspace.js';

export interface DownloadOptions extends CargoOptions {
  /** Told what Cargo is about to do, in a few words. */
  readonly onProgress?: (activity: string) => void;
}

export interface Downloads {
  readonly packages: number;
  /** Of their archives. */
  readonly bytes: number;
  readonly seconds: number;
  /** The packages that were needed and did not come, by the cause. */
  readonly failures: ReadonlyMap<string, readonly string[]>;
}

/** Fewer than this come sooner one by one. */
const SMALLEST_BATCH = 6;
/** A question that has needed this many is a broad one. From then on, a package comes with its neighbours. */
const MOST_SINGLES = 48;
/** The same once this share of the time is spent. */
const SHARE_FOR_SINGLES = 0.25;
/** Naming a platform that nothing has special dependencies for keeps those of every real one away. */
const BARE_PLATFORM = 'x86_64-unknown-none';

const FROM_GIT = 'git dependencies are not downloaded, though one that `cargo fetch` has brought is read';
const OTHER_REGISTRY = "the registry is not in this machine's own Cargo configuration";
const INVALID = 'the name or the version is not valid';

function idOf({ name, version, source }: LockedPackage): string {
  return `${name} ${version} ${source}`;
}

export class Downloader implements DependencyStore {
  private readonly home: CargoHome;
  private readonly cargo: CargoCommand;
  private readonly registries = once(() => new Registries(this.home.folder, this.options.env));
  private readonly tried = new Set<string>();
  private readonly batched = new Set<string>();
  private singles = 0;
  private readonly lockfiles = new Map<string, string | null>();
  /** By registry. */
  private readonly outages = new Map<string, CargoFailure>();
  /** From a package, as a sentence names it, to the cause. */
  private readonly failures = new Map<string, string>();
  private archivesBefore: ReadonlySet<string> | undefined;

  constructor(private readonly options: DownloadOptions) {
    this.home = new CargoHome(options.env);
    this.cargo = new CargoCommand(this.home.folder, options);
  }

  open(locked: LockedPackage, neighbours?: () => readonly LockedPackage[]): FileTree | undefined {
    const files = this.home.open(locked);
    if (files || this.tried.has(idOf(locked))) return files;
    const refusal = this.refusalOf(locked);
    const isBroad = this.singles >= MOST_SINGLES || this.cargo.seconds >= this.options.seconds * SHARE_FOR_SINGLES;
    if (refusal === undefined && isBroad) this.fetchTogether([locked, ...(neighbours?.() ?? [])], 2);
    this.tried.add(idOf(locked));
    const cause = refusal ?? (this.home.open(locked) ? undefined : this.download(locked));
    if (cause !== undefined) this.failures.set(`\`${locked.name}\` ${locked.version}`, cause);
    return this.home.open(locked);
  }

  canDownload(locked: LockedPackage): boolean {
    return this.refusalOf(locked) === undefined;
  }

  prefetch(packages: readonly LockedPackage[]): void {
    this.fetchTogether(packages, SMALLEST_BATCH);
  }

  resolve(request: ResolveRequest, unlocked: readonly { name: string; registry: string }[]): string | undefined {
    const possible = unlocked.filter(({ name, registry }) => {
      const cause = !isValidName(name) ? INVALID : this.registries().find(registry) ? undefined : OTHER_REGISTRY;
      if (cause !== undefined) this.failures.set(`\`${name}\``, cause);
      return cause === undefined;
    });
    const [first] = possible;
    if (!first) return undefined;
    const files = scratchWorkspace(request, this.registries());
    const policy = request.prefersCompatibleVersions ? 'fallback' : 'allow';
    // Base and head ask the same unless their requirements differ, and then get the same answer.
    const lockfile = cached(this.lockfiles, JSON.stringify([policy, ...files]), () => {
      const args = ['update', '--workspace', '--config', `resolver.incompatible-rust-versions="${policy}"`];
      const outcome = this.inScratch(files, args, first.registry, 'Resolving versions');
      if (typeof outcome === 'string') return outcome;
      for (const { name } of possible) this.failures.set(`\`${name}\``, outcome.cause);
      return null;
    });
    return lockfile ?? undefined;
  }

  downloads(): Downloads {
    const before = this.archivesBefore;
    const archives = before ? this.home.archives().filter((path) => !before.has(path)) : [];
    const byCause = groupBy([...this.failures].sort(), ([, cause]) => cause);
    return {
      packages: archives.length,
      bytes: archives.reduce((sum, path) => sum + this.home.sizeOf(path), 0),
      seconds: this.cargo.seconds,
      failures: new Map([...byCause].map(([cause, failed]) => [cause, failed.map(([name]) => name)])),
    };
  }

  private refusalOf(locked: LockedPackage): string | undefined {
    if (locked.source.startsWith('git+')) return FROM_GIT;
    if (!locked.source.includes('://') || !this.registries().find(locked.source)) return OTHER_REGISTRY;
    return isValidRelease(locked) ? undefined : INVALID;
  }

  /** What does not come is left to be tried alone, which tells whose fault it was. */
  private fetchTogether(packages: readonly LockedPackage[], least: number): void {
    const distinct = new Map(packages.map((locked) => [idOf(locked), locked]));
    const absent = [...distinct]
      .filter(
        ([id, it]) => !this.tried.has(id) && !this.batched.has(id) && !this.home.hasCopy(it) && this.canDownload(it),
      )
      .map(([, locked]) => locked);
    for (const [source, releases] of groupBy(absent, (locked) => locked.source)) {
      if (releases.length < least) continue;
      for (const locked of releases) this.batched.add(idOf(locked));
      this.fetch(releases, source, `Downloading ${releases.length} packages`);
    }
  }

  /** The cause, if the package is still not there. */
  private download(locked: LockedPackage): string | undefined {
    const { name, version, source } = locked;
    this.singles++;
    const activity = `Downloading ${name} ${version}`;
    const registry = this.registries().find(source)?.name ?? '';
    let failure = this.run(['info', `--registry=${registry}`, `${name}@${version}`], source, activity);
    // `cargo info` does not know a yanked release, and Cargo before 1.82 does not know `cargo info`.
    if (failure && !this.home.open(locked)) failure = this.fetch([locked], source, activity);
    if (this.home.open(locked)) return undefined;
    if (failure) return failure.cause;
    return this.home.hasCopy(locked)
      ? "the archive in Cargo's home is damaged, or has another checksum than the lockfile says"
      : 'Cargo takes packages from a folder outside its home';
  }

  private fetch(releases: readonly LockedPackage[], source: string, activity: string): CargoFailure | undefined {
    const files = scratchWorkspace(requestFor(releases), this.registries());
    const outcome = this.inScratch(files, ['fetch', '--target', BARE_PLATFORM], source, activity);
    return typeof outcome === 'string' ? undefined : outcome;
  }

  /** Runs a command on a workspace of these files, and gives the lockfile that it leaves. */
  private inScratch(
    files: ReadonlyMap<string, string>,
    args: readonly string[],
    registry: string,
    activity: string,
  ): string | CargoFailure {
    const { env, checkout } = this.options;
    const parent = [env.RUNNER_TEMP, tmpdir(), this.home.folder].find((it) => it && !isInside(it, checkout));
    if (parent === undefined) return { cause: 'there is no temporary folder outside the checkout', lasts: false };
    let folder: string | undefined;
    try {
      mkdirSync(parent, { recursive: true });
      folder = mkdtempSync(join(parent, 'rust-coherence-'));
      for (const [path, text] of files) {
        mkdirSync(dirname(join(folder, path)), { recursive: true });
        writeFileSync(join(folder, path), text);
      }
      const failure = this.run([...args, '--manifest-path', join(folder, 'Cargo.toml')], registry, activity);
      return failure ?? readFileSync(join(folder, 'Cargo.lock'), 'utf8');
    } catch (error) {
      return { cause: `a temporary folder cannot be written (${(error as NodeJS.ErrnoException).code})`, lasts: false };
    } finally {
      if (folder !== undefined) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    }
  }

  private run(args: readonly string[], registry: string, activity: string): CargoFailure | undefined {
    const name = this.registries().find(registry)?.name ?? '';
    const outage = this.outages.get(name);
    if (outage) return outage;
    this.archivesBefore ??= new Set(this.home.archives());
    this.options.onProgress?.(activity);
    const failure = this.cargo.run(args);
    if (failure?.lasts) this.outages.set(name, failure);
    this.home.refresh();
    return failure;
  }
}
