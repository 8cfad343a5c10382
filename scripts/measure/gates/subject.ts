// A copy of a workspace or of a published crate, in which one file at a time is changed and cargo is asked. Cargo's
// answers are kept beside the copy, so a second run with the same folder pays only for the product.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { chmodSync, cpSync, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { refuse, userPath } from '../../support/arguments.js';
import type { CargoMetadata, CargoPackage } from '../../support/cargo-metadata.js';
import { output } from '../../support/commands.js';
import { compilerErrors, type CompilerError } from '../../support/diagnostics.js';
import { scratchFolder, writeFiles } from '../../support/scratch.js';
import type { Mutant } from './mutants.js';

export interface Answer {
  readonly errors: readonly CompilerError[];
  /** Cargo's complaint, if it failed. */
  readonly failure: string | null;
}

/** `#![deny(warnings)]` would make an unused import a broken build. `RUSTFLAGS` would displace the project's own flags. */
const WITHOUT_LINTS = '#!/bin/sh\nexec "$@" --cap-lints=allow\n';

function metadataOf(folder: string, ...flags: string[]): CargoMetadata {
  return JSON.parse(output(folder, ['cargo', 'metadata', '--format-version=1', ...flags])) as CargoMetadata;
}

/** `spec` is `NAME` or `NAME@VERSION`. */
function copyPublished(spec: string, folder: string): void {
  const [name = '', version] = spec.split('@');
  const user = scratchFolder('gates');
  const dependency = `${name} = { version = "${version ? `=${version}` : '*'}", default-features = false }`;
  writeFiles(user, {
    'Cargo.toml': `[package]\nname = "user"\nedition = "2021"\n[workspace]\n[dependencies]\n${dependency}\n`,
    'src/lib.rs': '',
  });
  const found = metadataOf(user).packages.find((pkg) => pkg.name === name) ?? refuse(`cargo did not find ${spec}`);
  cpSync(dirname(found.manifest_path), folder, { recursive: true });
  for (const file of ['Cargo.lock', '.gitignore', '.cargo-ok']) rmSync(join(folder, file), { force: true });
  output(folder, ['git', 'init', '--quiet']);
}

function copyCheckout(checkout: string, folder: string): void {
  output(checkout, ['git', 'clone', '--quiet', '--shared', '.', folder]);
}

export class Subject {
  readonly root: string;
  readonly members: readonly CargoPackage[];
  private readonly tree: string;
  private mutant: Mutant | undefined;

  /** `name` is a git checkout's path if it has a slash, and otherwise a published crate. */
  constructor(
    name: string,
    private readonly work: string,
  ) {
    this.root = join(work, 'subjects', basename(name.includes('/') ? userPath(name) : name));
    if (!existsSync(this.root)) {
      if (name.includes('/')) copyCheckout(userPath(name), this.root);
      else copyPublished(name, this.root);
      output(this.root, ['cargo', 'fetch', '--quiet']);
      output(this.root, ['git', 'add', '--force', '--all']);
      const author = ['-c', 'user.name=measure', '-c', 'user.email=measure@example.invalid'];
      output(this.root, ['git', ...author, 'commit', '--quiet', '--allow-empty', '--message=Lock the dependencies']);
    }
    // An earlier run may have been stopped with its mutant in place.
    output(this.root, ['git', 'checkout', '--quiet', '--', '.']);
    this.tree = output(this.root, ['git', 'rev-parse', 'HEAD^{tree}']);
    this.members = metadataOf(this.root, '--no-deps').packages;
    writeFiles(work, { 'without-lints': WITHOUT_LINTS });
    chmodSync(join(work, 'without-lints'), 0o755);
  }

  during<T>(mutant: Mutant, use: () => T): T {
    const { path, text } = mutant.gate.source;
    this.mutant = mutant;
    writeFileSync(join(this.root, path), mutant.text);
    try {
      return use();
    } finally {
      writeFileSync(join(this.root, path), text);
      this.mutant = undefined;
    }
  }

  /** Runs a `cargo check` command line on the copy as it now is. */
  ask(command: string): Answer {
    const question = JSON.stringify([this.tree, this.mutant?.gate.source.path, this.mutant?.text, command]);
    const file = join('answers', createHash('sha256').update(question).digest('hex'));
    if (existsSync(join(this.work, file))) return JSON.parse(readFileSync(join(this.work, file), 'utf8')) as Answer;
    const { status, stdout, stderr, error } = spawnSync(`${command} --message-format=json`, {
      cwd: this.root,
      shell: true,
      encoding: 'utf8',
      maxBuffer: 2 ** 30,
      env: {
        CARGO_TARGET_DIR: join(this.work, 'target'),
        ...process.env,
        RUSTC_WORKSPACE_WRAPPER: join(this.work, 'without-lints'),
      },
    });
    if (error || status === null) refuse(`${command} did not finish: ${error?.message ?? 'it was stopped'}`);
    const failure = status === 0 ? null : (/^error.*/m.exec(stderr)?.[0] ?? stderr.trim());
    const answer = { errors: compilerErrors(stdout), failure };
    writeFiles(this.work, { [file]: JSON.stringify(answer) });
    return answer;
  }
}
