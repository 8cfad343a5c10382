// A workspace as Cargo packages: those of the repository, with their manifests and lockfile, and those of the registry.
import { readFileSync } from 'node:fs';
import type { Files } from '../../../../scripts/support/scratch.js';
import type { Crate, Workspace } from './model.js';
import { printCrate } from './print.js';

export interface Project {
  readonly repository: Files;
  /** Each published package's files, by its name. All have the version 1.0.0. */
  readonly registry: Readonly<Record<string, Files>>;
}

export const MACRO_PACKAGE = 'pm';
export const MACRO_SOURCE = readFileSync(new URL('macros.rs', import.meta.url), 'utf8');

export const CRATES_IO = 'registry+https://github.com/rust-lang/crates.io-index';

export function projectOf({ crates, published, isEncoded }: Workspace): Project {
  const names = [MACRO_PACKAGE, ...crates.map(({ name }) => name)];
  const isPublished = (name: string): boolean => names.indexOf(name) < published;
  const dependency = (key: string, name: string): string => {
    const source = isPublished(name) ? 'version = "1"' : `path = "../${name}"`;
    return `${key} = { ${key === name ? '' : `package = "${name}", `}${source} }\n`;
  };
  const filesOf = (crate: Crate): Files => ({
    'Cargo.toml': [
      `${packageTable(crate.name, crate.edition)}[dependencies]\n`,
      dependency(crate.macroCrate, MACRO_PACKAGE),
      ...crate.dependencies.map((name) => dependency(name, name)),
    ].join(''),
    ...printCrate(crate, isEncoded).files,
  });
  const macros = {
    'Cargo.toml': `${packageTable(MACRO_PACKAGE, '2021')}[lib]\nproc-macro = true\n`,
    'src/lib.rs': MACRO_SOURCE,
  };
  const packages = [
    { name: MACRO_PACKAGE, files: macros, dependencies: [] },
    ...crates.map((crate) => ({
      name: crate.name,
      files: filesOf(crate),
      dependencies: [MACRO_PACKAGE, ...crate.dependencies],
    })),
  ];
  const members = packages.filter(({ name }) => !isPublished(name));
  const locked = packages.map(({ name, dependencies }) =>
    [
      `\n[[package]]\nname = "${name}"\nversion = "1.0.0"\n`,
      isPublished(name) ? `source = "${CRATES_IO}"\n` : '',
      dependencies.length > 0 ? `dependencies = ${JSON.stringify(dependencies.toSorted())}\n` : '',
    ].join(''),
  );
  return {
    repository: {
      'Cargo.toml': `[workspace]\nmembers = ${JSON.stringify(members.map(({ name }) => name))}\nresolver = "2"\n`,
      ...(published > 0 && { 'Cargo.lock': `version = 4\n${locked.join('')}` }),
      ...Object.fromEntries(members.flatMap(({ name, files }) => Object.entries(inFolder(name, files)))),
    },
    registry: Object.fromEntries(packages.filter(({ name }) => isPublished(name)).map((it) => [it.name, it.files])),
  };
}

export function inFolder(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [`${folder}/${path}`, text]));
}

function packageTable(name: string, edition: string): string {
  return `[package]\nname = "${name}"\nversion = "1.0.0"\nedition = "${edition}"\n`;
}
