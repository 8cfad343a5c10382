// Tells the inherent methods that a change adds from those that the base had.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import type { View } from '../../resolve/crates/contents.js';
import { likelyFilesOf, textOf } from '../../resolve/crates/texts.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { indexOf } from '../../types/impl-index/impl-index.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { methodsNamed, methodsOf } from '../../types/methods/assoc-items.js';
import { implIdentity } from '../identity.js';

export interface InherentMethod {
  readonly impl: Impl;
  readonly method: Declared<'function'>;
}

const EDITED_NAMES = new Query<Crate, ReadonlySet<string>>();

/** The names after `fn` in the files of head that differ from the base's. It parses neither tree. */
export function editedFunctionNames(head: Crate, base: Crate): ReadonlySet<string> {
  return head.caches.get(EDITED_NAMES, head, () => {
    const [after, before] = [head.target, base.target];
    const paths = after ? likelyFilesOf(after) : [];
    return new Set(
      paths.flatMap((path) => {
        const [text = '', old = ''] = [after, before].map((target) => target && textOf(target.package.files, path));
        return text === old ? [] : Array.from(text.matchAll(/\bfn\s+(?:r#)?([^\s(<]+)/g), (match) => match[1] ?? '');
      }),
    );
  });
}

/** The inherent methods in the files of `head` that differ from the base's. */
export function methodsInEditedFiles(head: Crate, base: Crate, view: View): InherentMethod[] {
  const edited = new Map<string, boolean>();
  const isEdited = ({ item: { span } }: Declared): boolean => {
    const { path, text, outside } = span.first.source;
    return (
      outside === undefined &&
      cached(edited, path, () => !base.target || textOf(base.target.package.files, path) !== text)
    );
  };
  return indexOf(head, view)
    .of(undefined)
    .all.filter(
      ({ declared }) =>
        isEdited(declared) ||
        (!!declared.context.owner && declared.context.owner.kind === 'macro-call' && isEdited(declared.context.owner)),
    )
    .flatMap((impl) =>
      [...methodsOf(impl.declared).values()]
        .flat()
        .flatMap((method) => (method.kind === 'function' ? { impl, method } : [])),
    );
}

function typeName(impl: Impl): string {
  const ctor = constructorOf(selfOf(impl));
  return ctor?.kind === 'adt' ? ctor.adt.item.name : implIdentity(impl);
}

/** Whether the base has the method on a type of this name. One that has only now become public is new to others. */
export function existedIn(base: Crate, view: View, { impl, method }: InherentMethod): boolean {
  const isAsVisible = ({ item }: Declared): boolean => view === 'own' || item.visibility === 'public';
  return indexOf(base, view)
    .of(undefined)
    .all.some(
      (old) => methodsNamed(old.declared, method.item.name).some(isAsVisible) && typeName(old) === typeName(impl),
    );
}
