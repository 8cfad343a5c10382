import { readFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { getHeapStatistics, setFlagsFromString } from 'node:v8';
import type * as TreeSitter from 'web-tree-sitter';
import { once } from '../base/collections.js';
import type { Toolkit } from '../check/request.js';
import { MacroModels } from '../expand/proc-macros/catalog.js';
import type { StdData } from '../resolve/sysroot/std-data.js';
import { openCargoHome } from '../source/cargo/cargo-home.js';
import type { ProcessEnv } from '../source/git/git.js';
import type { DependencyStore } from '../source/snapshot.js';
import { Grammar } from '../syntax/tree-sitter/grammar.js';
import { assetPath } from './assets.js';
import { loadMacroModels } from './macro-models.js';

export async function loadToolkit(env: ProcessEnv, downloader?: DependencyStore): Promise<Toolkit> {
  // Left alone, V8 lets the heap grow to four times what is live, so a freed workspace would make no room for the next.
  setFlagsFromString('--heap-growing-percent=70');
  return {
    grammar: new Grammar(await loadParser()),
    std: once(() => JSON.parse(readFileSync(assetPath('std.json'), 'utf8')) as StdData),
    macroModels: new MacroModels(once(loadMacroModels)),
    dependencies: downloader ?? openCargoHome(env),
    isHeapFull,
  };
}

/** V8's limit counts its young generation, which holds nothing for long. */
const YOUNG_GENERATION = 192 * 2 ** 20;

/** Running out of memory would fail the job, so the last quarter of the heap is kept for the repository's own code. */
function isHeapFull(): boolean {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used > 0.75 * Math.max(limit - YOUNG_GENERATION, limit / 2);
}

async function loadParser(): Promise<TreeSitter.Parser> {
  // Optimising the grammar's huge lexer costs more than a short run gains, so only a long run sets it off.
  setFlagsFromString('--wasm-tiering-budget=1000000000');
  // web-tree-sitter does not survive bundling, so it is loaded from a file of its own.
  const url = pathToFileURL(assetPath('web-tree-sitter.js')).href;
  const { Language, Parser } = (await import(/* webpackIgnore: true */ url)) as typeof TreeSitter;
  await Parser.init({ wasmBinary: readFileSync(assetPath('web-tree-sitter.wasm')) });
  return new Parser().setLanguage(await Language.load(readFileSync(assetPath('tree-sitter-rust.wasm'))));
}

export function toolVersion(): string {
  return (JSON.parse(readFileSync(assetPath('package.json'), 'utf8')) as { version: string }).version;
}
