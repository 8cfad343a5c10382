import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { refuse } from './arguments.js';

/** What a command prints. If it fails, the script ends with its complaint. */
export function output(
  folder: string,
  [command = '', ...rest]: readonly string[],
  options: SpawnSyncOptions = {},
): string {
  const { status, stdout, stderr, error } = spawnSync(command, rest, {
    ...options,
    cwd: folder,
    encoding: 'utf8',
    maxBuffer: 2 ** 30,
  });
  return status === 0 ? stdout : refuse(`${[command, ...rest].join(' ')} failed: ${error?.message ?? stderr.trim()}`);
}
