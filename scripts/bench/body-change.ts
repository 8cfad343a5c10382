import { join } from 'node:path';
import { refuse } from '../support/arguments.js';
import { rustFiles } from '../support/checkout.js';
import { output } from '../support/commands.js';
import { Random } from '../support/random.js';
import { loadRustParser } from '../support/rust-parser.js';
import { scratchFolder } from '../support/scratch.js';

const FILES = 5;

/** A commit on top of HEAD that adds a statement to some function bodies. It lives in a clone, not in `checkout`. */
export async function makeBodyChange(checkout: string): Promise<{ folder: string; head: string }> {
  const parser = await loadRustParser();
  const folder = scratchFolder('bench');
  const git = (words: readonly string[], input?: string): string => output(folder, ['git', ...words], { input });
  git(['clone', '--quiet', '--shared', '--no-checkout', checkout, '.']);
  git(['read-tree', 'HEAD']);
  let edited = 0;
  for (const path of new Random('body').shuffled(rustFiles(folder).filter((file) => /(^|\/)src\//.test(file)))) {
    const text = git(['show', `HEAD:${path}`]);
    const body = parser.parse(text)?.rootNode.descendantsOfType('function_item')[0]?.childForFieldName('body');
    if (!body) continue;
    const changed = `${text.slice(0, body.startIndex + 1)}\n    let _added = 1 + 1;${text.slice(body.startIndex + 1)}`;
    git(['update-index', '--cacheinfo', `100644,${git(['hash-object', '-w', '--stdin'], changed).trim()},${path}`]);
    if (++edited === FILES) break;
  }
  if (edited === 0) refuse(`no function was found under ${join(checkout, '**', 'src')}`);
  const author = ['-c', 'user.name=bench', '-c', 'user.email=bench@example.invalid'];
  const tree = git(['write-tree', '--missing-ok']).trim();
  return { folder, head: git([...author, 'commit-tree', tree, '-p', 'HEAD', '-m', 'Edit bodies']).trim() };
}
