import { createRequire } from 'node:module';
import { Language, Parser } from 'web-tree-sitter';

/** Plain tree-sitter, for tools that must not share the engine's view of the source. */
export async function loadRustParser(): Promise<Parser> {
  await Parser.init();
  const grammar = createRequire(import.meta.url).resolve('tree-sitter-rust/tree-sitter-rust.wasm');
  return new Parser().setLanguage(await Language.load(grammar));
}
