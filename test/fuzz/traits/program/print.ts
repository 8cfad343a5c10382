import type { Files } from '../../../../scripts/support/scratch.js';
import type { Crate, Module, Program } from './model.js';
import { Speller } from './names.js';
import { gateLines, printItem } from './print-item.js';

export interface PrintedCrate {
  readonly files: Files;
  /** For each line of each Rust file, the id of the item that it belongs to. */
  readonly owners: Readonly<Record<string, readonly (number | undefined)[]>>;
}

interface Line {
  readonly text: string;
  readonly owner?: number;
}

const EXPORTED_MACROS = [
  '#[macro_export] macro_rules! forward { ($($t:tt)*) => { $($t)* }; }',
  '#[macro_export] macro_rules! same { ($t:ty) => { $t }; }',
];

export function printProgram({ upstream, local }: Program): Files {
  return {
    'Cargo.toml': '[workspace]\nmembers = ["up", "local"]\nresolver = "2"\n',
    ...printCrate(upstream, upstream).files,
    ...printCrate(local, upstream).files,
  };
}

export function printCrate(crate: Crate, upstream: Crate): PrintedCrate {
  const hub = new Set<string>();
  const plain = (...texts: string[]): Line[] => texts.map((text) => ({ text }));
  const linesOf = (module: Module): Line[] => {
    const speller = new Speller(module, crate, upstream, hub);
    // A namesake's own module imports nothing.
    const apart = new Speller({ ...module, name: 'own', style: 'paths' }, crate, upstream, hub);
    const lines = crate.items
      .filter((item) => crate.modules[item.module] === module)
      .flatMap((item) =>
        printItem(item).map((line) => {
          const text = (item.kind !== 'impl' && item.namesake ? apart : speller).spell(line);
          return {
            text: text.startsWith('macro_rules!') ? text.replace(/\bcrate::/g, '$crate::') : text,
            owner: item.id,
          };
        }),
      );
    return [...plain(...speller.imports), ...lines];
  };

  const sources = new Map<string, Line[]>();
  const root = crate.modules.flatMap((module) => {
    const lines = linesOf(module);
    if (module.name === '' || lines.length === 0) return lines;
    if (module.inline)
      return [...plain(...gateLines(module.gate), `pub mod ${module.name} {`), ...lines, ...plain('}')];
    sources.set(`${crate.name}/src/${module.name}.rs`, lines);
    return plain(...gateLines(module.gate), `pub mod ${module.name};`);
  });
  if (hub.size > 0) root.push(...plain('mod hub {', ...hub, '}'));
  if ([...root, ...[...sources.values()].flat()].some(({ text }) => text.includes('TWO')))
    root.push(...plain('const TWO: usize = 2;'));
  if (crate.name === 'up' && Object.keys(crate.features).length > 0) root.push(...plain(...EXPORTED_MACROS));
  sources.set(`${crate.name}/src/lib.rs`, root);

  const each = <T>(view: (lines: Line[]) => T): Record<string, T> =>
    Object.fromEntries([...sources].map(([path, lines]) => [path, view(lines)]));
  return {
    files: {
      [`${crate.name}/Cargo.toml`]: manifestOf(crate),
      ...each((lines) => lines.map(({ text }) => `${text}\n`).join('')),
    },
    owners: each((lines) => lines.map(({ owner }) => owner)),
  };
}

function manifestOf({ name, features }: Crate): string {
  const featureLines = Object.entries(features).map(
    ([feature, implied]) => `${feature} = ${JSON.stringify(implied)}\n`,
  );
  return [
    `[package]\nname = "${name}"\nversion = "0.1.0"\nedition = "2021"\n`,
    name === 'local' ? '[dependencies]\nup = { path = "../up" }\n' : '',
    featureLines.length > 0 ? `[features]\n${featureLines.join('')}` : '',
  ].join('');
}
