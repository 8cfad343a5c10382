// Checks the markers of case files against Cargo. The product takes no part.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { parseCase } from '../../test/support/case-file.js';
import { refuse, userPath } from '../support/arguments.js';
import { objectionsTo } from './markers.js';

const USAGE = 'npm run verify:cases -- PATH...   (case files, or folders of them)';

function casesAt(path: string): string[] {
  if (!existsSync(userPath(path))) refuse(`${path} does not exist`);
  if (statSync(userPath(path)).isFile()) return [path];
  const names = readdirSync(userPath(path), { recursive: true, encoding: 'utf8' }).filter((it) => it.endsWith('.case'));
  return names.length > 0 ? names.sort().map((name) => join(path, name)) : refuse(`${path} holds no case`);
}

const paths = process.argv.slice(2);
if (paths.length === 0 || paths.some((path) => path.startsWith('-'))) refuse(USAGE);
const files = paths.flatMap(casesAt);
let wrong = 0;
for (const file of files) {
  const objections = objectionsTo(parseCase(readFileSync(userPath(file), 'utf8')));
  if (objections.length === 0) continue;
  wrong++;
  console.log([file, ...objections].join('\n  '));
}
console.log(`Cargo agrees with ${files.length - wrong} of ${files.length} cases.`);
process.exitCode = wrong === 0 ? 0 : 1;
