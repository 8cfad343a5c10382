// Validates the inputs of action.yml.
import * as v from 'valibot';
import { InputError } from '../base/errors.js';
import { FAIL_LEVELS } from '../host/run-check.js';

const MOST_OPEN_PULL_REQUESTS = 100;
const WHOLE_NUMBER = `a whole number from 0 to ${MOST_OPEN_PULL_REQUESTS}`;

const SWITCH = v.pipe(
  v.string(),
  v.toLowerCase(),
  v.picklist(['true', 'false'], '`true` or `false`'),
  v.transform((text) => text === 'true'),
);

/** Each message completes "use …". */
export const INPUTS = v.object({
  'github-token': v.optional(v.pipe(v.string(), v.regex(/^[!-~]+$/, 'a token with no spaces or line breaks'))),
  path: v.optional(
    v.pipe(
      v.string(),
      v.transform((text) => withSlashes(text).split(/\s*[\r\n]\s*/)),
    ),
    '.',
  ),
  'fail-on': v.optional(v.picklist(FAIL_LEVELS, '`error`, `warning` or `never`'), 'error'),
  comment: v.optional(SWITCH, 'true'),
  base: v.optional(v.pipe(v.string(), v.regex(/^[^-+\s:*][^\s:*]*$/, 'a branch, a tag or a commit'))),
  'sarif-file': v.optional(v.pipe(v.string(), v.transform(withSlashes))),
  'open-pull-requests': v.optional(
    v.pipe(
      v.string(),
      v.regex(/^\d+$/, WHOLE_NUMBER),
      v.transform(Number),
      v.maxValue(MOST_OPEN_PULL_REQUESTS, WHOLE_NUMBER),
    ),
    '0',
  ),
  'fetch-dependencies': v.optional(SWITCH, 'true'),
});

export const OUTPUTS = ['errors', 'warnings', 'report-file'] as const;

export type Inputs = v.InferOutput<typeof INPUTS>;
export type Outputs = Record<(typeof OUTPUTS)[number], string | number>;

/** So that a path written for Windows serves every runner of a matrix. */
function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

/** `getInput` gives trimmed text, empty for an input that is not set. */
export function readInputs(getInput: (name: string) => string): Inputs {
  const given = Object.fromEntries(Object.keys(INPUTS.entries).map((name) => [name, getInput(name) || undefined]));
  const parsed = v.safeParse(INPUTS, given);
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  const name = v.getDotPath(issue) ?? '';
  const value = name === 'github-token' ? 'is malformed' : `cannot be \`${given[name]}\``;
  throw new InputError(`the input \`${name}\` ${value}; use ${issue.message}`);
}
