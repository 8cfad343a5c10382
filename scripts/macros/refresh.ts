// Adds or refreshes the models of one package, in data/macros/. docs/macros.md describes the steps.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Toolkit } from '../../src/check/request.js';
import { modelFolder, readModelFile } from '../../src/host/macro-models.js';
import { loadToolkit } from '../../src/host/toolkit.js';
import { refuse } from '../support/arguments.js';
import { difference, useIn } from './compare/compare.js';
import { draftOf, draftTemplate } from './compare/draft.js';
import { checkFacades } from './facades.js';
import { checkedReleases, firstDraft, withChecked, withTemplate } from './model-text.js';
import { writePackageList } from './package-list.js';
import { releasesOf, seriesOf, type Release } from './real/registry.js';
import type { Sample } from './real/samples.js';
import { buildRelease, declaredMacros } from './real/toolchain.js';
import { isSince, printTrial, Survey } from './survey.js';

const USAGE = `Usage: npm run macros -- PACKAGE [OPTION]...
PACKAGE defines the macros. With no option, tries its releases and records those for which the models hold.
  --facade NAME      for a new file: a package that re-exports the macros
  --release VERSION  try only this release, or \`newest\`, and write nothing
  --show MACRO       print what the macro, or \`all\`, really writes for each sample, in that release or the newest
  --every            try every release`;

function createFile(path: string, name: string, facades: readonly string[]): void {
  const version = releasesOf(name).findLast((release) => isSince(release.version, '0'))?.version ?? '';
  const build = buildRelease(name, version, [], '');
  if (typeof build === 'string') refuse(`${name} ${version} does not build: ${build}`);
  if (!build.isProcMacro)
    refuse(`${name} defines no procedural macro; name the package that does, with --facade ${name}`);
  writeFileSync(path, firstDraft(name, facades, seriesOf(version), declaredMacros(build)));
}

/** What the macro writes for each of its samples, as lines of a template, or why it writes nothing. */
function realOutput(survey: Survey, release: Release, macro: string): { sample: Sample; lines: string[] | string }[] {
  const { grammar } = survey.tools;
  const expanded = survey.expand(release, survey.featureSets(release)[0] ?? []);
  if (typeof expanded === 'string') refuse(`${release.version} does not build: ${expanded}`);
  return expanded.real.flatMap((real, at) => {
    const sample = survey.samples[at] as Sample;
    if (sample.macro !== macro && macro !== 'all') return [];
    if (real.kind !== 'expanded') return { sample, lines: `${real.kind}: ${real.message}` };
    const { added } = difference(grammar, sample, real);
    const lines = added.map(
      (outline) => `${outline.scope && `/* in ${outline.scope} */ `}${draftOf(outline, useIn(grammar, sample))}`,
    );
    return { sample, lines: [...new Set(lines)] };
  });
}

function draftMissing(path: string, survey: Survey, release: Release): boolean {
  const missing = survey.entries.filter(({ writes, pastes }) => writes === undefined && !pastes);
  for (const { names, kind } of missing) {
    const samples = realOutput(survey, release, names[0] ?? '').flatMap(({ sample, lines }) =>
      typeof lines === 'string' ? [] : { use: useIn(survey.tools.grammar, sample), lines },
    );
    const body = samples.length === 0 ? '@unknown' : draftTemplate(samples);
    const template = kind === 'function-like' ? `($($input:tt)*) => {\n${body}\n}` : body;
    writeFileSync(path, withTemplate(readFileSync(path, 'utf8'), names[0] ?? '', template));
  }
  return missing.length > 0;
}

function record(path: string, survey: Survey, toolkit: Toolkit, triesEvery: boolean): string[] {
  survey.run(() => triesEvery);
  const gaps = survey.gaps();
  if (gaps.length > 0) return gaps;
  const checked = checkedReleases(survey);
  const { exports, problems } = checkFacades(survey, toolkit, checked);
  if (problems.length > 0) return problems;
  writeFileSync(path, withChecked(readFileSync(path, 'utf8'), { ...checked, exports }));
  writePackageList();
  console.log(`Recorded in ${path}`);
  return [];
}

const { values, positionals } = parseArgs({
  options: {
    facade: { type: 'string', multiple: true },
    release: { type: 'string' },
    show: { type: 'string' },
    every: { type: 'boolean' },
  },
  allowPositionals: true,
});
const [name = '', ...extra] = positionals;
if (!/^\w[\w-]*$/.test(name) || extra.length > 0) refuse(USAGE);
const path = join(modelFolder(), `${name}.toml`);
if (!existsSync(path)) createFile(path, name, values.facade ?? []);

const toolkit = await loadToolkit(process.env);
const shown = new Set<string>();
const survey: Survey = new Survey(toolkit, readModelFile(name), (trial) => {
  printTrial(survey.entries.flatMap(({ names }) => names).length, trial, shown);
});
const asked = values.release === 'newest' ? undefined : values.release;
const release =
  survey.releases.findLast(({ version }) => asked === undefined || `${version}.`.startsWith(`${asked}.`)) ??
  refuse(`${name} has no release ${asked ?? ''} since ${survey.file.verify.since}`);

if (values.show !== undefined) {
  for (const { sample, lines } of realOutput(survey, release, values.show))
    console.log([`// ${release.version}, ${sample.macro}, sample ${sample.number}`, lines, ''].flat().join('\n'));
} else if (draftMissing(path, survey, release)) {
  console.log(
    `Drafted ${path} from ${release.version}. Read the macros' source, generalise the draft, and run this again.`,
  );
} else if (values.release !== undefined) {
  const { problems } = survey.trial(release);
  for (const gap of survey.gaps()) console.log(`  in this release, ${gap}`);
  process.exitCode = problems.size === 0 ? 0 : 1;
} else {
  const problems = record(path, survey, toolkit, values.every ?? false);
  if (problems.length > 0) console.log(['Nothing was recorded:', ...problems].join('\n  '));
  process.exitCode = problems.length === 0 ? 0 : 1;
}
