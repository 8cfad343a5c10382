// Expands all the samples of a file in one run of rustc. Each is expanded twice, with its macro and without, so that
// what the sample itself holds can be told from what the macro wrote.
import type { ModelEntry, ModelFile } from '../../../src/expand/proc-macros/schema.js';
import { blockOfBody } from '../../../src/syntax/body/blocks.js';
import type { Item } from '../../../src/syntax/item-tree/item-tree.js';
import { itemTreeOfFile, itemTreeOfGroup } from '../../../src/syntax/item-tree/items.js';
import type { Grammar } from '../../../src/syntax/tree-sitter/grammar.js';
import { expandCrate, type Build } from './toolchain.js';

export interface Sample {
  readonly entry: ModelEntry;
  readonly macro: string;
  /** Its position among the entry's samples, from 1. */
  readonly number: number;
  /** With `MACRO` for the macro's path. */
  readonly code: string;
}

export type RealExpansion =
  | { readonly kind: 'expanded'; readonly items: readonly Item[]; readonly without: readonly Item[] }
  /** The release lacks the macro, or the macro gives an error for the sample. */
  | { readonly kind: 'rejected'; readonly message: string }
  /** The macro's output calls another that was not found, so a part of it is missing. */
  | { readonly kind: 'incomplete'; readonly message: string };

export function samplesOf(entry: ModelEntry): Sample[] {
  const marked = (code: string): string => {
    if (/\bMACRO\b/.test(code)) return code;
    if (entry.kind === 'function-like') return `MACRO! { ${code} }`;
    return `${entry.kind === 'derive' ? '#[derive(MACRO)]' : '#[MACRO]'} ${code}`;
  };
  return entry.names.flatMap((macro) =>
    entry.samples.map((code, at) => ({ entry, macro, number: at + 1, code: marked(code) })),
  );
}

function withoutMacro({ entry, code }: Sample): string {
  if (entry.kind === 'derive') return code.replace(/\bMACRO\b,?/, '');
  return code.replace(/\bMACRO\b/, entry.kind === 'attribute' ? 'clippy::nothing' : 'nothing');
}

export function expandSamples(
  grammar: Grammar,
  file: ModelFile,
  build: Build,
  samples: readonly Sample[],
): RealExpansion[] {
  const [crate] = Object.keys(build.externs);
  const pathOf = ({ macro }: Sample): string => `::${crate ?? ''}::${macro}`;
  const pieces = samples.flatMap((sample, at) => {
    const module = (name: string, code: string): string =>
      `mod ${name}${at} { ${file.verify.prelude} ${sample.entry.isStatement ? `fn body() { ${code} }` : code}\n}`;
    return [module('with', sample.code.replace(/\bMACRO\b/, pathOf(sample))), module('without', withoutMacro(sample))];
  });
  const { text, errors } = expandCrate(
    file,
    build,
    ['macro_rules! nothing { ($($t:tt)*) => {} }', ...pieces].join('\n'),
  );
  const modules = new Map(
    itemTreeOfFile(grammar, { path: 'expanded.rs', text }).items.flatMap((item) =>
      item.kind === 'module' && item.body ? [[item.name, item.body]] : [],
    ),
  );
  let line = 1;
  const lines = pieces.map((piece) => [line + 1, (line += piece.split('\n').length)] as const);
  return samples.map((sample, at): RealExpansion => {
    const [first = 0, last = 0] = lines[2 * at] ?? [];
    const own = errors.filter(({ places }) => places.some((place) => place.line >= first && place.line <= last));
    const isMissing = ({ code, message }: (typeof own)[number]): boolean =>
      code === 'E0433' || /^cannot (?:find (?:derive macro|macro|attribute)|determine resolution)/.test(message);
    const isAbsent = ({ message }: (typeof own)[number]): boolean =>
      message.includes(`\`${sample.macro}\` in \`${crate ?? ''}\``);
    // An entry lists the helpers of all its derives in all their releases.
    const helpers = sample.entry.kind === 'derive' ? Object.keys(sample.entry.helpers) : [];
    const lacksHelper = ({ message }: (typeof own)[number]): boolean =>
      helpers.some((name) => message.startsWith(`cannot find attribute \`${name}\``));
    const rejection = own.find((error) => !isMissing(error) || isAbsent(error) || lacksHelper(error));
    if (rejection) return { kind: 'rejected', message: rejection.message };
    const [items, without] = ['with', 'without'].map((name) => {
      const body = modules.get(`${name}${at}`);
      const found = body && itemTreeOfGroup(grammar, body).items;
      const wrapper = sample.entry.isStatement ? found?.at(-1) : undefined;
      return wrapper?.kind === 'function' && wrapper.body ? blockOfBody(grammar, wrapper.body).items : found;
    });
    if (items && without && own.length === 0) return { kind: 'expanded', items, without };
    return { kind: 'incomplete', message: (own[0] ?? errors[0])?.message ?? 'rustc printed no expansion' };
  });
}
