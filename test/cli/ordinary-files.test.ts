import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, cliReport, placesOf } from '../support/cli.js';
import { createRepository, manifest, tempFolder } from '../support/repository.js';
import { CLEAN, CONFLICT, site } from './projects.js';

const IMPL = 'impl Render for Page {}';
const crlf = (text: string) => text.replaceAll('\n', '\r\n');

test.each([
  ['a clean file', CONFLICT, 4, 1],
  ['a byte-order mark', `\ufeff${CONFLICT}`, 4, 1],
  ['a byte-order mark on the same line', `\ufeff${CLEAN.replaceAll('\n', ' ')}${IMPL}\n`, 1, CLEAN.length + 1],
  ['CRLF', crlf(`// A comment.\n${CONFLICT}`), 5, 1],
  ['mixed line ends', `${crlf(CLEAN)}\n${IMPL}\r\n`, 5, 1],
  ['tabs', `${CLEAN}\t\t${IMPL.replaceAll(' ', '\t')}\n`, 4, 3],
  ['no last newline', CLEAN + IMPL, 4, 1],
  ['a shebang', `#!/usr/bin/env run\n${CONFLICT}`, 5, 1],
  ['non-ASCII text on earlier lines', `/// Größe 日本語 🦀\npub struct Größe;\n${CONFLICT}`, 6, 1],
  ['non-ASCII text on the same line', `${CLEAN}/* é日🦀 */ ${IMPL}\n`, 4, 11],
])('%s: the finding is at the right line and column', (_, lib, line, column) => {
  const { root } = createRepository(site(lib));
  const expected = [
    { code: 'E0119', location: { file: 'src/lib.rs', line, column, endLine: line, endColumn: column + 20 } },
  ];
  expect(cliReport(root)).toMatchObject({ findings: expected, undecided: [] });
  expect(cliReport(root, ['--head', 'main'])).toMatchObject({ findings: expected, undecided: [] });
});

test('saving a file as Windows does makes nothing new', () => {
  const repository = createRepository(site(CONFLICT)).write({ 'src/lib.rs': `\ufeff${crlf(CONFLICT)}` });
  expect(cliReport(repository.root, ['--base', 'HEAD']).findings).toEqual([]);
});

test.each([
  ['a byte-order mark and CRLF', `\ufeff${crlf(manifest('site'))}`],
  ['dotted keys', 'package.name = "site"\npackage . "edition" = \'2021\''],
  ['an inline table', 'package = { name = "s\\u0069te", edition = """2021""" } # Größe\n'],
])('a manifest with %s', (_, toml) => {
  const { findings } = cliReport(tempFolder({ 'Cargo.toml': toml, 'src/lib.rs': CONFLICT }));
  expect(findings).toMatchObject([{ code: 'E0119', crate: 'site' }]);
});

test('a broken manifest among test fixtures does no harm', () => {
  const root = tempFolder({ ...site(CONFLICT), 'tests/fixtures/broken/Cargo.toml': '[package' });
  expect(placesOf(cliReport(root))).toEqual(['E0119 src/lib.rs:4:1']);
});

test('spaces and accents in paths', () => {
  const repository = createRepository(site(CLEAN, { folder: 'mon café/' })).clone();
  repository.branch('change', {
    'mon café/src/lib.rs': `${CLEAN}#[path = "à côté.rs"]\nmod beside;\n`,
    'mon café/src/à côté.rs': 'impl crate::Render for crate::Page {}\n',
  });
  for (const args of [[], ['--base', 'main'], ['--base', 'main', '--head', 'change']]) {
    expect(placesOf(cliReport(join(repository.root, 'mon café'), args))).toEqual(['E0119 mon café/src/à côté.rs:1:1']);
  }
});

test.each([
  ['Latin-1', Buffer.from('// caf\xe9\n', 'latin1')],
  ['UTF-16', Buffer.from('\ufeffpub struct Other;\n', 'utf16le')],
])('a file in %s costs only that file', (_, bytes) => {
  const report = cliReport(tempFolder({ ...site(`${CONFLICT}mod legacy;\n`), 'src/legacy.rs': bytes }));
  expect(placesOf(report)).toEqual(['E0119 src/lib.rs:4:1']);
  expect(report.undecided).toMatchObject([{ reason: expect.stringContaining('not UTF-8') }]);
  expect(JSON.stringify(report.undecided)).toContain('src/legacy.rs');
});

test('a crate root that is not UTF-8 is never a silent pass', () => {
  expect(cli(tempFolder(site(Buffer.from(`// caf\xe9\n${CONFLICT}`, 'latin1')))).stdout).toContain('not UTF-8');
});

test('paths written for Windows are followed, and reported with forward slashes', () => {
  const root = tempFolder({
    'Cargo.toml': "[workspace]\nmembers = ['crates\\site']\n",
    'crates/site/Cargo.toml': manifest('site', "[lib]\npath = 'code\\lib.rs'\n"),
    'crates/site/code/lib.rs': `${CLEAN}#[path = "sys\\\\windows.rs"]\nmod windows;\n`,
    'crates/site/code/sys/windows.rs': 'impl crate::Render for crate::Page {}\n',
  });
  expect(cliReport(root).findings.flatMap(({ location, related }) => [location.file, related[0]!.file].sort())).toEqual(
    ['crates/site/code/lib.rs', 'crates/site/code/sys/windows.rs'],
  );
});
