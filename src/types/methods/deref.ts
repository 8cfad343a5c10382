// Dereferences a type as rustc's `Autoderef` does, and finds its fields on the way.
import { LimitReached, LIMITS } from '../../base/limits.js';
import { isVisible, privacyOf } from '../../resolve/def-map/bindings.js';
import type { ItemScope } from '../../resolve/def-map/item-scope.js';
import { fold } from '../ir/fold.js';
import { langTrait, stdPathOf } from '../ir/lang-items.js';
import { project, sliceType, type RigidType, type Ty } from '../ir/ty.js';
import { activeFieldsOf, typeOfField } from '../lower/fields.js';
import type { Solver } from '../solve/solver.js';

const POINTERS = new Set(['alloc::boxed::Box', 'alloc::rc::Rc', 'alloc::sync::Arc', 'core::pin::Pin']);

/** Whether a method of what the type points to can take it as `self`. */
export function isSelfPointer({ ctor }: RigidType): boolean {
  return ctor.kind === 'reference' || (ctor.kind === 'adt' && POINTERS.has(stdPathOf(ctor.adt) ?? ''));
}

/** The type with its outermost part known and no projection left in it, if it can be. */
export function structurallyResolve(solver: Solver, written: Ty): RigidType | undefined {
  let isStuck = false;
  const normalise = (part: Ty): Ty | undefined => {
    if (part.kind !== 'projection') return undefined;
    const { type, answer } = solver.normalise(part);
    isStuck ||= answer.kind !== 'yes';
    return type;
  };
  const type = fold(written, normalise);
  return isStuck || type.kind !== 'rigid' || type.ctor.kind === 'unknown' ? undefined : type;
}

/** The next type that a lookup tries. Undefined at the end, and where it is not known. */
function derefTarget(solver: Solver, type: RigidType): RigidType | undefined {
  const { ctor, args } = type;
  if (ctor.kind === 'reference') return structurallyResolve(solver, args[1] as Ty);
  if (ctor.kind === 'array') return sliceType(args[0] as Ty);
  return structurallyResolve(
    solver,
    project({ trait: langTrait(solver.crate.analysis, 'Deref'), args: [type] }, 'Target'),
  );
}

/** The type and each dereference of it, as far as they are known. @throws LimitReached */
export function* autoderef(solver: Solver, receiver: RigidType): Generator<RigidType, undefined> {
  let steps = 0;
  for (let type: RigidType | undefined = receiver; type; type = derefTarget(solver, type)) {
    if (++steps > LIMITS['autoderef steps']) throw new LimitReached('autoderef steps');
    yield type;
  }
}

export function fieldOf(solver: Solver, from: ItemScope, owner: RigidType, name: string): RigidType | undefined {
  const { cfg } = solver;
  for (const type of autoderef(solver, owner)) {
    const { ctor, args } = type;
    const element = ctor.kind === 'tuple' ? args[Number(name)] : undefined;
    if (element) return structurallyResolve(solver, element);
    if (ctor.kind !== 'adt' || ctor.adt.item.form === 'enum' || isSelfPointer(type)) continue;
    const { adt } = ctor;
    // The data lacks std's fields. Of its types that dereference, only tuple structs have a public one.
    if (adt.scope.crate.isStd && /^\d/.test(name)) return undefined;
    const fields = activeFieldsOf(adt);
    const found = /^\d/.test(name)
      ? fields.filter(({ field, when }) => /^\d/.test(field.name) && cfg.build.holds(when))[Number(name)]
      : fields.find(({ field, when }) => field.name === name && cfg.build.holds(when));
    if (found && isVisible(privacyOf(found.field.visibility, adt.scope), from)) {
      return structurallyResolve(solver, typeOfField(cfg, adt, args, found.field));
    }
  }
  return undefined;
}
