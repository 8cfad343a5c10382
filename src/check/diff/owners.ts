import { posix } from 'node:path';
import { cached } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { hasFile } from '../../resolve/crates/file-owner.js';
import { hasMoreFiles, mayContain, textOf } from '../../resolve/crates/texts.js';
import type { Tree, Unit } from '../trees/tree.js';

function isBelow(path: string, file: string): boolean {
  const folder = posix.dirname(file);
  return folder === '.' || path.startsWith(`${folder}/`);
}

function escaped(text: string): string {
  return text.replace(/[^\w]/g, '\\$&');
}

function has(unit: Unit, path: string): boolean {
  return (
    unit.target.path === path ||
    withinLimits(
      () => hasFile(unit.crate, path),
      () => true,
    )
  );
}

function isNear({ target }: Unit, path: string): boolean {
  if (target.path === path) return true;
  if (!isBelow(path, target.path)) return false;
  if (target.kind === 'lib') return true;
  const [first = ''] = posix.relative(posix.dirname(target.path), path).replace(/\.rs$/, '').split('/');
  const root = textOf(target.package.files, target.path);
  return hasMoreFiles(target) && (root.includes(first) || /#\[[^\]]*path|include!/.test(root));
}

/** Matches a `#[path]` or an `include!` that may lead to the file. */
function referenceTo(path: string): RegExp {
  const [name = '', folder = name] = path.split('/').reverse();
  return new RegExp(
    `(?:\\bpath\\s*=|\\binclude!)[^;]{0,300}(?:${name === 'mod.rs' ? '' : `${escaped(name)}|`}${escaped(folder)}[/"])`,
  );
}

/** The crates that the file is part of, among those that its place points to, or failing that, its name. */
export function ownersOf(tree: Tree, path: string): Unit[] {
  const near = tree.units().filter((unit) => isNear(unit, path));
  const owners = near.filter((unit) => has(unit, path));
  if (owners.length > 0) return owners;
  const reference = referenceTo(path);
  return tree.units().filter((unit) => !near.includes(unit) && mayContain(unit.target, reference) && has(unit, path));
}

const borrowers = new WeakMap<Tree, readonly Unit[]>();

/** The crates elsewhere whose root brings in the file with `#[path]` or `include!`. */
export function borrowersOf(tree: Tree, path: string): Unit[] {
  const rootOf = ({ target }: Unit): string => textOf(target.package.files, target.path);
  const all = cached(borrowers, tree, () => {
    tree.snapshot.prefetch?.(tree.units().map(({ target }) => target.path));
    return tree.units().filter((unit) => rootOf(unit).includes('#[path') || rootOf(unit).includes('include!'));
  });
  return all.filter((unit) => referenceTo(path).test(rootOf(unit)) && has(unit, path));
}
