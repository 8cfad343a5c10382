import { output } from './commands.js';

export interface Change {
  readonly base: string;
  readonly head: string;
  readonly subject: string;
}

/** The latest changes along first parents, newest first. */
export function lastChanges(checkout: string, count: number): Change[] {
  const log = ['git', 'log', '--first-parent', '--min-parents=1', `--max-count=${count}`, '--format=%H%x09%P%x09%s'];
  return output(checkout, log)
    .split('\n')
    .filter(Boolean)
    .map((line) => {
      const [head = '', parents = '', subject = ''] = line.split('\t');
      return { head, base: parents.split(' ')[0] ?? '', subject };
    });
}

/** The tracked `.rs` files, relative to `checkout`. */
export function rustFiles(checkout: string): string[] {
  return output(checkout, ['git', 'ls-files', '-z', '--', '*.rs']).split('\0').filter(Boolean);
}
