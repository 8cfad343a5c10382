import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROJECT_ROOT, cliBundle } from '../support/bundle.js';
import { cli, cliEnvironment, cliReport } from '../support/cli.js';
import { tempFolder } from '../support/repository.js';
import { sarifFaults } from '../support/sarif.js';
import { CLASH, CONFLICT, site } from './projects.js';

const COLOUR = '\x1b[1;91m';

function example(): string {
  const root = tempFolder();
  cpSync(join(PROJECT_ROOT, 'examples/site'), root, { recursive: true });
  return root;
}

test("the example's conflict is printed in rustc's style", () => {
  const { status, stdout } = cli(example());
  expect(status).toBe(1);
  expect(stdout).toContain(`error[E0119]: conflicting implementations of \`Render\` for \`Page\`
 --> src/pdf.rs:3:1
  |
3 | impl Render for Page {
  | ^^^^^^^^^^^^^^^^^^^^
`);
  expect(stdout).toContain('4 | impl<T: Display> Render for T {');
  expect(stdout).toContain('= reproduce: cargo check -p site --no-default-features --features html,pdf\n');
  expect(stdout).toMatch(/\n1 error; checked 3 impls in 4 files of 1 crate\n$/);
});

test('JSON has the documented shape, and is the same on every run', () => {
  expect(cliReport(example())).toMatchObject({
    version: 1,
    findings: [
      {
        rule: 'conflicting-impls',
        code: 'E0119',
        severity: 'error',
        crate: 'site',
        location: { file: 'src/pdf.rs', line: 3, column: 1, endLine: 3, endColumn: 21 },
        related: expect.arrayContaining([expect.objectContaining({ file: 'src/html.rs', line: 4, endLine: 4 })]),
        condition: 'all(feature = "html", feature = "pdf")',
        fingerprint: expect.stringMatching(/^[0-9a-f]+$/),
      },
    ],
    undecided: [],
    stats: { crates: 1, files: 4, impls: 3 },
  });
  expect(cli(example(), ['--format', 'json'])).toEqual(cli(example(), ['--format', 'json']));
});

test('SARIF follows its schema', () => {
  const root = tempFolder({
    ...site(`${CONFLICT}mod clash;\nmod missing;\n`, { folder: 'my site/' }),
    'my site/src/clash.rs': CLASH,
  });
  const { status, stdout } = cli(root, ['--format', 'sarif']);
  const log = JSON.parse(stdout);
  expect([status, sarifFaults(log)]).toEqual([1, []]);
  expect(log.runs[0].results.map((result: { level: string }) => result.level).sort()).toEqual(['error', 'warning']);
});

test('a long report reaches a pipe whole', () => {
  const types = Array.from({ length: 500 }, (_, size) => `impl std::fmt::Display for [u8; ${size}] {}\n`);
  expect(cliReport(tempFolder(site(types.join('')))).findings).toHaveLength(500);
});

test.each<[string[], Record<string, string>, boolean]>([
  [[], {}, false],
  [[], { FORCE_COLOR: '1' }, true],
  [['--color', 'never'], { FORCE_COLOR: '1' }, false],
  [['--color', 'always'], { NO_COLOR: '1' }, true],
  [['--color', 'always', '--format', 'json'], {}, false],
])('in a pipe, %j with %j has colour: %s', (args, env, coloured) => {
  const { stdout, stderr } = cli(tempFolder(site(CONFLICT)), args, env);
  expect([stdout.includes('E0119'), stdout.includes('\x1b'), stderr]).toEqual([true, coloured, '']);
});

const hasScript = /util-linux/.test(spawnSync('script', ['--version'], { encoding: 'utf8' }).stdout ?? '');

describe.runIf(hasScript)("on a terminal (needs util-linux's script)", () => {
  function onTerminal(env: Record<string, string>): string {
    return spawnSync('script', ['--quiet', '--command', `'${process.execPath}' '${cliBundle()}'`, '/dev/null'], {
      cwd: tempFolder(site(CONFLICT)),
      env: cliEnvironment({ TERM: 'xterm', ...env }),
      encoding: 'utf8',
    }).stdout;
  }

  test('progress is shown, then wiped before the report', () => {
    const screen = onTerminal({});
    expect(screen).toMatch(/Checking 1\/\d+: site/);
    expect(screen).toContain(`\r\x1b[K${COLOUR}error[E0119]`);
  });

  test('NO_COLOR turns colour off', () => {
    expect(onTerminal({ NO_COLOR: '1' })).toContain('\r\x1b[Kerror[E0119]: conflicting');
  });

  test('a dumb terminal gets plain text', () => {
    expect(onTerminal({ TERM: 'dumb' })).toMatch(/^error\[E0119\]: conflicting/);
  });
});
