import { cached } from '../../base/collections.js';
import { ALWAYS } from '../../cfg/condition.js';
import type { ItemTree } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOfFile } from '../../syntax/item-tree/items.js';
import { collectItems, declare } from '../collect/collect.js';
import type { Analysis } from '../def-map/analysis.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { ItemContext, Declared, Res } from '../def-map/model.js';
import { resolveWords } from '../paths/paths.js';

export const STD_NAMES = ['core', 'alloc', 'std'] as const;

export type StdName = (typeof STD_NAMES)[number];

const itemTrees = new Map<string, ItemTree>();
const implBuckets = new WeakMap<Analysis, Map<string, readonly Declared<'impl'>[]>>();

function parse(analysis: Analysis, text: string): ItemTree {
  return cached(itemTrees, text, () => itemTreeOfFile(analysis.grammar, { path: '', text, outside: 'std' }));
}

function contextOf(scope: ItemScope): ItemContext {
  const { when } = scope;
  return { scope, when, moduleFolder: '', pathFolder: '', files: [], owner: undefined, run: undefined, macroDepth: 0 };
}

export function readStdModule(scope: ItemScope): void {
  const { analysis } = scope.crate;
  const text = analysis.stdData().modules[scope.path().join('::')];
  collectItems(parse(analysis, text ?? '').items, contextOf(scope), undefined);
}

/** The type or trait at a path such as `core::marker::Sized`. */
export function stdItem(analysis: Analysis, path: string): Res | undefined {
  const [crate, ...words] = path.split('::');
  const name = STD_NAMES.find((candidate) => candidate === crate);
  return name && resolveWords(analysis.std(name).root, words, 'type')[0]?.target;
}

/** The keys of `StdData.impls[trait]`. */
export function stdImplKeys(analysis: Analysis, trait: string): string[] {
  return Object.keys(analysis.stdData().impls[trait] ?? {});
}

export function stdImpls(analysis: Analysis, trait: string, selfKey: string): readonly Declared<'impl'>[] {
  const buckets = cached(implBuckets, analysis, () => new Map<string, readonly Declared<'impl'>[]>());
  return cached(buckets, `${trait} ${selfKey}`, () =>
    parse(analysis, analysis.stdData().impls[trait]?.[selfKey] ?? '').items.flatMap((item, index) => {
      const home = STD_NAMES.find((name) => item.attributes.some((attribute) => attribute.name === `in_${name}`));
      const context = { ...contextOf(analysis.std(home ?? 'core').root), when: ALWAYS };
      const declared = declare(item, context, undefined, index);
      return declared?.kind === 'impl' ? [declared] : [];
    }),
  );
}
