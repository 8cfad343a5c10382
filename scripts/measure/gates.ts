// Makes one real gate wrong at a time, and compares what the product reports of that change with what cargo says.
import { mkdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { parseArgs } from 'node:util';
import type { Report } from '../../src/check/findings/report.js';
import { refuse, userPath, wholeNumber } from '../support/arguments.js';
import { CLI_OPTION, CLI_USAGE, cliPath, findingLines, runCheck } from '../support/bundle.js';
import type { CargoPackage } from '../support/cargo-metadata.js';
import { rustFiles } from '../support/checkout.js';
import { output } from '../support/commands.js';
import { share, table, tally } from '../support/figures.js';
import { Random } from '../support/random.js';
import { scratchFolder } from '../support/scratch.js';
import { commandsFor } from './gates/feature-sets.js';
import { confirm, proofsIn, tryMutant, type Checked, type Trial } from './gates/judge.js';
import { gatesIn, gatingMacrosIn, mutate, printPredicate, type Gate, type Mutant } from './gates/mutants.js';
import { Subject } from './gates/subject.js';

const USAGE = `npm run measure:gates -- SUBJECT... [OPTION]...
  SUBJECT           the path of a git checkout, with a slash in it, or a published crate as NAME or NAME@VERSION
  --count N         mutants of each subject (default 20)
  --seed N          the same seed gives the same mutants (default 1)
  --only N,N        try only the mutants with these numbers
  --packages A,B    take gates only from these members (default: every library)
  --without A,B     features that no sampled build turns on, such as those that need nightly
  --scan            instead, give cargo the findings of a full scan: --count of them, at random
  --report FILE     with --scan: take the findings from this JSON report of the subject
  --work DIR        keep the copies, the builds and cargo's answers there for the next run
${CLI_USAGE}`;

const LEAST_RECALL = 0.9;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    count: { type: 'string', default: '20' },
    seed: { type: 'string', default: '1' },
    only: { type: 'string' },
    packages: { type: 'string' },
    without: { type: 'string', default: '' },
    scan: { type: 'boolean', default: false },
    report: { type: 'string' },
    work: { type: 'string' },
    ...CLI_OPTION,
  },
});
if (positionals.length === 0) refuse(USAGE);
const cli = cliPath(options.cli);
const count = wholeNumber('count', options.count);
const seed = wholeNumber('seed', options.seed, 0);
const only = options.only?.split(',').map((number) => wholeNumber('only', number));
const work = options.work === undefined ? scratchFolder('gates') : userPath(options.work);
mkdirSync(work, { recursive: true });
const host = new Set(output(work, ['rustc', '--print=cfg']).split('\n'));

function reportOn({ root }: Subject, ...flags: string[]): Report {
  const report = runCheck(cli, [root, '--fetch', ...flags]);
  return typeof report === 'string' ? refuse(`the check could not run: ${report}`) : report;
}

/** The gates in the folders of the members' libraries, and the text of every file there that can refuse a build. */
function survey({ root, members }: Subject): { gates: { gate: Gate; pkg: CargoPackage }[]; refusals: string } {
  const files = rustFiles(root);
  const wanted = members.filter(({ name }) => options.packages?.split(',').includes(name) ?? true);
  const libraries = wanted.flatMap((pkg) => {
    const library = pkg.targets.find(({ kind }) => kind.some((each) => each.endsWith('lib')));
    if (!library) return [];
    const folder = relative(root, dirname(library.src_path));
    const paths = files.filter((path) => folder === '' || path.startsWith(`${folder}/`));
    return { pkg, sources: paths.map((path) => ({ path, text: readFileSync(join(root, path), 'utf8') })) };
  });
  const gates = libraries.flatMap(({ pkg, sources }) => {
    const macros = new Map(sources.flatMap(gatingMacrosIn));
    return sources.flatMap((source) => gatesIn(source, macros)).map((gate) => ({ gate, pkg }));
  });
  const texts = libraries.flatMap(({ sources }) => sources.map(({ text }) => text));
  return { gates, refusals: texts.flatMap((text) => text.match(/compile_error!\s*.[^;}]*/g) ?? []).join() };
}

