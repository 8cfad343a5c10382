import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** Files that are read at run time: each one's name in dist/, to its place in the project. */
export const ASSETS = {
  'web-tree-sitter.js': 'node_modules/web-tree-sitter/web-tree-sitter.js',
  'web-tree-sitter.wasm': 'node_modules/web-tree-sitter/web-tree-sitter.wasm',
  'tree-sitter-rust.wasm': 'node_modules/tree-sitter-rust/tree-sitter-rust.wasm',
  'std.json': 'data/std.json',
  'rules.md': 'docs/rules.md',
  'package.json': 'package.json',
} as const;

export const IS_SOURCE = import.meta.url.endsWith('.ts');

export function assetPath(name: keyof typeof ASSETS): string {
  const beside = fromHere(name);
  return existsSync(beside) || !IS_SOURCE ? beside : fromHere(`../../${ASSETS[name]}`);
}

export function fromHere(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}
