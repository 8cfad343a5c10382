// The parts of a model's file that the command writes: a first draft, and the `[checked]` tables at its end.
import { groupBy } from '../../src/base/collections.js';
import type { ModelFile } from '../../src/expand/proc-macros/schema.js';
import type { Survey } from './survey.js';

const MARKER = '# The rest is written by `npm run macros`.';

const FIRST_SAMPLES: Readonly<Record<string, readonly string[]>> = {
  derive: [
    'pub struct Sample { a: u8, b: String }',
    'pub struct Sample<T: Copy>(Vec<T>);',
    '#[repr(u8)] pub enum Sample { One = 1, Two = 2 }',
  ],
  attribute: ['pub struct Sample { a: u8 }', 'impl Sample { pub fn get(&self) {} }', 'pub fn sample() {}'],
  'function-like': ['Sample'],
};

function list(values: readonly string[]): string {
  const quoted = values.map((value) => JSON.stringify(value));
  const lines = quoted.join(', ').match(/\S.{0,114}(?:,(?= ")|$)/g) ?? [];
  return lines.length > 1 ? `[\n${lines.map((line) => `  ${line}`).join('\n')}\n]` : `[${quoted.join(', ')}]`;
}

export function firstDraft(
  packageName: string,
  facades: readonly string[],
  since: string,
  macros: readonly { kind: string; name: string; helpers: readonly string[] }[],
): string {
  const entries = macros.map(({ kind, name, helpers }) =>
    [
      `[[${kind}]]`,
      `names = ["${name}"]`,
      ...(kind === 'attribute' ? ['keeps-item = true'] : []),
      ...helpers.map((helper) => `helpers.${helper} = []`),
      `samples = [\n${(FIRST_SAMPLES[kind] ?? []).map((code) => `  '${code}',\n`).join('')}]`,
    ].join('\n'),
  );
  const tables = facades.map((facade) => `[facades.${facade}]\nfeatures = ["derive", "macros"]`);
  return `${[`package = "${packageName}"`, ...tables, `[verify]\nsince = "${since}"`, ...entries].join('\n\n')}\n`;
}

export function withTemplate(text: string, firstName: string, template: string): string {
  const names = new RegExp(`^names = \\[\\s*"${firstName}"[^\\]]*\\]\\n`, 'm');
  return text.replace(names, (line) => `${line}writes = '''\n${template}\n'''\n`);
}

/** The releases that most macros share are written once. */
export function checkedReleases(survey: Survey): ModelFile['checked'] {
  const held = survey.entries.flatMap(({ names }) =>
    names.map((name) => [name, survey.releasesHolding(name)] as const),
  );
  const groups = [...groupBy(held, ([, releases]) => releases.join()).values()].sort((a, b) => b.length - a.length);
  const releases = groups[0]?.[0]?.[1] ?? [];
  return {
    tried: survey.tried.map(({ version }) => version),
    releases,
    except: Object.fromEntries(groups.slice(1).flat()),
    exports: [],
  };
}

export function withChecked(text: string, { tried, releases, except, exports }: ModelFile['checked']): string {
  const unlessEmpty = (key: string, values: readonly string[]): string[] =>
    values.length > 0 ? [`${key} = ${list(values)}`] : [];
  const tables = [
    [
      `${MARKER}\n[checked]`,
      `tried = ${list(tried)}`,
      `releases = ${list(releases)}`,
      ...Object.entries(except).map(([macro, own]) => `except.${macro} = ${list(own)}`),
    ],
    ...exports.map((each) => [
      '[[checked.exports]]',
      `facade = "${each.facade}"`,
      `releases = ${list(each.releases)}`,
      `requires = "${each.requires}"`,
      ...Object.entries(each.modules).map(([module, names]) => `modules."${module}" = ${list(names)}`),
      ...unlessEmpty('also-items', each['also-items']),
      ...unlessEmpty('forwards', each.forwards),
    ]),
  ];
  return `${[text.split(MARKER)[0]?.trimEnd(), ...tables.map((lines) => lines.join('\n'))].join('\n\n')}\n`;
}
