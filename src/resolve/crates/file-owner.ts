import type { SourceFile } from '../../syntax/lexer/tokens.js';
import type { Crate } from '../def-map/crate.js';
import { searchFor } from '../def-map/module-walk.js';
import { contentsOf } from './contents.js';

/** Whether the file is part of the crate. If it is, usually only the modules on the way to it are read. */
export function hasFile(crate: Crate, path: string): boolean {
  if (!crate.target?.package.files.isFile(path)) return false;
  return searchFor(crate, path) || filesOf(crate).has(path);
}

/** Every file that is part of the crate in some build. */
export function filesOf(crate: Crate): ReadonlyMap<string, SourceFile> {
  contentsOf(crate, 'own');
  return crate.files;
}
