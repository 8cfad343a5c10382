// Stands in for a platform whose std is not installed: its cfg names are replaced, in the text, by what they come to.
import { output } from '../support/commands.js';
import type { Files } from '../support/scratch.js';

const PLATFORM_CFG =
  /\btarget_(?:os|family|arch|endian|pointer_width|env|abi|vendor|has_atomic)\s*=\s*"[^"]*"|"[^"]*"|\b(?:unix|windows)\b/g;
const CFG_TO_END_OF_LINE = /\bcfg(?:_attr|!)?\(.*/g;

/** The files as a build for `triple` reads them. std's own differences, such as `c_char`, stay those of this machine. */
export function asBuiltFor(triple: string, files: Files): Files {
  const holding = new Set(output('.', ['rustc', '--print', 'cfg', '--target', triple]).split('\n'));
  const decide = (atom: string): string =>
    atom.startsWith('"') ? atom : holding.has(atom.replace(/\s/g, '')) ? 'all()' : 'any()';
  const rewrite = (text: string): string =>
    text.replace(CFG_TO_END_OF_LINE, (cfg) => cfg.replace(PLATFORM_CFG, decide));
  return Object.fromEntries(Object.entries(files).map(([path, text]) => [path, rewrite(text)]));
}
