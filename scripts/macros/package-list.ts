// The list in docs/macros.md of the packages that have a model.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadMacroModels } from '../../src/host/macro-models.js';

const MANUAL = fileURLToPath(new URL('../../docs/macros.md', import.meta.url));

/** Each goes by the name that a manifest would have: its facade's, if it has one. */
function withPackageList(manual: string): string {
  const names = loadMacroModels()
    .filter(({ tried }) => tried.length > 0)
    .map((model) => model.facades[0]?.package ?? model.package);
  const lines = `${[...new Set(names)].sort().join(', ')}.`.match(/\S.{0,118}(?= |$)/g) ?? [];
  return manual.replace(/(?<=<!-- packages -->)[^]*(?=<!-- \/packages -->)/, ['', '', ...lines, '', ''].join('\n'));
}

export function writePackageList(): void {
  writeFileSync(MANUAL, withPackageList(readFileSync(MANUAL, 'utf8')));
}
