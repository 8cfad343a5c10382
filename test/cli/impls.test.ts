import { expect, test } from 'vitest';
import type { IndexedImpl } from '../../src/check/findings/report.js';
import { cli } from '../support/cli.js';
import { createRepository, tempFolder } from '../support/repository.js';
import { site } from './projects.js';

const LIB = `pub trait Render { fn render(&self) {} }
#[derive(Clone)]
pub struct Page;
pub struct Menu;
#[cfg(feature = "pdf")]
impl Render for Page {}
macro_rules! render { ($t:ty) => { impl Render for $t {} } }
render!(Menu);
impl Page { pub fn title(&self) {} }
`;
const FILES = site(LIB, { toml: '[features]\npdf = []\n' });

function impls(root: string, ...args: string[]): IndexedImpl[] {
  const { status, stdout, stderr } = cli(root, ['impls', '--format', 'json', ...args]);
  expect([status, stderr]).toEqual([0, '']);
  return (JSON.parse(stdout).impls as IndexedImpl[]).sort((a, b) => a.line - b.line);
}

test('the index has written, derived and expanded impls, with their builds', () => {
  expect(impls(tempFolder(FILES))).toMatchObject([
    { line: 2, origin: 'derived', trait: expect.stringMatching(/::Clone$/), condition: null },
    { line: 6, origin: 'written', header: 'impl Render for Page', condition: 'feature = "pdf"', methods: ['render'] },
    { line: 8, origin: 'expanded', crate: 'site', target: 'lib', file: 'src/lib.rs' },
    { line: 9, trait: null, methods: ['title'] },
  ]);
});

test.each([
  ['--trait Render', [6, 8]],
  ['--trait clone::Clone', [2]],
  ['--trait Rend', []],
  ['--type Page', [2, 6, 9]],
  ['--trait Render --type Menu', [8]],
  ['--method render', [6, 8]],
  ['--method Render', []],
])('impls %s', (args, lines) => {
  expect(impls(tempFolder(FILES), ...args.split(' ')).map((impl) => impl.line)).toEqual(lines);
});

test('--head lists a commit', () => {
  const { root } = createRepository(FILES).write({ 'src/lib.rs': '' });
  expect([impls(root).length, impls(root, '--head', 'main').length]).toEqual([0, 4]);
});

test('the text groups them by trait', () => {
  expect(cli(tempFolder(FILES), ['impls', '--trait', 'Render']).stdout).toBe(`trait site::Render
  impl Render for Page
    --> src/lib.rs:6 (site lib, only if feature = "pdf")
  impl Render for Menu
    --> src/lib.rs:8 (site lib, from a macro)

2 impls
`);
});
