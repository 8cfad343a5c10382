import { readFileSync } from 'node:fs';
import { isBuiltInDerive } from '../../src/expand/built-in/derives.js';
import { knownMacro } from '../../src/expand/proc-macros/known-macros.js';
import type { CargoPackage } from '../support/cargo-metadata.js';

const DEFINITION = /^#\[proc_macro(?:_derive\(\s*(\w+)|(?:_attribute)?\][^]*?^pub fn (\w+))/gm;

/** The names of the packages' procedural macros, less any name that the table or the compiler also has. */
export function macrosOutsideTable(packages: readonly CargoPackage[]): Set<string> {
  const names = packages
    .flatMap(({ targets }) => targets.filter(({ kind }) => kind.includes('proc-macro')))
    .flatMap(({ src_path: root }) => [...readFileSync(root, 'utf8').matchAll(DEFINITION)])
    .map(([, derive, other]) => derive ?? other ?? '');
  const isKnown = (macro: string): boolean =>
    isBuiltInDerive(macro) || packages.some(({ name, version }) => knownMacro(name, macro, version));
  return new Set(names.filter((macro) => !isKnown(macro)));
}
