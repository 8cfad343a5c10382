import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, cliReport, placesOf } from '../support/cli.js';
import { type Files, createRepository, manifest, tempFolder } from '../support/repository.js';
import { CLEAN, CONFLICT, site } from './projects.js';

describe('what PATH selects', () => {
  const monorepo = {
    ...site(CONFLICT, { folder: 'services/site/' }),
    'tools/Cargo.toml': '[workspace]\nmembers = ["lint"]\n[workspace.package]\nedition = "2021"\n',
    'tools/lint/Cargo.toml': '[package]\nname = "lint"\nversion = "0.1.0"\nedition.workspace = true\n',
    'tools/lint/src/lib.rs': CONFLICT,
  };
  const [SITE, LINT] = ['E0119 services/site/src/lib.rs:4:1', 'E0119 tools/lint/src/lib.rs:4:1'];

  test.each([
    ['.', [], [SITE, LINT]],
    ['.', ['services'], [SITE]],
    ['.', ['./tools/'], [LINT]],
    ['.', ['tools/lint'], [LINT]],
    ['.', ['services/site/Cargo.toml'], [SITE]],
    ['services/site', [], [SITE]],
    ['services/site/src', [], [SITE]],
    ['services', ['../tools'], [LINT]],
  ])('from %s with %j, in paths from the repository root', (cwd, args, expected) => {
    expect(placesOf(cliReport(join(createRepository(monorepo).root, cwd), args))).toEqual(expected);
  });

  test('an absolute path, through a link, from elsewhere', () => {
    const elsewhere = tempFolder({ link: { link: createRepository(monorepo).root } });
    expect(placesOf(cliReport(tempFolder(), [join(elsewhere, 'link/services')]))).toEqual([SITE]);
  });

  test('the command that reproduces it works from the repository root', () => {
    const [finding] = cliReport(createRepository(monorepo).root, ['services']).findings;
    expect(finding!.reproduce).toContain('--manifest-path services/site/Cargo.toml');
  });

  test('with no repository, paths are from the folder, or from the workspace that it belongs to', () => {
    const root = tempFolder(monorepo);
    expect(placesOf(cliReport(root))).toEqual([SITE, LINT]);
    expect(placesOf(cliReport(root, ['tools/lint']))).toEqual(['E0119 lint/src/lib.rs:4:1']);
  });

  test('git need not be installed', () => {
    expect(placesOf(cliReport(createRepository(monorepo).root, [], { PATH: tempFolder() }))).toEqual([SITE, LINT]);
  });

  test('a folder that git ignores is checked only when it is named', () => {
    const { root } = createRepository({ ...monorepo, '.gitignore': 'services/\n' });
    expect(placesOf(cliReport(root))).toEqual([LINT]);
    expect(placesOf(cliReport(root, ['services/site']))).toEqual(['E0119 src/lib.rs:4:1']);
  });
});

describe('nothing outside the repository is read', () => {
  // Each of these gives a conflict if it is read.
  const OTHER = {
    'extra.rs': 'impl crate::Render for crate::Page {}\n',
    'dep/Cargo.toml': manifest('dep'),
    'dep/src/lib.rs': 'pub trait Every {}\nimpl<T> Every for T {}\n',
  };
  const USES_DEP = `${CLEAN}impl dep::Every for Page {}\n`;
  const ways: [string, (folder: string) => Files][] = [
    ['#[path]', (folder) => site(`${CLEAN}#[path = "../${folder}/extra.rs"]\nmod extra;\n`)],
    ['include!', (folder) => site(`${CLEAN}include!("../${folder}/extra.rs");\n`)],
    [
      'a linked file',
      (folder) => ({ ...site(`${CLEAN}mod extra;\n`), 'src/extra.rs': { link: `../${folder}/extra.rs` } }),
    ],
    ['a path dependency', (folder) => site(USES_DEP, { toml: `[dependencies]\ndep = { path = "${folder}/dep" }\n` })],
    [
      'a linked dependency',
      (folder) => ({
        ...site(USES_DEP, { toml: '[dependencies]\ndep = { path = "linked" }\n' }),
        linked: { link: `${folder}/dep` },
      }),
    ],
  ];

  test.each(ways)('through %s', (_, filesFor) => {
    const inside = Object.fromEntries(Object.entries(OTHER).map(([path, text]) => [`inside/${path}`, text]));
    expect(cli(createRepository({ ...inside, ...filesFor('inside') }).root).status).toBe(1);

    const { root } = createRepository(filesFor(`../${basename(tempFolder(OTHER))}`));
    for (const args of [[], ['--head', 'main']]) {
      const report = cliReport(root, args);
      expect(report.findings).toEqual([]);
      expect(report.undecided.length + report.notices.length).toBeGreaterThan(0);
    }
  });

  test('through an absolute path', () => {
    const file = JSON.stringify(join(tempFolder(OTHER), 'extra.rs'));
    const { root } = createRepository(site(`${CLEAN}#[path = ${file}]\nmod extra;\n`));
    expect(cliReport(root)).toMatchObject({ findings: [], undecided: [{ file: 'src/lib.rs' }] });
  });
});
