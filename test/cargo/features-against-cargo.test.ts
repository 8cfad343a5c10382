import { describe, expect, test } from 'vitest';
import { buildsOf } from '../../src/cargo/builds/builds.js';
import { externsOf, libraryOf } from '../../src/cargo/workspace/externs.js';
import { commandFor, type Invocation, USUAL_TRIPLE } from '../../src/cargo/builds/reproduce.js';
import { testCondition } from '../../src/cargo/features/target-cfg.js';
import { DEBUG_ASSERTIONS, featureAtom, meaningOf } from '../../src/cargo/features/variables.js';
import { ALWAYS, NEVER } from '../../src/cfg/condition.js';
import { onTriple } from '../../src/cfg/platforms.js';
import { substitute } from '../../src/cfg/transform.js';
import { tempFolder } from '../support/repository.js';
import { isOnUsualHost, shell } from './support/cargo.js';
import { chooser, FEATURES, randomWorkspace } from './support/random-workspace.js';
import { load } from './support/workspace.js';

const SEEDS = Number(process.env.CARGO_SEEDS ?? 6);
const KINDS = { 'proc-macro': 'lib', 'custom-build': 'build' };

function holdsIn(build: Invocation, condition): boolean {
  const value = substitute(onTriple(condition, build.triple), (variable) => {
    const meaning = meaningOf(variable);
    const choices = {
      requested: meaning.kind === 'requested' && (build.features ?? ['default']).includes(meaning.feature),
      'whole workspace': build.selection === 'workspace',
      'default members': build.selection === 'default members',
      'dev-dependencies': build.hasDevDependencies,
      'unit tests': build.isUnitTest,
      'debug assertions': !build.isRelease,
    };
    return choices[meaning.kind] ? ALWAYS : NEVER;
  });
  return value === ALWAYS;
}

/** What Cargo would compile the target with: one entry for each time that the command compiles it. */
function unitsByCargo(root: string, command: string, target) {
  const run = shell(`${command} --unit-graph -Zunstable-options`, root, { RUSTC_BOOTSTRAP: '1' });
  if (/requires the features/.test(run.stderr)) return [];
  expect(run.status, `${command}\n${run.stderr}`).toBe(0);
  const { units } = JSON.parse(run.stdout);
  const kindOf = (unit) => KINDS[unit.target.kind[0]] ?? unit.target.kind[0];
  return units
    .filter((unit) => unit.target.src_path === `${root}/${target.path}` && unit.mode !== 'run-custom-build')
    .map((unit) => ({
      features: unit.features,
      isDebug: unit.profile.debug_assertions,
      externs: Object.fromEntries(
        unit.dependencies
          .filter(({ index }) => kindOf(units[index]) === 'lib')
          .map(({ index, extern_crate_name: name }) => [
            name,
            units[index].target.kind[0] === 'proc-macro' ? 'macros' : units[index].features,
          ]),
      ),
    }));
}

describe.skipIf(!isOnUsualHost)('random workspaces (needs cargo on x86-64 Linux)', () => {
  test.each(Array.from({ length: SEEDS }, (_, seed) => seed))('seed %i gets the features that Cargo gives', (seed) => {
    const files = randomWorkspace(seed);
    const root = tempFolder(files);
    const workspace = load(files);
    const { chance, one, some } = chooser(-1 - seed);
    for (let round = 0; round < 8; round++) {
      const target = one(one(workspace.members).targets);
      const builds = buildsOf(workspace, target);
      const isWholeWorkspace = chance(25);
      const isPlain = chance(30) && workspace.defaultMembers.includes(target.package);
      const isUnitTest = ['lib', 'bin', 'example'].includes(target.kind) && chance(25);
      const build: Invocation = {
        triple: USUAL_TRIPLE,
        features: isPlain || isWholeWorkspace || chance(20) ? undefined : some([...FEATURES, 'default'], 30),
        selection: isPlain ? 'default members' : isWholeWorkspace ? 'workspace' : target.package,
        runsOnHost: false,
        hasDevDependencies: isUnitTest || ['test', 'example'].includes(target.kind) || chance(20),
        isUnitTest,
        isRelease: chance(20),
        flags: [],
        mustBeUnset: [],
      };
      const holds = (atoms) => holdsIn(build, builds.of(atoms));
      const featuresOf = (pkg) => [...pkg.features.keys()].filter((name) => holds(featureAtom(pkg, name))).sort();
      // A procedural macro exports no type or trait, so its features are of no concern to its users.
      const seenOf = (pkg) => (libraryOf(pkg).isProcMacro ? 'macros' : featuresOf(pkg));
      const command = commandFor(workspace, target, build);
      const units = unitsByCargo(root, command, target);
      const what = `${target.package.name} ${target.kind}: ${command}`;
      if (!holdsIn(build, builds.possible)) {
        expect.soft(units, what).toEqual([]);
        continue;
      }
      expect(holds(testCondition(target))).toBe(isUnitTest || target.kind === 'test');
      const externs = externsOf(target).filter((extern) => holds(extern.when));
      expect.soft(units, what).toContainEqual({
        features: featuresOf(target.package),
        isDebug: holds(DEBUG_ASSERTIONS),
        externs: Object.fromEntries(externs.map((extern) => [extern.name, seenOf(extern.resolve().package)])),
      });
    }
  });
});
