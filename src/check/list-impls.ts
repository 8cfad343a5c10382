// The `impls` command's query.
import { withinLimits } from '../base/limits.js';
import { conditionString } from '../cargo/builds/builds.js';
import { NEVER } from '../cfg/condition.js';
import { membersOf } from '../resolve/collect/members.js';
import { fullPathOf } from '../resolve/def-map/bindings.js';
import { originOf } from '../resolve/def-map/model.js';
import { presumably } from '../resolve/def-map/readings.js';
import { peelFundamental } from '../types/coherence/locality.js';
import { showImpl } from '../types/display/impls.js';
import { Printer, showType } from '../types/display/types.js';
import { ownImpls } from '../types/impl-index/own-impls.js';
import { selfOf } from '../types/ir/ty.js';
import type { Impl } from '../types/lower/impls.js';
import { compareLocations, placeOfMark } from './locations.js';
import type { IndexedImpl } from './findings/report.js';
import type { ImplQuery, TreeRequest } from './request.js';
import { openTree } from './trees/open-trees.js';
import type { Unit } from './trees/tree.js';

/** The index: who implements what, where, and in which builds. */
export function listImpls(request: TreeRequest, query: ImplQuery): IndexedImpl[] {
  const tree = openTree(request);
  const total = tree.units().filter(({ isChecked }) => isChecked).length;
  let done = 0;
  const rows = tree.workspaces.flatMap((workspace) => {
    tree.release();
    return tree.unitsIn(workspace).flatMap((unit) => {
      if (!unit.isChecked) return [];
      request.onProgress?.(done++, total, unit.target.package.name);
      return withinLimits(
        () => ownImpls(unit.crate).flatMap((impl) => (matches(impl, query) ? rowsOf(unit, impl) : [])),
        () => [],
      );
    });
  });
  return rows.sort(compareLocations);
}

function methodsOf({ declared, trait }: Impl): string[] {
  const members = [declared, ...(trait?.kind === 'trait' ? [trait] : [])].flatMap((owner) => membersOf(owner).all);
  return [...new Set(members.flatMap(({ kind, item }) => (kind === 'function' ? item.name : [])))];
}

/** A path of std is matched by its ends alone, since people write it through re-exports. */
function isNamed(path: string, wanted: string): boolean {
  const words = wanted.replace(/^(?:::)?(?:std|core|alloc|crate)::/, '').split('::');
  const parts = path.split('::');
  const isStd = /^(?:std|core|alloc)::/.test(path);
  return isStd
    ? parts.at(-1) === words.at(-1) && words.every((word) => parts.includes(word))
    : parts.slice(-words.length).join('::') === words.join('::');
}

function matches(impl: Impl, { trait, type, method }: ImplQuery): boolean {
  if (trait !== undefined && !(impl.trait && isNamed(fullPathOf(impl.trait), trait))) return false;
  if (method !== undefined && !methodsOf(impl).includes(method)) return false;
  if (type === undefined) return true;
  const squeezed = (text: string): string => text.replaceAll(' ', '');
  return [selfOf(impl), peelFundamental(selfOf(impl))].some((self) => {
    const path = new Printer(fullPathOf).type(self).replace(/^dyn |<.*/g, '');
    return isNamed(path, type) || squeezed(showType(self)) === squeezed(type);
  });
}

function rowsOf({ target, label, builds }: Unit, impl: Impl): IndexedImpl[] {
  const place = placeOfMark(impl.declared.item);
  const when = presumably(impl.when);
  if (!place || builds.of(when) === NEVER) return [];
  return [
    {
      crate: target.package.name,
      target: label,
      trait: impl.trait ? fullPathOf(impl.trait) : null,
      type: showType(selfOf(impl)),
      header: showImpl(impl),
      origin: originOf(impl.declared),
      file: place.file,
      line: place.line,
      condition: conditionString(when, target.package),
      methods: methodsOf(impl),
    },
  ];
}
