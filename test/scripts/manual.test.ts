import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT_ROOT, cliBundle } from '../support/bundle.js';
import { tempFolder } from '../support/repository.js';

const read = (path: string) => readFileSync(join(PROJECT_ROOT, path), 'utf8').replaceAll('\r\n', '\n');
const DOCS = readdirSync(join(PROJECT_ROOT, 'docs')).flatMap((name) => (name.endsWith('.md') ? `docs/${name}` : []));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS];

test("the README's picture is today's output; `npm run picture` draws it again", () => {
  const file = join(tempFolder(), 'example.svg');
  const args = ['--import', 'tsx', 'scripts/release/picture.ts', file, '--cli', cliBundle()];
  execFileSync(process.execPath, args, { cwd: PROJECT_ROOT });
  expect(read('docs/example.svg')).toBe(readFileSync(file, 'utf8'));
});

test.each(PAGES)('every link of %s leads somewhere, and every script that it names exists', (page) => {
  const anchorsOf = (file: string) =>
    (read(file).match(/(?<=^#+ ).*/gm) ?? []).map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, path, anchor]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(join(PROJECT_ROOT, file)) || (anchor !== undefined && !anchorsOf(file).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);

  const { scripts } = JSON.parse(read('package.json'));
  expect((read(page).match(/(?<=npm run (?:-s )?)\w[\w:-]*/g) ?? []).filter((name) => !(name in scripts))).toEqual([]);
});

test('the README lists every page', () => {
  expect(DOCS.filter((page) => !read('README.md').includes(`](${page})`))).toEqual([]);
});

test('the files that the architecture page names exist', () => {
  const files = readdirSync(join(PROJECT_ROOT, 'src'), { recursive: true, encoding: 'utf8' });
  const named = read('docs/architecture.md').match(/(?<=`)[\w/-]+\.ts(?=`)/g) ?? [];
  expect(named.length).toBeGreaterThan(20);
  expect(named.filter((name) => !files.some((file) => `/${file.replaceAll('\\', '/')}`.endsWith(`/${name}`)))).toEqual(
    [],
  );
});
