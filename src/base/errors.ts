/** The check cannot run because of its input. The message is one line: the cause, then the remedy. */
export class InputError extends Error {}

export function unreachable(value: never): never {
  throw new Error(`unhandled case: ${JSON.stringify(value)}`);
}
