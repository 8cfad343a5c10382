import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import * as v from 'valibot';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { INPUTS, OUTPUTS, readInputs } from '../../src/action/inputs.js';
import { LIMITS } from '../../src/base/limits.js';
import { SETTING_KEYS, settingsSchema } from '../../src/cargo/manifest/settings.js';
import { at } from '../../src/cargo/manifest/toml.js';
import { OPTIONS } from '../../src/cli/arguments.js';
import { RULE_NAMES, RULE_OF_CODE, defaultSeverity } from '../../src/rules/registry.js';
import { finding, report } from '../report/samples.js';
import { PROJECT_ROOT } from '../support/bundle.js';
import { cli } from '../support/cli.js';
import { tempFolder } from '../support/repository.js';

const read = (path: string) => readFileSync(join(PROJECT_ROOT, path), 'utf8');
const sorted = (names: Iterable<string>) => [...new Set(names)].sort();

/** The rows of a page's tables whose first column has this heading, by each name in backticks in that column. */
function tableRows(page: string, heading: string): Map<string, string> {
  const tables = read(page).match(/(?:^\|.*\n)+/gm) ?? [];
  const rows = tables
    .filter((table) => table.split('|')[1]!.trim() === heading)
    .flatMap((table) => table.trim().split('\n').slice(2));
  return new Map(
    rows.flatMap((row) =>
      [...row.split('|')[1]!.matchAll(/`([\w-]+(?: [a-z]+)*)[^`]*`/g)].map(([, name]) => [name!, row] as const),
    ),
  );
}

describe('action.yml', () => {
  const action = parse(read('action.yml')) as { inputs: Record<string, { default?: string }>; outputs: object };

  test('has the inputs, defaults and outputs of the code', () => {
    expect(sorted(Object.keys(action.inputs))).toEqual(sorted(Object.keys(INPUTS.entries)));
    expect(sorted(Object.keys(action.outputs))).toEqual(sorted(OUTPUTS));
    const defaults = readInputs((name) => (name === 'github-token' ? '' : (action.inputs[name]!.default ?? '')));
    expect(defaults).toEqual(readInputs(() => ''));
  });

  test('agrees with the Input and Output tables of docs/action.md', () => {
    const inputs = tableRows('docs/action.md', 'Input');
    expect(sorted(inputs.keys())).toEqual(sorted(Object.keys(action.inputs)));
    for (const [name, input] of Object.entries(action.inputs)) {
      if (input.default !== undefined) expect(inputs.get(name)).toContain(`\`${input.default}\``);
    }
    expect(sorted(tableRows('docs/action.md', 'Output').keys())).toEqual(sorted(OUTPUTS));
  });
});

describe('docs/settings.md', () => {
  const page = read('docs/settings.md');

  test('has a section for each key of the settings schema', () => {
    expect(sorted(page.match(/(?<=^## `)[\w-]+(?=`$)/gm) ?? [])).toEqual(sorted(SETTING_KEYS));
  });

  test('has examples that the schema accepts', () => {
    const tables = [...page.matchAll(/^```toml\n([^`]*)```/gm)].flatMap(([, toml]) => {
      const parsed = parseToml(toml!);
      return ['workspace', 'package'].flatMap((section) => at(parsed, section, 'metadata', 'rust-coherence') ?? []);
    });
    expect(tables).not.toEqual([]);
    for (const table of tables) expect(v.safeParse(settingsSchema(RULE_NAMES), table).issues).toBeUndefined();
  });

  test("has each rule's default level", () => {
    const levels = tableRows('docs/settings.md', 'Default');
    for (const rule of RULE_NAMES) expect(levels.get(defaultSeverity(rule))).toContain(`\`${rule}\``);
  });
});

test('docs/limits.md has every limit, with its value', () => {
  const rows = tableRows('docs/limits.md', 'Limit');
  expect(sorted(rows.keys())).toEqual(sorted(Object.keys(LIMITS)));
  for (const [name, value] of Object.entries(LIMITS)) expect(rows.get(name)).toContain(value.toLocaleString('en-US'));
});

describe('the command line', () => {
  const options = sorted(
    Object.entries(OPTIONS).flatMap(([name, option]) => [
      `--${name}`,
      ...('short' in option ? [`-${option.short}`] : []),
    ]),
  );

  test('--help has every option and rule, and the usage of docs/cli.md', () => {
    const { stdout } = cli(tempFolder(), ['--help']);
    const described = [...stdout.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)/gm)].flatMap((match) => match.slice(1));
    expect(sorted(described.filter(Boolean))).toEqual(options);
    for (const rule of RULE_NAMES) expect(stdout).toContain(`\n  ${rule} `);
    expect(
      read('docs/cli.md')
        .match(/^rust-coherence .*[A-Z\]]$/gm)
        ?.slice(0, 3),
    ).toEqual(stdout.match(/(?<=^ {2})rust-coherence .*/gm));
  });

  test('docs/cli.md has every option and JSON field', () => {
    const names = (heading: string) => sorted(tableRows('docs/cli.md', heading).keys());
    expect(names('Option')).toEqual(options);
    expect(names('Report field')).toEqual(sorted([...Object.keys(report()), 'otherBranches']));
    expect(names('Finding field')).toEqual(sorted(Object.keys(finding())));
  });
});

test.each(RULE_NAMES)('`explain %s` prints its section of docs/rules.md, which names its codes', (rule) => {
  const { status, stdout, stderr } = cli(tempFolder(), ['explain', rule]);
  expect([status, stderr]).toEqual([0, '']);
  expect(stdout).toMatch(new RegExp(`^## \`?${rule}\`?\n+.`));
  expect(read('docs/rules.md')).toContain(stdout);
  const codes = Object.entries(RULE_OF_CODE).flatMap(([code, owner]) => (owner === rule ? [code] : []));
  for (const code of codes) expect(stdout).toContain(code);
  if (codes[0]) expect(cli(tempFolder(), ['explain', codes[0]]).stdout).toBe(stdout);
});
