// The `macros` setting, in which a project describes procedural macros that have no model.
import type { DescribedMacro } from '../model.js';
import { asTable } from './toml.js';

const KEYS = ['implements', 'declares', 'keeps-item'];
const MACRO_PATH = /^[A-Za-z_][\w-]*(?:::[A-Za-z_]\w*)+$/;
const NAME = String.raw`(?:[A-Za-z_]\w*(?:\{\}\w*)?|\{\}\w*)`;
const DECLARED_NAME = new RegExp(`^(?!\\{\\}$)${NAME}$`);
const TRAIT_PATH = new RegExp(String.raw`^(?:::)?${NAME}(?:::${NAME})*(?:<(?:[\w :<>,&'()[\];]|\{\})+>)?$`);

function isBalanced(text: string): boolean {
  const brackets = text.replace(/[^<>()[\]]/g, '');
  const fewer = brackets.replace(/<>|\(\)|\[\]/g, '');
  return fewer === '' || (fewer !== brackets && isBalanced(fewer));
}

function shown(value: unknown): string {
  return typeof value === 'bigint' ? String(value) : JSON.stringify(value);
}

function listProblem(value: unknown, key: string, what: string, shape: RegExp): string | undefined {
  if (!Array.isArray(value)) return `\`${key}\` must be a list of ${what}, not ${shown(value)}`;
  const isValid = (text: unknown): boolean => typeof text === 'string' && shape.test(text) && isBalanced(text);
  const stray = value.findIndex((text) => !isValid(text));
  if (stray >= 0) return `\`${key}\` must be a list of ${what}, but has ${shown(value[stray])}`;
  const repeated: unknown = value.find((text, at) => value.indexOf(text) !== at);
  return repeated === undefined ? undefined : `\`${key}\` has ${shown(repeated)} twice`;
}

type UnknownName = (what: string, name: string, valid: readonly string[]) => string;

function describedMacro(path: string, entry: unknown, unknownName: UnknownName): DescribedMacro | string {
  if (!MACRO_PATH.test(path)) return 'expected the macro with its crate, such as "shop_derive::Record"';
  const table = asTable(entry);
  if (!table) return `expected a table, such as { implements = ["shop_core::Record"] }, not ${shown(entry)}`;
  const stray = Object.keys(table).find((key) => !KEYS.includes(key));
  if (stray !== undefined) return unknownName('key', stray, KEYS);
  const { implements: traits = [], declares = [], 'keeps-item': keepsItem = false } = table;
  if (typeof keepsItem !== 'boolean') return `\`keeps-item\` must be true or false, not ${shown(keepsItem)}`;
  return (
    listProblem(traits, 'implements', 'paths of traits', TRAIT_PATH) ??
    listProblem(declares, 'declares', 'names such as "Column" and "{}Builder"', DECLARED_NAME) ?? {
      implements: traits as string[],
      declares: declares as string[],
      keepsItem,
    }
  );
}

/** The entries by path, with `_` for any `-` in the crate's name, or else what is wrong with one. */
export function describedMacros(setting: unknown, unknownName: UnknownName): Map<string, DescribedMacro> | string {
  const table = asTable(setting);
  if (!table) return `expected a table of macros, not ${shown(setting)}`;
  const macros = new Map<string, DescribedMacro>();
  for (const [path, entry] of Object.entries(table)) {
    const described = describedMacro(path, entry, unknownName);
    if (typeof described === 'string') return `${shown(path)}: ${described}`;
    macros.set(path.replaceAll('-', '_'), described);
  }
  return macros;
}

export function linesOfMacros(macros: ReadonlyMap<string, DescribedMacro> | undefined): string[] {
  return [...(macros ?? [])].map(([path, { implements: traits, declares, keepsItem }]) => {
    const stated = [
      ...(traits.length > 0 ? [`implements = ${shown(traits)}`] : []),
      ...(declares.length > 0 ? [`declares = ${shown(declares)}`] : []),
      ...(keepsItem ? ['keeps-item = true'] : []),
    ];
    return `macros.${shown(path)} = { ${stated.join(', ')} }`;
  });
}
