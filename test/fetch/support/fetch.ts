import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll } from 'vitest';
import type { Report } from '../../../src/check/findings/report.js';
import { test as base } from '../../action/support/project.js';
import { hasCargo } from '../../cargo/support/cargo.js';
import { cliBundle } from '../../support/bundle.js';
import { cliEnvironment } from '../../support/cli.js';
import { manifest } from '../../support/repository.js';
import { Mirror } from './mirror.js';

const ENCODE = 'pub trait Encode {}\n';
export const BLANKET = `${ENCODE}impl<T: std::fmt::Debug> Encode for T {}\n`;

/** Conflicts, on line 3, with `codec` from 1.1.0 on. */
export const ENCODES = '#[derive(Debug)]\npub struct Id;\nimpl codec::Encode for Id {}\n';

/** `mirror` has `codec` 1.0.0 and `other` 1.0.0, and two later releases of `codec` with a blanket impl. */
export const test = base.extend<{ mirror: Mirror }>({
  mirror: async ({ skip }, use) => {
    skip(!hasCargo, 'Cargo is not installed');
    const mirror = await new Mirror().start();
    mirror.publish('codec', '1.0.0', ENCODE).publish('other', '1.0.0', 'pub struct Other;\n');
    await use(mirror.publish('codec', '1.1.0', BLANKET).publish('codec', '1.1.1', BLANKET));
    mirror.stop();
  },
});

export function appManifest(dependencies = 'codec = "1"\nother = "1"\n'): string {
  return manifest('app', `publish = false\n[dependencies]\n${dependencies}`);
}

export function lockfile(...packages: string[]): string {
  const names = packages.map((table) => /name = (".*")/.exec(table)![1]);
  return `version = 4\n[[package]]\nname = "app"\nversion = "0.1.0"\ndependencies = [${names.join(', ')}]\n${packages.join('')}`;
}

/** The package `app`, locked to this version of `codec`. */
export function app(mirror: Mirror, version: string, lib = ENCODES): Record<string, string> {
  const lock = lockfile(mirror.locked('codec', version), mirror.locked('other', '1.0.0'));
  return { 'Cargo.toml': appManifest(), 'Cargo.lock': lock, 'src/lib.rs': lib };
}

/** What Cargo needs to run with this home, and to go online. */
export function cargoEnvironment(home: string): Record<string, string> {
  const RUSTUP_HOME = process.env.RUSTUP_HOME ?? join(homedir(), '.rustup');
  return { CARGO_HOME: home, RUSTUP_HOME, CARGO_NET_OFFLINE: 'false', CARGO_NET_RETRY: '0' };
}

/** Runs the real bundle without blocking, since this process serves the mirror. */
export async function checkWith(home: string, cwd: string, args: string[], env: Record<string, string> = {}) {
  const child = spawn(process.execPath, [cliBundle(), ...args, '--format', 'json'], {
    cwd,
    env: cliEnvironment({ ...cargoEnvironment(home), ...env }),
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, 'exit')]);
  if (status !== 0 && status !== 1) throw new Error(`exit code ${status}: ${stderr}`);
  return JSON.parse(stdout) as Report;
}

beforeAll(() => void cliBundle());
