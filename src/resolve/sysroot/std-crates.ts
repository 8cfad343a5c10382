// The standard library, read from generated declarations by the same parser as any other crate.
import { Query } from '../../base/caches.js';
import type { ItemTree } from '../../syntax/item-tree/item-tree.js';
import type { Analysis } from '../analysis.js';
import { collectItems } from '../collect/collect.js';
import { declare } from '../collect/declare.js';
import { rootContext } from '../collect/modules.js';
import type { ItemScope } from '../def-map/item-scope.js';
import type { Declared, Res } from '../def-map/model.js';
import { resolveWords } from '../paths/paths.js';
import { STD_NAMES } from './std-data.js';

const IMPLS = new Query<string, readonly Declared<'impl'>[]>();

function parse({ sources }: Analysis, text: string): ItemTree {
  return sources.readStd(text);
}

export function readStdModule(scope: ItemScope): void {
  const { analysis } = scope.crate;
  const text = analysis.stdData().modules[scope.path().join('::')];
  collectItems(parse(analysis, text ?? '').items, rootContext(scope, scope.when), undefined);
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
  return analysis.caches.get(IMPLS, `${trait} ${selfKey}`, () =>
    parse(analysis, analysis.stdData().impls[trait]?.[selfKey] ?? '').items.flatMap((item, index) => {
      const home = STD_NAMES.find((name) => item.attributes.some((attribute) => attribute.name === `in_${name}`));
      const context = rootContext(analysis.std(home ?? 'core').root);
      const declared = declare(item, context, undefined, index);
      return declared?.kind === 'impl' ? [declared] : [];
    }),
  );
}
