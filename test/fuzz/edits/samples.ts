// The workspaces that get edited: those of the other generators, scenes.ts, and the test cases, which cover every rule.
import { readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Random } from '../../../scripts/support/random.js';
import type { Files } from '../../../scripts/support/scratch.js';
import { once } from '../../../src/base/collections.js';
import { downloadsOf, parseCase } from '../../support/case-file.js';
import { generateLocal, generateUpstream } from '../traits/program/generate.js';
import type { Crate } from '../traits/program/model.js';
import { printProgram } from '../traits/program/print.js';
import { generateApplication, generateLibrary } from '../workspaces/program/generate.js';
import { projectOf, type Project } from '../workspaces/program/packages.js';
import type { Ask } from './equation.js';
import { generateScenes } from './scenes.js';

const CASES = fileURLToPath(new URL('../../cases/', import.meta.url));

const caseNames = once(() =>
  readdirSync(CASES, { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.case'))
    .sort(),
);

const alone = (repository: Files): Project => ({ repository, registry: {} });

function testCase(random: Random): Project {
  const sample = parseCase(readFileSync(CASES + random.pick(caseNames()), 'utf8'));
  return { repository: sample.head, registry: downloadsOf(sample) };
}

async function traits(random: Random, ask: Ask): Promise<Project> {
  const builds = random.chance(0.6);
  const upstream = await generateUpstream(random, builds, (crate) => {
    const local: Crate = { name: 'local', modules: [], items: [], features: {} };
    const { findings } = ask(alone(printProgram({ upstream: crate, local })));
    return Promise.resolve(findings.filter(({ severity }) => severity === 'error').map(({ location }) => location));
  });
  return alone(printProgram({ upstream, local: generateLocal(random, upstream, builds) }));
}

function unseenCode(random: Random): Project {
  const dep = generateLibrary(random, []);
  const libraries = [dep, generateLibrary(random, [dep])];
  const crates = [...libraries, generateApplication(random, libraries)];
  return projectOf({ crates, published: random.pick([0, 1, 1, 2]), isEncoded: true });
}

export async function randomSample(random: Random, ask: Ask): Promise<Project> {
  return random.weighted<Project | Promise<Project>>(
    [4, () => alone(generateScenes(random))],
    [3, () => testCase(random)],
    [1.5, () => traits(random, ask)],
    [1.5, () => unseenCode(random)],
  );
}
