// Checks the shape of the project's code: main.ts [PROJECT]
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fileCycleFaults, folderCycleFaults } from './cycles.js';
import { crowdedFolderFaults } from './folders.js';
import { codeFilesIn, readModules } from './modules.js';
import { stageFaults } from './stages.js';

const root = process.argv[2] ?? fileURLToPath(new URL('../../..', import.meta.url));
const modules = readModules(join(root, 'src'));
const files = ['src', 'scripts', 'test'].flatMap((top) => codeFilesIn(join(root, top)).map((file) => `${top}/${file}`));

const faults = [
  ...(modules.size === 0 ? [`${join(root, 'src')} holds no source files`] : []),
  ...stageFaults(modules),
  ...folderCycleFaults(modules),
  ...fileCycleFaults(modules),
  ...crowdedFolderFaults(files),
];
for (const fault of faults) console.error(fault);
if (faults.length > 0) process.exit(1);
console.log(`The imports and folders of ${files.length} files are in order.`);
