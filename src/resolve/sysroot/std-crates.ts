import { cached } from '../../base/collections.js';
import { ALWAYS } from '../../cfg/condition.js';
import { outlineOfFile } from '../../syntax/item-tree/items.js';
import type { Outline } from '../../syntax/item-tree/item-tree.js';
import { collectItems, declare } from '../collect/collect.js';
import type { Context, Declared, Definition } from '../def-map/model.js';
import type { Program } from '../def-map/analysis.js';
import { resolveWords } from '../paths/paths.js';
import type { Scope } from '../def-map/item-scope.js';

export const STD_NAMES = ['core', 'alloc', 'std'] as const;

export type StdName = (typeof STD_NAMES)[number];

const outlines = new Map<string, Outline>();
const implBuckets = new WeakMap<Program, Map<string, readonly Declared<'impl'>[]>>();

function parse(program: Program, text: string): Outline {
  return cached(outlines, text, () => outlineOfFile(program.grammar, { path: '', text, outside: 'std' }));
}

function contextOf(scope: Scope): Context {
  const { when } = scope;
  return { scope, when, moduleFolder: '', pathFolder: '', files: [], owner: undefined, run: undefined, macroDepth: 0 };
}

export function readStdModule(scope: Scope): void {
  const { program } = scope.crate;
  const text = program.stdData().modules[scope.path().join('::')];
  collectItems(parse(program, text ?? '').items, contextOf(scope), undefined);
}

/** The type or trait at a path such as `core::marker::Sized`. */
export function stdItem(program: Program, path: string): Definition | undefined {
  const [crate, ...words] = path.split('::');
  const name = STD_NAMES.find((candidate) => candidate === crate);
  return name && resolveWords(program.std(name).root, words, 'type')[0]?.target;
}

/** The keys of `StdData.impls[trait]`. */
export function stdImplKeys(program: Program, trait: string): string[] {
  return Object.keys(program.stdData().impls[trait] ?? {});
}

export function stdImpls(program: Program, trait: string, selfKey: string): readonly Declared<'impl'>[] {
  const buckets = cached(implBuckets, program, () => new Map<string, readonly Declared<'impl'>[]>());
  return cached(buckets, `${trait} ${selfKey}`, () =>
    parse(program, program.stdData().impls[trait]?.[selfKey] ?? '').items.flatMap((item, index) => {
      const home = STD_NAMES.find((name) => item.attributes.some((attribute) => attribute.name === `in_${name}`));
      const context = { ...contextOf(program.std(home ?? 'core').root), when: ALWAYS };
      const declared = declare(item, context, undefined, index);
      return declared?.kind === 'impl' ? [declared] : [];
    }),
  );
}
