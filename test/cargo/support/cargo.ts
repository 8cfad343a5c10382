import { spawnSync } from 'node:child_process';
import { dirname, join, relative } from 'node:path';
import type { Workspace } from '../../../src/cargo/model.js';
import { USUAL_TRIPLE } from '../../../src/cargo/builds/reproduce.js';

export const hasCargo = spawnSync('cargo', ['--version']).status === 0;

/** Runs a shell command with Cargo offline and free of the developer's flags. */
export function shell(command: string, cwd: string, extra: Record<string, string> = {}) {
  const env = { ...process.env, CARGO_NET_OFFLINE: 'true', CARGO_TERM_COLOR: 'never', ...extra };
  for (const name of ['RUSTFLAGS', 'CARGO_ENCODED_RUSTFLAGS', 'CARGO_TARGET_DIR']) delete env[name];
  return spawnSync('sh', ['-c', command], { cwd, env, encoding: 'utf8', maxBuffer: 2 ** 28 });
}

/** Commands for this platform have no `--target`. */
export const isOnUsualHost = hasCargo && shell('rustc -vV', '.').stdout.includes(`host: ${USUAL_TRIPLE}`);

const sorted = (rows) => rows.map((row) => JSON.stringify(row)).sort();

/** What `cargo metadata` also says about a workspace, by manifest. */
export function layoutOf(workspace: Workspace) {
  return Object.fromEntries(
    workspace.members.map((pkg) => [
      pkg.manifestPath,
      {
        name: pkg.name,
        version: pkg.version,
        isPublished: pkg.isPublished,
        features: sorted([...pkg.features]),
        targets: sorted(pkg.targets.map((t) => [t.kind, t.name, t.path, t.edition, t.isProcMacro, t.requiredFeatures])),
        dependencies: sorted(
          pkg.dependencies.map((d) => [
            d.key,
            d.packageName,
            d.kind,
            d.isOptional,
            d.usesDefaultFeatures,
            d.features,
            workspace.patched.size > 0 ? null : (d.inRepository()?.manifestPath ?? null),
          ]),
        ),
      },
    ]),
  );
}

const KINDS = { bin: 'bin', test: 'test', example: 'example', bench: 'bench', 'custom-build': 'build' };

export function layoutByCargo(root: string, workspace: Workspace) {
  const run = shell('cargo metadata --no-deps --format-version 1', dirname(join(root, workspace.manifestPath)));
  if (run.status !== 0) throw new Error(run.stderr);
  const local = (path: string) => relative(root, path).replaceAll('\\', '/');
  return Object.fromEntries(
    JSON.parse(run.stdout).packages.map((pkg) => [
      local(pkg.manifest_path),
      {
        name: pkg.name,
        version: pkg.version,
        isPublished: pkg.publish?.length !== 0,
        features: sorted(Object.entries(pkg.features)),
        targets: sorted(
          pkg.targets.map((t) => [
            KINDS[t.kind[0]] ?? 'lib',
            t.name,
            local(t.src_path),
            Number(t.edition),
            t.kind[0] === 'proc-macro',
            t['required-features'] ?? [],
          ]),
        ),
        dependencies: sorted(
          pkg.dependencies.map((d) => [
            d.rename ?? d.name,
            d.name,
            d.kind ?? 'normal',
            d.optional,
            d.uses_default_features,
            d.features,
            d.path && workspace.patched.size === 0 ? local(join(d.path, 'Cargo.toml')) : null,
          ]),
        ),
      },
    ]),
  );
}
