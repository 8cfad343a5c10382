import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { PROJECT_ROOT } from '../support/bundle.js';
import { type Files, tempFolder } from '../support/repository.js';

const SOUND = {
  'source/disk.ts': "import 'node:fs';",
  'source/open.ts': "import './disk.js';",
  'source/snapshot.ts': '',
  'rules/fine.ts':
    "import 'node:crypto'; import '../source/snapshot.js'; import type { Disk } from '../source/disk.js';",
  'cli/main.ts': "import 'node:fs'; import '../rules/fine.js';",
};

function checkStages(files: Files) {
  const project = tempFolder(Object.fromEntries(Object.entries(files).map(([path, text]) => [`src/${path}`, text])));
  const args = ['--import', 'tsx', 'scripts/checks/structure/main.ts', project];
  const { status, stderr } = spawnSync(process.execPath, args, { cwd: PROJECT_ROOT, encoding: 'utf8' });
  return { status, faults: stderr.split('\n').filter(Boolean) };
}

test('the stage check passes imports that keep the order', () => {
  expect(checkStages(SOUND)).toEqual({ status: 0, faults: [] });
});

test('the stage check names each import that breaks it', () => {
  const broken = {
    'action/run.ts': "await import('../cli/main.js');",
    'cfg/early.ts': "\nexport type { Rule } from '../rules/fine.js';",
    'misc/stray.ts': '',
    'report/direct.ts': "import { readFileSync } from 'fs';",
    'types/indirect.ts': "import { open } from '../source/open.js';",
  };
  expect(checkStages({ ...SOUND, ...broken })).toEqual({
    status: 1,
    faults: [
      'action/run.ts:1: imports ../cli/main.js: cli does not come before action',
      'cfg/early.ts:2: imports ../rules/fine.js: rules does not come before cfg',
      'misc/stray.ts: is in no stage',
      'report/direct.ts:1: imports fs: report is pure, but this loads fs',
      'types/indirect.ts:1: imports ../source/open.js: types is pure, but this loads node:fs',
    ],
  });
});

test('subfolders that import each other are named, unless one imports only types', () => {
  const circle = { 'cfg/a/one.ts': "import '../b/two.js';", 'cfg/b/two.ts': "import '../a/three.js';" };
  expect(checkStages({ ...circle, 'cfg/a/three.ts': '' }).faults).toEqual([
    'cfg/a/, cfg/b/: import each other at run time',
    '  cfg/a/one.ts imports cfg/b/two.ts',
    '  cfg/b/two.ts imports cfg/a/three.ts',
  ]);
  expect(checkStages({ ...circle, 'cfg/b/two.ts': "import type { One } from '../a/one.js';" }).status).toBe(0);
});

test('a cycle may span six files, and no more', () => {
  const ring = (size: number) =>
    Object.fromEntries(Array.from({ length: size }, (_, n) => [`cfg/${n}.ts`, `import './${(n + 1) % size}.js';`]));
  expect(checkStages(ring(6)).status).toBe(0);
  expect(checkStages(ring(7)).faults).toEqual([expect.stringContaining('at most 6 files may')]);
});

test('a crowded folder is named', () => {
  const files = Object.fromEntries(Array.from({ length: 17 }, (_, n) => [`cfg/${n}.ts`, '']));
  expect(checkStages(files).faults).toEqual(['src/cfg/: has 17 files (at most 16); give it subfolders']);
});
