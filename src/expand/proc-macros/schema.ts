// The schema of the files in data/macros/, and the model that each gives. docs/macros.md explains the keys.
import * as v from 'valibot';
import type { Facade, MacroKind, MacroModel, PackageModel } from './model.js';

const names = v.array(v.string());
const list = v.optional(names, []);
const keys = v.union([v.literal('*'), names]);
const table = <T extends v.GenericSchema>(
  value: T,
): v.OptionalSchema<v.RecordSchema<v.StringSchema<undefined>, T, undefined>, Record<string, never>> =>
  v.optional(v.record(v.string(), value), {});

const common = {
  names: v.pipe(names, v.nonEmpty()),
  like: v.optional(v.string()),
  writes: v.optional(v.string()),
  samples: list,
};
const helpers = table(keys);

const SCHEMA = v.strictObject({
  package: v.string(),
  facades: table(
    v.strictObject({
      modules: v.optional(names, ['', 'prelude']),
      renames: table(v.string()),
      features: list,
      since: v.optional(v.string()),
    }),
  ),
  crates: table(names),
  'generates-no-impl': table(v.string()),
  templates: table(v.string()),
  shared: table(v.strictObject({ helpers, samples: list })),
  derive: v.optional(v.array(v.strictObject({ ...common, helpers, 'fields-need': v.optional(v.string()) })), []),
  attribute: v.optional(
    v.array(
      v.strictObject({
        ...common,
        helpers,
        args: v.optional(keys, []),
        'keeps-item': v.boolean(),
        'keeps-members': v.optional(v.boolean(), true),
      }),
    ),
    [],
  ),
  'function-like': v.optional(
    v.array(v.strictObject({ ...common, statement: v.optional(v.boolean(), false), pastes: v.optional(v.boolean()) })),
    [],
  ),
  verify: v.strictObject({
    since: v.string(),
    until: v.optional(v.string()),
    also: list,
    features: list,
    'skip-features': list,
    dependencies: v.optional(v.string(), ''),
    named: v.optional(v.string(), ''),
    prelude: v.optional(v.string(), ''),
    stub: v.optional(v.string(), ''),
    files: table(v.string()),
    only: table(v.strictObject({ dependencies: v.optional(v.string(), ''), stub: v.optional(v.string(), '') })),
    'compile-facade': v.optional(v.boolean(), false),
  }),
  checked: v.optional(
    v.strictObject({
      tried: list,
      releases: list,
      except: table(names),
      exports: v.optional(
        v.array(
          v.strictObject({
            facade: v.string(),
            releases: names,
            requires: v.string(),
            modules: table(names),
            'also-items': list,
            forwards: list,
          }),
        ),
        [],
      ),
    }),
    {},
  ),
});

export type ModelFile = v.InferOutput<typeof SCHEMA>;

/** One entry of a file, whichever its kind. */
export interface ModelEntry extends Omit<MacroModel, 'releases' | 'writes'> {
  readonly names: readonly string[];
  /** Undefined until it is drafted. */
  readonly writes: string | undefined;
  readonly samples: readonly string[];
  /** It is called in a function's body. */
  readonly isStatement: boolean;
}

export function parseModelFile(toml: unknown, path: string): ModelFile {
  const result = v.safeParse(SCHEMA, toml);
  if (result.success) return result.output;
  throw new Error(`${path}, at \`${v.getDotPath(result.issues[0]) ?? ''}\`: ${result.issues[0].message}`);
}

export function entriesOf(file: ModelFile): ModelEntry[] {
  const plain = { writes: undefined, helpers: {}, args: [], keepsItem: true, keepsMembers: true, isStatement: false };
  const of = (kind: MacroKind): typeof plain & { kind: MacroKind } => ({ ...plain, kind });
  const entries = [
    ...file.derive.map((entry) => ({ ...of('derive'), ...entry, fieldsNeed: entry['fields-need'] })),
    ...file.attribute.map((entry) => ({
      ...of('attribute'),
      ...entry,
      keepsItem: entry['keeps-item'],
      keepsMembers: entry['keeps-members'],
    })),
    ...file['function-like'].map((entry) => ({ ...of('function-like'), ...entry, isStatement: entry.statement })),
  ];
  return entries.map((entry) => {
    if (entry.like === undefined) return entry;
    const shared = file.shared[entry.like];
    if (!shared) throw new Error(`the models of ${file.package} have no [shared.${entry.like}]`);
    return {
      ...entry,
      helpers: { ...shared.helpers, ...entry.helpers },
      samples: [...shared.samples, ...entry.samples],
    };
  });
}

export function macroModelOf(entry: ModelEntry, releases: readonly string[]): MacroModel {
  const { kind, writes = '@unknown', helpers: owned, args, keepsItem, keepsMembers, pastes, fieldsNeed } = entry;
  return { kind, writes, pastes, fieldsNeed, helpers: owned, args, keepsItem, keepsMembers, releases };
}

/** `renames` is from a macro's name in the facade to its own. */
export function ownNameOf(file: ModelFile, facade: string, exported: string): string {
  const renames = file.facades[facade]?.renames ?? {};
  return (Object.hasOwn(renames, exported) ? renames[exported] : undefined) ?? exported;
}

export function packageModelOf(file: ModelFile): PackageModel {
  const { tried, releases, except, exports } = file.checked;
  const macros = entriesOf(file).flatMap((entry) =>
    entry.names.map((name): [string, MacroModel] => [name, macroModelOf(entry, except[name] ?? releases)]),
  );
  const facades = exports.map((each): Facade => {
    const paths = Object.entries(each.modules).flatMap(([module, exported]) =>
      exported.map((name): [string, string] => [
        module === '' ? name : `${module}::${name}`,
        ownNameOf(file, each.facade, name),
      ]),
    );
    const { facade, releases: own, requires, forwards, 'also-items': alsoItems } = each;
    return { package: facade, releases: own, requires, macros: Object.fromEntries(paths), alsoItems, forwards };
  });
  const { templates, crates, 'generates-no-impl': generatesNoImpl } = file;
  return {
    package: file.package,
    macros: Object.fromEntries(macros),
    templates,
    crates,
    generatesNoImpl,
    tried,
    facades,
  };
}
