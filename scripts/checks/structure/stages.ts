// The folders of src/ are stages. Each imports only from earlier ones, and only those at the edges do I/O.
import { isBuiltin } from 'node:module';
import type { Import, Modules } from './modules.js';

/** A folder imports only from itself and from earlier rows. */
const ORDER = [
  ['base'],
  ['source'],
  ['cfg'],
  ['cargo'],
  ['syntax'],
  ['expand'],
  ['resolve'],
  ['types'],
  ['witness'],
  ['rules'],
  ['check'],
  ['report'],
  ['host'],
  ['action', 'cli'],
];
const STAGES_WITH_IO = ['source', 'host', 'action', 'cli'];
const PURE_BUILTINS = /^(node:)?(assert|buffer|crypto|path|util)(\/|$)/;
const PACKAGES_WITH_IO = /^@(actions|octokit)\//;

const stageOf = (file: string): string => file.split('/')[0] ?? '';
const rankOf = (file: string): number => ORDER.findIndex((row) => row.includes(stageOf(file)));

export function stageFaults(modules: Modules): string[] {
  return [...modules].flatMap(([file, imports]) =>
    rankOf(file) < 0
      ? [`${file}: is in no stage`]
      : imports.flatMap((imported) => {
          const fault = faultOf(file, imported, modules);
          return fault ? [`${file}:${imported.line}: imports ${imported.specifier}: ${fault}`] : [];
        }),
  );
}

function faultOf(file: string, imported: Import, modules: Modules): string | undefined {
  const { target } = imported;
  if (target !== undefined && !target.startsWith('../data/') && stageOf(target) !== stageOf(file)) {
    if (rankOf(target) < 0) return `${target} is in no stage`;
    if (rankOf(target) >= rankOf(file)) return `${stageOf(target)} does not come before ${stageOf(file)}`;
  }
  const io = STAGES_WITH_IO.includes(stageOf(file)) ? undefined : ioBehind(imported, modules, new Set());
  return io && `${stageOf(file)} is pure, but this loads ${io}`;
}

/** A module that does I/O and that this import loads, directly or through other files. */
function ioBehind({ specifier, target, isTypeOnly }: Import, modules: Modules, seen: Set<string>): string | undefined {
  if (isTypeOnly) return undefined;
  if (target === undefined) {
    const doesIo = isBuiltin(specifier) ? !PURE_BUILTINS.test(specifier) : PACKAGES_WITH_IO.test(specifier);
    return doesIo ? specifier : undefined;
  }
  // A pure stage answers for its own imports.
  if (seen.has(target) || !STAGES_WITH_IO.includes(stageOf(target))) return undefined;
  seen.add(target);
  return (modules.get(target) ?? []).map((next) => ioBehind(next, modules, seen)).find(Boolean);
}