function doubtfulLines(findings: readonly Checked[]): string[] {
  return findings.flatMap(({ finding, verdict }) =>
    verdict === 'confirmed' ? [] : [`  ${verdict}:`, ...findingLines(finding)],
  );
}

function show(label: string, { gate, kind, predicate }: Mutant, { outcome, broken, findings, reason }: Trial): void {
  const change = `${printPredicate(gate.predicate)} ${kind === 'removed' ? kind : `to ${printPredicate(predicate)}`}`;
  const errors = (broken?.errors ?? []).slice(0, 3).map(({ code, message, places: [place] }) => {
    return `  ${place?.file ?? ''}:${place?.line ?? ''} ${code ?? 'error'}: ${message.split('\n')[0] ?? ''}`;
  });
  const evidence =
    broken && outcome !== 'found' ? [`  ${broken.command}`, ...errors, ...(reason ? [`  ${reason}`] : [])] : [];
  const heading = `${label} ${outcome}: ${gate.source.path}:${gate.line} ${change}`;
  console.log([heading, ...evidence, ...doubtfulLines(findings)].join('\n'));
}

/** A mutant that differs from the original in no sampled build is passed over. */
function mutantTrials(name: string, subject: Subject): Trial[] {
  const { gates, refusals } = survey(subject);
  const trials: Trial[] = [];
  let number = 0;
  for (const { gate, pkg } of new Random('gates', seed).shuffled(gates)) {
    const random = new Random('mutant', seed, gate.source.path, gate.line);
    const usable = Object.keys(pkg.features).filter((it) => ![...options.without.split(','), 'default'].includes(it));
    const mutant = mutate(gate, usable, random);
    const commands = commandsFor(mutant, pkg, usable, host, random);
    if (commands.length === 0) continue;
    if (++number > count) break;
    if (only && !only.includes(number)) continue;
    const trial = tryMutant(subject, mutant, commands, refusals, () => reportOn(subject, '--base=HEAD'));
    show(`${name} #${number}`, mutant, trial);
    trials.push(trial);
  }
  return trials;
}

function scanned(name: string, subject: Subject): Checked[] {
  const saved = options.report && (JSON.parse(readFileSync(userPath(options.report), 'utf8')) as Report);
  const proofs = proofsIn(saved || reportOn(subject));
  const sample = new Random('findings', seed).shuffled(proofs).slice(0, count);
  const checked = sample.map((finding) => {
    const one = confirm(subject, finding);
    for (const line of doubtfulLines([one])) console.log(line);
    return one;
  });
  console.log(`${name}: ${proofs.length} findings; asked ${tally(checked.map(({ verdict }) => verdict))}`);
  return checked;
}

function rowOf(name: string, trials: readonly Trial[]): string[] {
  const breaking = trials.filter(({ broken }) => broken);
  const found = breaking.filter(({ outcome }) => outcome === 'found');
  const verdicts = trials.flatMap(({ findings }) => findings.map(({ verdict }) => verdict));
  return [name, tally(trials.map(({ outcome }) => outcome)), share(found.length, breaking.length), tally(verdicts)];
}

const isRefuted = ({ verdict }: Checked): boolean => verdict === 'refuted';

if (options.scan) {
  process.exitCode = positionals.flatMap((name) => scanned(name, new Subject(name, work))).some(isRefuted) ? 1 : 0;
} else {
  const results = positionals.map((name) => ({ name, trials: mutantTrials(name, new Subject(name, work)) }));
  const all = results.flatMap(({ trials }) => trials);
  const heading = ['Subject', 'Mutants', 'Found, of those that break a sampled build', 'Findings'];
  console.log(`\n${table([heading, ...results.map(({ name, trials }) => rowOf(name, trials)), rowOf('all', all)])}`);
  const breaking = all.filter(({ broken }) => broken);
  const isEnough = breaking.filter(({ outcome }) => outcome === 'found').length >= LEAST_RECALL * breaking.length;
  process.exitCode = isEnough && !all.flatMap(({ findings }) => findings).some(isRefuted) ? 0 : 1;
}
