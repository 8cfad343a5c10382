// Parses the command line into a `Command`.
import { parseArgs } from 'node:util';
import { closest } from 'fastest-levenshtein';
import { InputError } from '../base/errors.js';
import type { ImplQuery } from '../check/request.js';
import { FAIL_LEVELS, type FailLevel } from '../host/run-check.js';

const COLOUR_CHOICES = ['auto', 'always', 'never'] as const;

export type ColourChoice = (typeof COLOUR_CHOICES)[number];

interface TreeArguments {
  readonly path: string | undefined;
  readonly head: string | undefined;
  readonly colour: ColourChoice;
  readonly fetch: boolean;
}

export interface CheckCommand extends TreeArguments {
  readonly kind: 'check';
  readonly base: string | undefined;
  readonly others: readonly string[];
  readonly format: 'text' | 'json' | 'sarif';
  readonly failOn: FailLevel;
  readonly verbose: boolean;
}

export interface ImplsCommand extends TreeArguments {
  readonly kind: 'impls';
  readonly query: ImplQuery;
  readonly format: 'text' | 'json';
}

export type Command =
  | CheckCommand
  | ImplsCommand
  | { readonly kind: 'explain'; readonly topic: string }
  | { readonly kind: 'help' | 'version' };

export const OPTIONS = {
  base: { type: 'string', commands: ['check'] },
  head: { type: 'string', commands: ['check', 'impls'] },
  with: { type: 'string', commands: ['check'] },
  fetch: { type: 'boolean', commands: ['check', 'impls'] },
  'manifest-path': { type: 'string', commands: ['check', 'impls'] },
  format: { type: 'string', commands: ['check', 'impls'] },
  'fail-on': { type: 'string', commands: ['check'] },
  trait: { type: 'string', commands: ['impls'] },
  type: { type: 'string', commands: ['impls'] },
  method: { type: 'string', commands: ['impls'] },
  color: { type: 'string', commands: ['check', 'impls', 'explain'] },
  verbose: { type: 'boolean', short: 'v', commands: ['check'] },
  help: { type: 'boolean', short: 'h', commands: [] },
  version: { type: 'boolean', short: 'V', commands: [] },
} as const;

type OptionName = keyof typeof OPTIONS;

export function parseCommand(args: readonly string[]): Command {
  // Not strict, because Node's own complaints run to several lines and suggest nothing.
  const { tokens, positionals, values } = parseArgs({ args: [...args], options: OPTIONS, strict: false, tokens: true });
  if (values.help) return { kind: 'help' };
  if (values.version) return { kind: 'version' };

  const [first] = positionals;
  const kind = first === 'impls' || first === 'explain' ? first : 'check';
  const given = tokens.flatMap((token) => (token.kind === 'option' ? [validated(token, kind)] : []));
  const all = (name: OptionName): string[] =>
    given.filter((option) => option.name === name).map((option) => option.value);
  const last = (name: OptionName): string | undefined => all(name).at(-1);
  const choice = <T extends string>(name: OptionName, choices: readonly [T, ...T[]]): T => {
    const value = last(name) ?? choices[0];
    const known = choices.find((candidate) => candidate === value);
    if (known === undefined) throw new InputError(`--${name} cannot be '${value}'; use one of ${choices.join(', ')}`);
    return known;
  };

  const [operand, surplus] = positionals.slice(kind === 'check' ? 0 : 1);
  if (surplus !== undefined) throw new InputError(`unexpected argument '${surplus}' after '${operand}'; see --help`);
  const manifest = last('manifest-path');
  if (manifest !== undefined && operand !== undefined) throw new InputError('give PATH or --manifest-path, not both');
  const tree = {
    path: operand ?? manifest,
    head: last('head'),
    colour: choice('color', COLOUR_CHOICES),
    fetch: last('fetch') !== undefined,
  };
  switch (kind) {
    case 'explain':
      if (operand === undefined) throw new InputError('explain needs a rule or a code; try `explain E0119`');
      return { kind, topic: operand };
    case 'impls': {
      const query = { trait: last('trait'), type: last('type'), method: last('method') };
      return { kind, ...tree, query, format: choice('format', ['text', 'json']) };
    }
    case 'check':
      return {
        kind,
        ...tree,
        base: last('base'),
        others: [...new Set(all('with'))],
        format: choice('format', ['text', 'json', 'sarif']),
        failOn: choice('fail-on', FAIL_LEVELS),
        verbose: last('verbose') !== undefined,
      };
  }
}

function validated(
  { name, rawName, value }: { name: string; rawName: string; value?: string },
  command: string,
): { name: string; value: string } {
  if (!Object.hasOwn(OPTIONS, name)) {
    throw new InputError(
      `unknown option ${rawName}; the nearest is --${closest(name, Object.keys(OPTIONS))} (see --help)`,
    );
  }
  const option: { type: string; commands: readonly string[] } = OPTIONS[name as OptionName];
  if (!option.commands.includes(command)) throw new InputError(`${rawName} does not apply to ${command}; see --help`);
  if (option.type === 'boolean' && value !== undefined) throw new InputError(`${rawName} takes no value; see --help`);
  if (option.type === 'string' && (!value || value.startsWith('-')))
    throw new InputError(`${rawName} needs a value; see --help`);
  return { name, value: value ?? '' };
}
