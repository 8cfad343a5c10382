import { existsSync } from 'node:fs';
import { resolve } from 'node:path';

/** Ends the script over a mistake in how it was called. */
export function refuse(message: string): never {
  console.error(message);
  process.exit(2);
}

export function wholeNumber(option: string, text: string, least = 1): number {
  return /^\d+$/.test(text) && Number(text) >= least
    ? Number(text)
    : refuse(`--${option} takes a whole number from ${least}, not "${text}"`);
}

/** npm runs a script in the project's folder, but the user typed the path elsewhere. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '', path);
}

/** The folder that is the script's one positional argument. */
export function checkoutPath(positionals: readonly string[], usage: string): string {
  const [path, ...extra] = positionals;
  if (path === undefined || extra.length > 0) refuse(usage);
  return existsSync(userPath(path)) ? userPath(path) : refuse(`${path} does not exist`);
}

/** The names in a comma-separated option. */
export function namesAmong<Name extends string>(option: string, text: string, valid: readonly Name[]): Name[] {
  return text
    .split(',')
    .map(
      (word) => valid.find((name) => name === word) ?? refuse(`--${option} takes ${valid.join(', ')}, not "${word}"`),
    );
}
