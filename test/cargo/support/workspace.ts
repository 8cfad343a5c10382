import { buildsOf } from '../../../src/cargo/builds/builds.js';
import { conditionOf } from '../../../src/cargo/features/target-cfg.js';
import type { Target, Workspace } from '../../../src/cargo/model.js';
import { loadWorkspaces } from '../../../src/cargo/workspace/workspace.js';
import { allOf, and, not } from '../../../src/cfg/condition.js';
import { RULE_NAMES } from '../../../src/rules/registry.js';
import type { DependencyStore } from '../../../src/source/snapshot.js';
import { memorySnapshot } from '../../support/memory-snapshot.js';

export const NO_DOWNLOADS: DependencyStore = { open: () => undefined };

export function load(files: Record<string, string | Buffer>, store = NO_DOWNLOADS): Workspace {
  return loadWorkspaces(memorySnapshot(files), [], store, RULE_NAMES)[0];
}

/** The files of a library package in `folder`. `rest` continues its `[package]` table. */
export function library(folder: string, name: string, rest = '', version = '0.1.0'): Record<string, string> {
  const prefix = folder && `${folder}/`;
  return {
    [`${prefix}Cargo.toml`]: `[package]\nname = "${name}"\nversion = "${version}"\nedition = "2021"\n${rest}\n`,
    [`${prefix}src/lib.rs`]: '',
  };
}

export function member(workspace: Workspace, name: string) {
  return workspace.members.find((pkg) => pkg.name === name)!;
}

export function targetOf(workspace: Workspace, name: string, kind = 'lib'): Target {
  return member(workspace, name).targets.find((target) => target.kind === kind)!;
}

/** Judges a fault between impls under these predicates of the crate `seenFrom`, in builds that `stoppedBy` does not stop. */
export function verdictOn(
  workspace: Workspace,
  target: Target,
  predicates: string[],
  { stoppedBy = 'false', seenFrom = target } = {},
) {
  const builds = buildsOf(workspace, target);
  const parts = predicates.map((predicate) => conditionOf(seenFrom, predicate));
  const verdict = builds.judge({
    when: builds.of(allOf(parts)),
    parts: parts.map((part) => builds.of(part)),
    allowed: and(builds.supported, not(builds.of(conditionOf(target, stoppedBy)))),
  });
  return verdict.kind === 'proved'
    ? { kind: verdict.kind, ...builds.describe(verdict.failing, allOf(parts)) }
    : verdict;
}
