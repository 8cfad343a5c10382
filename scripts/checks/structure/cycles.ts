// Code that imports itself in a circle can only be understood as a whole. A recursive algorithm may need a few such
// files, and a few named subfolders. Imports of types alone load nothing, and do not count.
import type { Modules } from './modules.js';

const MOST_FILES_IN_A_CYCLE = 6;

/** The subfolders that may import each other. Among any others, imports go one way. */
const RECURSIVE_FOLDERS: readonly (readonly string[])[] = [
  // To resolve a name is to expand the macros that may declare it, whose own names must be resolved.
  ['resolve/attributes/', 'resolve/collect/', 'resolve/crates/', 'resolve/paths/', 'resolve/sysroot/'],
  // Items hold types, and types hold attributes and macro calls.
  ['syntax/item-tree/', 'syntax/tree-sitter/'],
  // Types hold constants, and a constant's path names a type.
  ['types/constants/', 'types/lower/'],
];

/** What each file or folder loads directly. */
type Graph = ReadonlyMap<string, ReadonlySet<string>>;

export function fileCycleFaults(modules: Modules): string[] {
  return cyclesOf(graphOf(runTimeImports(modules)))
    .filter((files) => files.length > MOST_FILES_IN_A_CYCLE)
    .map((files) => `${files.join(', ')}: import each other at run time (at most ${MOST_FILES_IN_A_CYCLE} files may)`);
}

export function folderCycleFaults(modules: Modules): string[] {
  const imports = runTimeImports(modules).map(([file, target]) => ({ file, target, edge: siblings(file, target) }));
  // stages.ts orders the top folders.
  const withinStages = imports.filter(({ edge: [from] }) => from.split('/', 2)[1]);
  const isAllowed = (cycle: string[]): boolean =>
    cycle.every((part) => !part.endsWith('/')) ||
    RECURSIVE_FOLDERS.some((group) => cycle.every((part) => group.includes(part)));

  return cyclesOf(graphOf(withinStages.map(({ edge }) => edge)))
    .filter((cycle) => !isAllowed(cycle))
    .map((cycle) => {
      const inCycle = withinStages.filter(({ edge }) => edge.every((part) => cycle.includes(part)));
      const examples = new Map(inCycle.map(({ file, target, edge }) => [edge.join(), `  ${file} imports ${target}`]));
      return [`${cycle.join(', ')}: import each other at run time`, ...examples.values()].join('\n');
    });
}

function runTimeImports(modules: Modules): [string, string][] {
  return [...modules].flatMap(([file, imports]) =>
    imports.flatMap(({ target, isTypeOnly }): [string, string][] => (target && !isTypeOnly ? [[file, target]] : [])),
  );
}

/** The two entries of one folder at which the paths part. A subfolder's name ends in `/`. */
function siblings(file: string, target: string): [string, string] {
  const [from, to] = [file.split(/(?<=\/)/), target.split(/(?<=\/)/)];
  const length = from.findIndex((segment, at) => segment !== to[at]) + 1;
  return [from.slice(0, length).join(''), to.slice(0, length).join('')];
}

function graphOf(edges: readonly (readonly [string, string])[]): Graph {
  const graph = new Map<string, Set<string>>();
  for (const [from, to] of edges) graph.set(from, (graph.get(from) ?? new Set<string>()).add(to));
  return graph;
}

/** The strongly connected components that have more than one member. */
function cyclesOf(graph: Graph): string[][] {
  const reach = new Map([...graph.keys()].map((node) => [node, reachedFrom(node, graph)]));
  return [...reach].flatMap(([node, reached]) => {
    const group = [...reached].filter((other) => reach.get(other)?.has(node)).sort();
    return group.length > 1 && group[0] === node ? [group] : [];
  });
}

function reachedFrom(start: string, graph: Graph): Set<string> {
  const reached = new Set([start]);
  for (const node of reached) for (const next of graph.get(node) ?? []) reached.add(next);
  return reached;
}
