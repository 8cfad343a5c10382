// Runs `cargo check` on every supported build of one tree of a case.
import { spawnSync } from 'node:child_process';
import { realpathSync, rmSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Case } from '../../test/support/case-file.js';
import { compilerErrors, type CompilerError } from '../support/diagnostics.js';
import { directorySource } from '../support/directory-source.js';
import { scratchFolder, writeFiles, type Files } from '../support/scratch.js';

export interface Build {
  /** The arguments of `cargo check`. */
  readonly name: string;
  /** Their files are relative to the top folder of the case. */
  readonly errors: readonly CompilerError[];
}

interface Settings {
  readonly 'rust-coherence'?: { readonly 'exclusive-features'?: readonly (readonly string[])[] };
}

interface Member {
  readonly name: string;
  readonly manifest_path: string;
  readonly features: Readonly<Record<string, readonly string[]>>;
  readonly dependencies: readonly { readonly kind: string | null }[];
  readonly targets: readonly { readonly kind: readonly string[] }[];
  readonly metadata: Settings | null;
}

/** Cargo could not even start to compile. */
export class CargoError extends Error {}

const MOST_FEATURES = 8;
const NAME_DEFINED_TWICE = ['E0428', 'E0252', 'E0255'];

/** One tree of a case, on disk until `remove` is called. */
export class Checkout {
  private readonly scratch = realpathSync(scratchFolder('case'));
  private readonly top = join(this.scratch, 'case');
  private readonly root: string;
  private readonly flags: readonly string[];

  constructor(
    { header, registry }: Case,
    private readonly files: Files,
  ) {
    writeFiles(this.top, files);
    this.root = join(this.top, header.Root ?? '');
    this.flags = [
      ...(header.Registry ? [] : ['--offline']),
      ...directorySource(join(this.scratch, 'crates'), registry),
    ];
  }

  remove(): void {
    rmSync(this.scratch, { recursive: true });
  }

  /** Less those that `compile_error!` or a name defined twice stops. */
  supportedBuilds(): Build[] {
    const isRefusal = ({ code, message }: CompilerError): boolean =>
      code === null
        ? Object.values(this.files).some((text) => text.includes('compile_error!') && text.includes(`"${message}"`))
        : NAME_DEFINED_TWICE.includes(code);
    return this.selections()
      .map((selection) => ({ name: selection.join(' '), errors: this.check(this.root, selection) }))
      .filter(({ errors }) => !errors.some(isRefusal));
  }

  /** The errors of a crate that depends on every library here, with all their features. */
  downstreamErrors(code: string): CompilerError[] {
    const dependencies = this.metadata()
      .packages.filter(({ targets }) => targets.some(({ kind }) => kind.includes('lib')))
      .map(({ name, manifest_path: manifest, features }) => {
        const path = JSON.stringify(resolve(manifest, '..'));
        return `${name} = { path = ${path}, features = ${JSON.stringify(Object.keys(features))} }\n`;
      });
    const folder = join(this.scratch, 'witness');
    writeFiles(folder, {
      'Cargo.toml': `[package]\nname = "witness"\nedition = "2021"\n[workspace]\n[dependencies]\n${dependencies.join('')}`,
      'src/lib.rs': code,
    });
    return this.check(folder, []);
  }

  private selections(): string[][] {
    const { packages, metadata } = this.metadata();
    const own = packages.flatMap((member) =>
      featureSets(member, metadata).map((features) => [
        ...['-p', member.name, '--no-default-features'],
        ...(features.length > 0 ? ['--features', features.join(',')] : []),
      ]),
    );
    const selections = [...own, ...(packages.length > 1 ? [['--workspace'], []] : [])];
    // With the tests, Cargo also turns on the features that dev-dependencies ask for.
    const hasDevDependencies = packages.some(({ dependencies }) => dependencies.some(({ kind }) => kind === 'dev'));
    const targets = hasDevDependencies ? [['--all-targets'], []] : [['--all-targets']];
    const hasProfiles = Object.values(this.files).some((text) => text.includes('debug_assertions'));
    const profiles = hasProfiles ? [[], ['--release']] : [[]];
    return selections.flatMap((selection) =>
      targets.flatMap((target) => profiles.map((profile) => [...selection, ...target, ...profile])),
    );
  }

  private metadata(): { packages: readonly Member[]; metadata: Settings | null } {
    const { stdout, failure } = this.cargo(this.root, ['metadata', '--format-version=1', '--no-deps']);
    if (failure !== undefined) throw new CargoError(failure);
    return JSON.parse(stdout) as { packages: Member[]; metadata: Settings | null };
  }

  private check(folder: string, selection: readonly string[]): CompilerError[] {
    const { stdout, failure } = this.cargo(folder, ['check', '--keep-going', '--message-format=json', ...selection]);
    const errors = compilerErrors(stdout);
    if (failure !== undefined && errors.length === 0) throw new CargoError(failure);
    return errors.map((error) => ({
      ...error,
      places: error.places.map((place) => ({ ...place, file: relative(this.top, resolve(folder, place.file)) })),
    }));
  }

  private cargo(cwd: string, command: readonly string[]): { stdout: string; failure: string | undefined } {
    // Either variable would take the place of the flags in the case's own configuration.
    const { RUSTFLAGS: _plain, CARGO_ENCODED_RUSTFLAGS: _encoded, ...inherited } = process.env;
    const env = { ...inherited, CARGO_TARGET_DIR: join(this.scratch, 'target'), CARGO_INCREMENTAL: '0' };
    const { status, stdout, stderr, error } = spawnSync('cargo', [...command, ...this.flags], {
      cwd,
      env,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
    });
    if (error) throw new CargoError(error.message);
    return { stdout, failure: status === 0 ? undefined : (/^error.*/m.exec(stderr)?.[0] ?? stderr.trim()) };
  }
}

/** One list for each distinct set of features that is not ruled out by `exclusive-features`. */
function featureSets({ name, features, metadata }: Member, workspace: Settings | null): string[][] {
  const names = Object.keys(features);
  if (names.length > MOST_FEATURES) throw new CargoError(`${name} has more than ${MOST_FEATURES} features`);
  const groups = [metadata, workspace].flatMap((it) => it?.['rust-coherence']?.['exclusive-features'] ?? []);
  const distinct = new Map<string, string[]>();
  for (const listed of names.reduce<string[][]>(
    (sets, next) => [...sets, ...sets.map((set) => [...set, next])],
    [[]],
  )) {
    const enabled = new Set(listed);
    for (const feature of enabled) for (const implied of features[feature] ?? []) enabled.add(implied);
    const key = [...enabled].sort().join();
    const isRuledOut = groups.some((group) => group.filter((feature) => enabled.has(feature)).length > 1);
    if (!isRuledOut && !distinct.has(key)) distinct.set(key, listed);
  }
  return [...distinct.values()];
}
