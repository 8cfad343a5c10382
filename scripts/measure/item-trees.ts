// Checks that passing over function bodies changes the outline of no file in a checkout.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadToolkit } from '../../src/host/toolkit.js';
import { checkoutPath } from '../support/arguments.js';
import { rustFiles } from '../support/checkout.js';
import { share } from '../support/figures.js';
import { itemTreeData } from '../support/item-tree-data.js';

const checkout = checkoutPath(process.argv.slice(2), 'npm run measure:item-trees -- PATH');
const { grammar } = await loadToolkit(process.env);
const paths = rustFiles(checkout);
const differing = paths.filter((path) => {
  const source = { path, text: readFileSync(join(checkout, path), 'utf8') };
  return itemTreeData(grammar, source, true) !== itemTreeData(grammar, source, false);
});
for (const path of differing) console.log(`differs: ${path}`);
console.log(`the same outline: ${share(paths.length - differing.length, paths.length)} files`);
