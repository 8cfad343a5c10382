// The yardstick: parses and walks each file named on standard input, on one thread. Plain JavaScript, so that no
// loader adds to its time.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import process from 'node:process';
import { Language, Parser } from 'web-tree-sitter';

await Parser.init();
const grammar = await Language.load(createRequire(import.meta.url).resolve('tree-sitter-rust/tree-sitter-rust.wasm'));
const parser = new Parser().setLanguage(grammar);
const implItem = grammar.idForNodeType('impl_item', true);

function countImpls(cursor) {
  for (let impls = 0; ;) {
    if (cursor.nodeTypeId === implItem) impls++;
    if (cursor.gotoFirstChild()) continue;
    while (!cursor.gotoNextSibling()) if (!cursor.gotoParent()) return impls;
  }
}

let impls = 0;
for (const file of readFileSync(0, 'utf8').split('\0')) {
  const tree = parser.parse(readFileSync(file, 'utf8'));
  const cursor = tree.walk();
  impls += countImpls(cursor);
  cursor.delete();
  tree.delete();
}
process.stdout.write(`${impls}\n`);
