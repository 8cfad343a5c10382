// A `#[macro_export]` macro is a name of the crate's root wherever it is defined. To spare reading a whole dependency
// for one macro, its text is searched for the files that can define it.
import { Query } from '../../base/caches.js';
import { append } from '../../base/collections.js';
import type { Target } from '../../cargo/model.js';
import { isTooLargeToSearch, likelyFilesOf, textOf } from '../crates/texts.js';
import type { Crate } from '../def-map/crate.js';
import { expandModules, searchFor } from '../def-map/module-walk.js';

/** A macro's name, or a sign that the name is made by another macro or that the crate has files elsewhere. */
const DEFINITION = /macro_rules\s*!\s*(?:r#)?([^\s{([]*)|#\[path\s*=\s*"\.\.|\binclude!/g;

interface Definitions {
  /** The files that define each macro. */
  readonly files: Map<string, string[]>;
  /** There may be others. */
  isOpen: boolean;
}

const DEFINITIONS = new Query<Target, Definitions>();

function definitionsIn(target: Target): Definitions {
  const found: Definitions = { files: new Map(), isOpen: false };
  for (const path of likelyFilesOf(target)) {
    const text = textOf(target.package.files, path);
    const isPlain = !text.includes('macro_export') && !text.includes('"..') && !text.includes('include!');
    for (const [, name] of isPlain ? [] : text.replace(/^\s*\/\/.*/gm, '').matchAll(DEFINITION)) {
      if (name === undefined || name.startsWith('$')) found.isOpen = true;
      else append(found.files, name, path);
    }
  }
  return found;
}

/** Reads as much of the crate as could export a macro of this name. Its text shows where that is. */
export function readExportersOf(crate: Crate, name: string): void {
  const { target } = crate;
  if (!target || isTooLargeToSearch(target)) return;
  const { files, isOpen } = crate.caches.get(DEFINITIONS, target, () => definitionsIn(target));
  const paths = files.get(name);
  const isFound = paths?.every((path) => searchFor(crate, path)) && crate.root.names.macro.has(name);
  if (!isFound && (isOpen || paths)) expandModules(crate);
}
