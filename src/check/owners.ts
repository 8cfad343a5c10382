import { posix } from 'node:path';
import { withinLimits } from '../base/limits.js';
import { hasFile } from '../resolve/file-owner.js';
import { hasMoreFiles, mayContain } from '../resolve/texts.js';
import type { Tree, Unit } from './tree.js';

function isBelow(path: string, file: string): boolean {
  const folder = posix.dirname(file);
  return folder === '.' || path.startsWith(`${folder}/`);
}

function escaped(text: string): string {
  return text.replace(/[^\w]/g, '\\$&');
}

/** The crates that the file is part of. Only those that the file's place, or else its name, points to are read. */
export function ownersOf(tree: Tree, path: string): Unit[] {
  const has = (unit: Unit): boolean =>
    unit.target.path === path ||
    withinLimits(
      () => hasFile(unit.crate, path),
      () => true,
    );
  const isNear = ({ target }: Unit): boolean => {
    if (target.path === path) return true;
    if (!isBelow(path, target.path) || !hasMoreFiles(target)) return false;
    const [first = ''] = posix.relative(posix.dirname(target.path), path).replace(/\.rs$/, '').split('/');
    const root = target.package.files.read(target.path);
    return (
      target.kind === 'lib' ||
      (root.kind === 'text' && new RegExp(`${escaped(first)}|#\\[[^\\]]*path|include!`).test(root.text))
    );
  };
  const near = tree.units().filter(isNear);
  const owners = near.filter(has);
  if (owners.length > 0) return owners;
  const parts = path.split('/');
  const name = parts.at(-1) === 'mod.rs' ? parts.slice(-2).join('/') : (parts.at(-1) ?? '');
  const namesIt = new RegExp(
    `(?:\\bpath\\s*=|\\binclude!)[^;]{0,300}(?:${escaped(name)}|${escaped(parts.at(-2) ?? name)})`,
  );
  return tree.units().filter((unit) => !near.includes(unit) && mayContain(unit.target, namesIt) && has(unit));
}
