import type { StdData } from '../../../src/resolve/sysroot/std-data.js';
import { loadRustParser } from '../../support/rust-parser.js';
import { absolutePaths } from './library.js';

/** Facts that come from notations which rustdoc does not promise to keep. If one goes missing, so have its like. */
const LANDMARKS: readonly (readonly [what: string, pattern: RegExp])[] = [
  ['a stable item', /^#\[fields_hidden\] pub enum Option</m],
  ['an unstable item', /#\[unstable\] pub /],
  ['a fundamental type', /#\[fundamental\] .*struct Box</],
  ['a marker trait', /#\[marker\]/],
  ['a coinductive trait', /#\[coinductive\]/],
  ['an unsized tail', /struct Path\(\[u8\]\);/],
  ['a method that `alloc` adds to slices', /pub fn to_vec\(&self\);/],
  ['a derive', /pub macro Debug;/],
  ['a primitive re-export', /pub use u8;/],
  ['a conditional alias', /#\[cfg\(.*\)\] pub type c_char = u8;/],
  ['a documented platform module', /#\[cfg\(windows\)\] pub mod windows;/],
  ['an undocumented platform module', /#\[cfg\(target_os = "macos"\)\] pub mod macos;/],
];

/** Everything that is wrong with the data; empty if it is fit to write. */
export async function problemsIn(data: StdData): Promise<string[]> {
  const pieces = new Map(Object.entries(data.modules));
  for (const [trait, buckets] of Object.entries(data.impls)) {
    for (const [bucket, text] of Object.entries(buckets)) pieces.set(`${trait} for ${bucket}`, text);
  }
  const everything = [...pieces.values()].join('\n');
  const keys = Object.entries(data.impls).flatMap(([trait, buckets]) => [trait, ...Object.keys(buckets)]);
  const paths = new Set([
    ...absolutePaths(everything),
    ...[...keys, ...Object.keys(data.modules)].filter((key) => key.includes('::')),
  ]);
  return [
    ...[...paths].filter((path) => !isDefined(data, path)).map((path) => `::${path} is not defined`),
    ...LANDMARKS.filter(([, pattern]) => !pattern.test(everything)).map(([what]) => `${what} is missing`),
    ...(await syntaxErrors(pieces)),
  ];
}

function isDefined(data: StdData, path: string): boolean {
  const [, module = '', name] = /^(.*)::(\w+)$/.exec(path) ?? [];
  if (name === undefined) return path in data.modules;
  const declaration = new RegExp(
    `^(#\\[.*?\\] )*(pub )?(unsafe )?(auto )?(mod|struct|enum|trait|type) ${name}\\b`,
    'm',
  );
  return declaration.test(data.modules[module] ?? '');
}

async function syntaxErrors(pieces: ReadonlyMap<string, string>): Promise<string[]> {
  const parser = await loadRustParser();
  const parses = (text: string): boolean => {
    // The grammar has neither of these two nightly forms.
    const tree = parser.parse(text.replace(/pub macro \S+;/g, '').replaceAll('auto trait', 'trait'));
    const isValid = tree?.rootNode.hasError === false;
    tree?.delete();
    return isValid;
  };
  return [...pieces].flatMap(([key, text]) =>
    text.split('\n').flatMap((line) => (parses(line) ? [] : [`${key} does not parse: ${line}`])),
  );
}
