// Checks the models in data/macros/ against the real packages: npm run verify:macros -- [--every] [PACKAGE]...
// The name `programs` picks the small crates whose verdicts the tests expect of the engine.
import { spawnSync } from 'node:child_process';
import { parseArgs } from 'node:util';
import { meetsRequirement } from '../../src/cargo/lockfile/requirement.js';
import type { Toolkit } from '../../src/check/request.js';
import { packageModelOf } from '../../src/expand/proc-macros/schema.js';
import { modelledPackages, readModelFile } from '../../src/host/macro-models.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { refuse } from '../support/arguments.js';
import { compilerErrors } from '../support/diagnostics.js';
import { scratchFolder, writeFiles } from '../support/scratch.js';
import { checkFacades } from './facades.js';
import { filesOf, MACRO_PROGRAMS, type MacroProgram } from './programs.js';
import { TARGET } from './real/toolchain.js';
import { Survey } from './survey.js';

function modelFailures(toolkit: Toolkit, name: string, triesEvery: boolean): { trials: number; failures: string[] } {
  const file = readModelFile(name);
  const { macros, facades } = packageModelOf(file);
  const survey = new Survey(toolkit, file);
  survey.run((version) => triesEvery || file.checked.tried.includes(version));
  const broken = survey.tried.flatMap(({ version, holding, problems }) =>
    Object.entries(macros)
      .filter(
        ([macro, { releases }]) => !holding.has(macro) && releases.some((each) => meetsRequirement(version, each)),
      )
      .map(
        ([macro]) =>
          `${version} ${macro}: ${(problems.get(macro) ?? problems.get(''))?.[0] ?? 'no sample is accepted'}`,
      ),
  );
  const { exports, problems } = checkFacades(survey, toolkit, file.checked);
  const found = packageModelOf({ ...file, checked: { ...file.checked, exports } }).facades;
  const stale = facades.flatMap((facade) =>
    facade.releases.flatMap((release) => {
      const now = found.find((other) => other.package === facade.package && other.releases.includes(release));
      const isSame = JSON.stringify({ ...now, releases: [] }) === JSON.stringify({ ...facade, releases: [] });
      return isSame ? [] : `${facade.package} ${release} exports other than is recorded`;
    }),
  );
  return { trials: survey.tried.length, failures: [...broken, ...survey.gaps(), ...problems, ...stale] };
}

function programFailures(folder: string, program: MacroProgram): string[] {
  writeFiles(folder, filesOf(program));
  return (['with x', 'without x'] as const).flatMap((build) => {
    const command = ['check', '--quiet', '--message-format=json', ...(build === 'with x' ? ['--features=x'] : [])];
    const env = { ...process.env, CARGO_TARGET_DIR: TARGET, CARGO_PROFILE_DEV_DEBUG: 'false' };
    const { stdout, stderr, status } = spawnSync('cargo', command, {
      cwd: folder,
      encoding: 'utf8',
      env,
      maxBuffer: 2 ** 28,
    });
    const errors = compilerErrors(stdout);
    const conflicts = program.conflicts === 'always' || program.conflicts === build;
    const isRight = conflicts ? errors.some(({ code }) => code === 'E0119') : status === 0;
    return isRight ? [] : `${program.name}, ${build}: ${errors[0]?.message ?? (stderr.trim() || 'no E0119')}`;
  });
}

const { values, positionals } = parseArgs({ options: { every: { type: 'boolean' } }, allowPositionals: true });
const subjects = [...modelledPackages(), 'programs'];
const stray = positionals.find((name) => !subjects.includes(name));
if (stray !== undefined) refuse(`data/macros/ has no file for ${stray}`);
const toolkit = await loadToolkit(process.env);
let failed = 0;
for (const name of positionals.length > 0 ? positionals : subjects) {
  const folder = name === 'programs' ? scratchFolder('programs') : undefined;
  const { trials, failures } =
    folder === undefined
      ? modelFailures(toolkit, name, values.every ?? false)
      : {
          trials: MACRO_PROGRAMS.length,
          failures: MACRO_PROGRAMS.flatMap((program) => programFailures(folder, program)),
        };
  console.log([`${name}: ${trials} tried, ${failures.length} failed`, ...failures].join('\n  '));
  failed += failures.length;
}
process.exitCode = failed === 0 ? 0 : 1;
