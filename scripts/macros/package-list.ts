// The list in docs/macros.md of the packages that have a model.
import { readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { modelledPackages, readModelFile } from '../../src/host/macro-models.js';

const MANUAL = fileURLToPath(new URL('../../docs/macros.md', import.meta.url));

/** Each goes by the name that a manifest would have: that of its first facade with no `since`, or its own. */
function withPackageList(manual: string): string {
  const names = modelledPackages()
    .map((name) => readModelFile(name))
    .filter(({ checked }) => checked.tried.length > 0)
    .map((file) => Object.entries(file.facades).find(([, { since }]) => since === undefined)?.[0] ?? file.package);
  const lines = `${[...new Set(names)].sort().join(', ')}.`.match(/\S.{0,118}(?= |$)/g) ?? [];
  return manual.replace(/(?<=<!-- packages -->)[^]*(?=<!-- \/packages -->)/, ['', '', ...lines, '', ''].join('\n'));
}

export function writePackageList(): void {
  writeFileSync(MANUAL, withPackageList(readFileSync(MANUAL, 'utf8')));
}
