import { readFileSync } from 'node:fs';
import { isBuiltInDerive } from '../../src/expand/built-in/derives.js';
import { loadMacroModels } from '../../src/host/macro-models.js';
import type { CargoPackage } from '../support/cargo-metadata.js';

const DEFINITION = /^#\[proc_macro(?:_derive\(\s*(\w+)|(?:_attribute)?\][^]*?^pub fn (\w+))/gm;

/** The names of the packages' procedural macros, less any name that the table or the compiler also has. */
export function macrosOutsideTable(packages: readonly CargoPackage[]): Set<string> {
  const names = packages
    .flatMap(({ targets }) => targets.filter(({ kind }) => kind.includes('proc-macro')))
    .flatMap(({ src_path: root }) => [...readFileSync(root, 'utf8').matchAll(DEFINITION)])
    .map(([, derive, other]) => derive ?? other ?? '');
  const models = loadMacroModels().filter((model) => packages.some(({ name }) => name === model.package));
  const isKnown = (macro: string): boolean =>
    isBuiltInDerive(macro) || models.some(({ macros }) => Object.hasOwn(macros, macro));
  return new Set(names.filter((macro) => !isKnown(macro)));
}
