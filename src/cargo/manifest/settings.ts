// Reads and validates `[….metadata.rust-coherence]`. docs/settings.md explains the keys.
import { closest } from 'fastest-levenshtein';
import picomatch from 'picomatch';
import * as v from 'valibot';
import { once } from '../../base/collections.js';
import { InputError } from '../../base/errors.js';
import { allTriples } from '../../cfg/platforms.js';
import type { Settings } from '../model.js';
import { describedMacros, linesOfMacros } from './macros-setting.js';
import type { Manifest } from './manifest.js';
import { asTable, at, pathFrom, type Table } from './toml.js';

export function unknownName(what: string, name: string, valid: readonly string[]): string {
  const nearest = valid.length > 0 ? `the nearest valid one is \`${closest(name, valid)}\`` : 'remove it';
  return `unknown ${what} \`${name.replace(/\s+/g, ' ')}\`; ${nearest}`;
}

function oneOf<const T extends readonly string[]>(what: string, valid: T): v.GenericSchema<T[number]> {
  return v.picklist(valid, (issue) =>
    typeof issue.input === 'string' ? unknownName(what, issue.input, valid) : expected(`the name of a ${what}`)(issue),
  );
}

function expected(what: string): (issue: v.BaseIssue<unknown>) => string {
  return (issue) => `expected ${what}, not ${issue.received.replace(/\s+/g, ' ')}`;
}

/** Looks at the keys itself, since valibot passes over those such as `constructor`. */
function tableOf(what: string, keys: readonly string[]): v.GenericSchema<Table> {
  const strayKey = (table: Table): string | undefined => Object.keys(table).find((key) => !keys.includes(key));
  return v.pipe(
    v.custom<Table>((input) => asTable(input) !== undefined, expected(`a table of ${what}s`)),
    v.check(
      (table) => strayKey(table) === undefined,
      (issue) => unknownName(what, strayKey(issue.input) ?? '', keys),
    ),
  );
}

const featureList = v.array(v.string());
const entries = {
  targets: v.optional(
    v.pipe(
      v.array(
        v.lazy(() => oneOf('target', allTriples())),
        expected('a list of target triples'),
      ),
      v.nonEmpty('an empty list would check nothing; name a target or remove the setting'),
    ),
  ),
  'exclusive-features': v.optional(
    v.union(
      [
        v.array(featureList),
        v.pipe(
          featureList,
          v.transform((group) => [group]),
        ),
      ],
      expected('lists of feature names, such as [["a", "b"]]'),
    ),
  ),
  ignore: v.optional(
    v.array(v.pipe(v.string(expected('a glob')), v.nonEmpty(expected('a glob'))), expected('a list of globs')),
  ),
  macros: v.optional(
    v.pipe(
      v.unknown(),
      v.rawTransform(({ dataset, addIssue, NEVER }) => {
        const macros = describedMacros(dataset.value, unknownName);
        if (typeof macros !== 'string') return macros;
        addIssue({ message: macros });
        return NEVER;
      }),
    ),
  ),
};

export const SETTING_KEYS: readonly string[] = ['rules', ...Object.keys(entries)];

/** The rules are a later stage, so their names are passed in. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- the type of the settings is inferred from it
export function settingsSchema(ruleNames: readonly string[]) {
  const levels = v.record(v.string(), oneOf('level', ['error', 'warning', 'off']));
  const rules = v.optional(v.pipe(tableOf('rule', ruleNames), levels));
  return v.pipe(tableOf('setting', SETTING_KEYS), v.object({ rules, ...entries }));
}

export const DEFAULT_SETTINGS: Settings = {
  rules: {},
  targets: undefined,
  configuredTargets: [],
  exclusiveFeatures: [],
  ignores: () => false,
  macros: new Map(),
  written: [],
};

function ignoreTest(folder: string, globs: readonly string[]): (path: string) => boolean {
  const matcher = once(() => {
    const literalFolder = folder.replace(/[^\w/.-]/g, (character) => `\0${character}`);
    // A glob that matches a folder covers what is in it.
    const patterns = globs.map((glob) => pathFrom(literalFolder, glob.replace(/^\//, '')).replaceAll('\0', '\\'));
    return picomatch(
      patterns.flatMap((pattern) => (pattern === '' ? ['**'] : [pattern, `${pattern}/**`])),
      { dot: true, nonegate: true },
    );
  });
  return (path) => matcher()(path);
}

function linesOf(stated: v.InferOutput<ReturnType<typeof settingsSchema>>): string[] {
  const list = (values: readonly string[]): string => `[${values.map((value) => JSON.stringify(value)).join(', ')}]`;
  return [
    ...Object.entries(stated.rules ?? {}).map(([rule, level]) => `rules.${rule} = "${level}"`),
    ...(stated.targets ? [`targets = ${list(stated.targets)}`] : []),
    ...(stated['exclusive-features'] ?? []).map((group) => `exclusive-features = [${list(group)}]`),
    ...(stated.ignore ?? []).map((glob) => `ignore = ${list([glob])}`),
    ...linesOfMacros(stated.macros),
  ];
}

/**
 * Lays the settings in one section of a manifest over `inherited`: rule by rule, macro by macro, and other keys whole.
 * @throws InputError
 */
export function readSettings(
  manifest: Manifest,
  section: 'workspace' | 'package',
  inherited: Settings,
  ruleNames: readonly string[],
  knownFeatures: () => readonly string[] | undefined,
): Settings {
  const table = at(manifest[section], 'metadata', 'rust-coherence');
  if (table === undefined) return inherited;
  const fail = (key: unknown, problem: string): never => {
    const place = typeof key === 'string' && SETTING_KEYS.includes(key) ? `\`${key}\` of ` : '';
    throw new InputError(`${manifest.path}, in ${place}[${section}.metadata.rust-coherence]: ${problem}`);
  };
  const result = v.safeParse(settingsSchema(ruleNames), table, { abortEarly: true });
  if (!result.success) return fail(result.issues[0].path?.[0].key, result.issues[0].message);
  const stated = result.output;
  const groups = stated['exclusive-features'];
  const known = groups && knownFeatures();
  const stray = known && groups.flat().find((feature) => !known.includes(feature));
  if (known && stray !== undefined) fail('exclusive-features', unknownName('feature', stray, known));
  return {
    rules: { ...inherited.rules, ...stated.rules },
    targets: stated.targets ?? inherited.targets,
    configuredTargets: inherited.configuredTargets,
    exclusiveFeatures: groups ?? inherited.exclusiveFeatures,
    ignores: stated.ignore ? ignoreTest(manifest.folder, stated.ignore) : inherited.ignores,
    macros: stated.macros ? new Map([...inherited.macros, ...stated.macros]) : inherited.macros,
    written: [...inherited.written, ...linesOf(stated).map((text) => ({ file: manifest.path, text }))],
  };
}
