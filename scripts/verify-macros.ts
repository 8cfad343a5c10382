// Checks the table of well-known macros against the real packages. Usage: npm run verify:macros -- [PACKAGE]...
// The name `programs` picks the small crates that test/known-macros.test.ts gives to the engine.
import { spawnSync } from 'node:child_process';
import type { Node } from 'web-tree-sitter';
import { MACRO_PACKAGES } from '../src/expand/proc-macros/known-macros.js';
import type { MacroPackage } from '../src/expand/proc-macros/model.js';
import { probesOf, type Probe } from './macros/probes.js';
import { filesOf, MACRO_PROGRAMS, type MacroProgram } from './macros/programs.js';
import { SETUP } from './macros/samples.js';
import { refuse } from './support/arguments.js';
import { compilerErrors, type CompilerError } from './support/diagnostics.js';
import { loadRustParser } from './support/rust-parser.js';
import { scratchFolder, writeFiles } from './support/scratch.js';

const TYPE_ITEMS = ['struct_item', 'enum_item', 'union_item', 'trait_item', 'type_item', 'mod_item'];
const BUILT_IN_DERIVE = /^(::core::\w+::)(Clone|Copy|TrivialClone|Debug)$/;

const parser = await loadRustParser();
const folder = scratchFolder('macros');

function manifest(entry: MacroPackage, release: string): string {
  const setup = SETUP[`${entry.name}@${release}`] ?? SETUP[entry.name];
  return [
    '[package]\nname = "probe"\nversion = "0.0.0"\nedition = "2021"\n[workspace]\n[dependencies]',
    `${entry.name} = { version = "${release}", features = ${JSON.stringify(setup?.features ?? [])} }`,
    entry.implementation === undefined ? '' : `${entry.implementation} = "${release}"`,
    setup?.dependencies ?? '',
  ].join('\n');
}

/** Compiles the probes, one a line, as tests: some attributes keep their item only then. */
function compile(probes: readonly Probe[], ...rustcArguments: string[]): { errors: CompilerError[]; text: string } {
  writeFiles(folder, { 'src/lib.rs': probes.map(({ code }, index) => `mod p${index} { ${code} }\n`).join('') });
  return runCargo([], rustcArguments);
}

function runCargo(
  cargoArguments: readonly string[],
  rustcArguments: readonly string[],
): { errors: CompilerError[]; text: string } {
  const { stdout, stderr, status, error } = spawnSync(
    'cargo',
    [
      'rustc',
      '--quiet',
      '--lib',
      '--profile=test',
      '--message-format=json',
      ...cargoArguments,
      '--',
      '--cap-lints=allow',
      ...rustcArguments,
    ],
    {
      cwd: folder,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
      env: { ...process.env, RUSTC_BOOTSTRAP: 'probe', CARGO_PROFILE_TEST_DEBUG: '0' },
    },
  );
  if (error) throw error;
  const isMessage = (line: string): boolean => line.startsWith('{"reason"');
  const lines = stdout.split('\n');
  const errors = compilerErrors(lines.filter(isMessage).join('\n'));
  if (status !== 0 && errors.length === 0) throw new Error(`cargo failed:\n${stderr}`);
  return { errors, text: lines.filter((line) => !isMessage(line)).join('\n') };
}

function isOn(error: CompilerError, index: number): boolean {
  return error.places.some(({ file, line }) => file.endsWith('lib.rs') && line === index + 1);
}

/** What the expanded module holds that the probe does not allow. */
function surplus(module: Node, probe: Probe & { expect: 'writes' }): string | undefined {
  const words = new Set(probe.code.match(/\w+/g));
  const types = (module.childForFieldName('body')?.namedChildren ?? [])
    .filter((node) => TYPE_ITEMS.includes(node.type))
    .map((node) => node.childForFieldName('name')?.text ?? '')
    .filter((name) => !words.has(name));
  if (types.length > 0) return `it declares ${types.join(', ')}`;
  const impls = module.descendantsOfType('impl_item').filter((impl) => {
    const trait = impl.childForFieldName('trait')?.text ?? '';
    const isFromSample = BUILT_IN_DERIVE.test(trait) && /derive\((Clone|Debug)/.test(probe.code);
    const header = module.text.slice(impl.startIndex - module.startIndex).split('{', 1)[0] ?? '';
    return !isFromSample && /\b(S|Kept)\b/.test(header) && !/for\s+__/.test(header);
  });
  return probe.impls === undefined || impls.length === probe.impls
    ? undefined
    : `it has ${impls.length} impls, not ${probe.impls}`;
}

function failuresOf(probes: readonly Probe[]): string[] {
  const conflicting = probes.filter((probe) => probe.expect === 'conflicts');
  const compiling = probes.filter((probe) => probe.expect !== 'conflicts');
  const writing = probes.filter((probe) => probe.expect === 'writes');

  const failures = compile(compiling, '--emit=metadata').errors.map(
    (error) => `${compiling.find((_, index) => isOn(error, index))?.claim ?? 'a sample'}: ${error.message}`,
  );
  const conflicts = compile(conflicting, '--emit=metadata').errors.filter(({ code }) => code === 'E0119');
  conflicting.forEach(({ claim }, index) => {
    if (!conflicts.some((error) => isOn(error, index))) failures.push(`${claim}: no E0119`);
  });
  // A module is parsed alone, so that syntax which only the compiler prints cannot swallow the next one.
  const modules = compile(writing, '-Zunpretty=expanded')
    .text.split(/^(?=mod p\d+ )/m)
    .slice(1);
  writing.forEach((probe, index) => {
    const module = parser.parse(modules[index]?.replaceAll('<>', '') ?? '')?.rootNode.firstNamedChild;
    const fault = module?.type === 'mod_item' ? surplus(module, probe) : 'its expansion could not be read';
    if (fault !== undefined) failures.push(`${probe.claim}: ${fault}`);
  });
  return failures;
}

function programFailures(program: MacroProgram): string[] {
  writeFiles(folder, filesOf(program));
  return (['with x', 'without x'] as const).flatMap((build) => {
    const { errors } = runCargo(build === 'with x' ? ['--features=x'] : [], ['--emit=metadata']);
    const conflicts = program.conflicts === 'always' || program.conflicts === build;
    const isRight = conflicts ? errors.some(({ code }) => code === 'E0119') : errors.length === 0;
    return isRight ? [] : `${program.name}, ${build}: ${errors[0]?.message ?? 'no E0119'}`;
  });
}

const asked = process.argv.slice(2);
const isAsked = (name: string): boolean => asked.length === 0 || asked.includes(name);
const stray = asked.find((word) => word !== 'programs' && !MACRO_PACKAGES.some(({ name }) => name === word));
if (stray !== undefined) refuse(`the table has no package named ${stray}`);
let [claims, failed] = [0, 0];

function record(subject: string, count: number, failures: readonly string[]): void {
  console.log(`${subject}: ${count} claims, ${failures.length} failed`);
  for (const failure of failures) console.log(`  ${failure}`);
  claims += count;
  failed += failures.length;
}

for (const entry of MACRO_PACKAGES.filter(({ name }) => isAsked(name))) {
  for (const release of entry.releases) {
    writeFiles(folder, { 'Cargo.toml': manifest(entry, release), 'Cargo.lock': '' });
    const probes = probesOf(entry);
    record(`${entry.name} ${release}`, probes.length, failuresOf(probes));
  }
}
if (isAsked('programs')) record('programs', MACRO_PROGRAMS.length, MACRO_PROGRAMS.flatMap(programFailures));
console.log(`${claims} claims, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
