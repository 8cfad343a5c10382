// The impls that the language supplies and std's source does not write: `Sized`, tuples, function pointers, auto traits.
import { isModelled } from '../../expand/proc-macros/marks.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { inputsOf } from '../coherence/locality.js';
import { unknownImplsOf } from '../impl-index/generated-impls.js';
import { foldAll } from '../ir/fold.js';
import { hasHiddenFields, langTrait, stdPathOf } from '../ir/lang-items.js';
import { equalsGoal, implementsGoal, tupleType, type Predicate, type RigidType, type Ty } from '../ir/ty.js';
import type { CfgContext } from '../lower/conditional.js';
import { fieldTypes, tailType } from '../lower/fields.js';
import type { Unifier } from './unify.js';

/** An impl that the language supplies. */
export interface BuiltIn {
  readonly needs: readonly Predicate[];
  /** The value of its associated type. */
  readonly output?: Ty;
  /** Why it is not known whether the impl exists. */
  readonly doubt?: string;
  /** It rests on private fields of the standard library, which are all foreign. */
  readonly hasHiddenFields?: boolean;
}

export interface BuiltInQuery {
  readonly trait: Declared<'trait'>;
  readonly self: RigidType;
  readonly args: readonly Ty[];
  readonly cfg: CfgContext;
  readonly unifier: Unifier;
}

const ALWAYS_HOLDS: BuiltIn = { needs: [] };

function forEach(trait: Declared<'trait'>, types: readonly Ty[]): BuiltIn {
  return { needs: types.map((type) => implementsGoal(trait, [type])) };
}

function sized({ trait, self: { ctor, args }, cfg }: BuiltInQuery): BuiltIn | undefined {
  if (ctor.kind === 'slice' || ctor.kind === 'dyn' || ctor.kind === 'placeholder') return undefined;
  if (ctor.kind === 'primitive' && ctor.name === 'str') return undefined;
  const tail = ctor.kind === 'adt' ? tailType(cfg, ctor.adt, args) : ctor.kind === 'tuple' ? args.at(-1) : undefined;
  return forEach(trait, tail ? [tail] : []);
}

function copied({ trait, self: { ctor, args } }: BuiltInQuery): BuiltIn | undefined {
  return ctor.kind === 'tuple' ? forEach(trait, args) : ctor.kind === 'function' ? ALWAYS_HOLDS : undefined;
}

function called({ trait, self, args, unifier }: BuiltInQuery): BuiltIn | undefined {
  if (self.ctor.kind !== 'function' || self.ctor.isUnsafe || self.ctor.abi !== 'Rust' || self.ctor.isVariadic)
    return undefined;
  const inputs = foldAll(self.args, unifier.openBinder(self.binder, 'for some'));
  const output = inputs.pop() as Ty;
  const isSized = implementsGoal(langTrait(trait.scope.crate.analysis, 'Sized'), [output]);
  return { needs: [equalsGoal(args[1] as Ty, tupleType(inputs)), isSized], output };
}

function notModelled({ trait }: BuiltInQuery): BuiltIn {
  return { needs: [], doubt: `the compiler itself implements \`${trait.item.name}\`` };
}

function calledAsync(query: BuiltInQuery): BuiltIn | undefined {
  return query.self.ctor.kind === 'function' ? notModelled(query) : undefined;
}

const RULES: Readonly<Record<string, (query: BuiltInQuery) => BuiltIn | undefined>> = {
  'core::marker::Sized': sized,
  'core::marker::MetaSized': () => ALWAYS_HOLDS,
  'core::marker::PointeeSized': () => ALWAYS_HOLDS,
  'core::marker::Copy': copied,
  'core::clone::Clone': copied,
  'core::marker::Tuple': ({ self }) => (self.ctor.kind === 'tuple' ? ALWAYS_HOLDS : undefined),
  'core::marker::FnPtr': ({ self }) => (self.ctor.kind === 'function' ? ALWAYS_HOLDS : undefined),
  'core::ops::function::Fn': called,
  'core::ops::function::FnMut': called,
  'core::ops::function::FnOnce': called,
  'core::ops::async_function::AsyncFn': calledAsync,
  'core::ops::async_function::AsyncFnMut': calledAsync,
  'core::ops::async_function::AsyncFnOnce': calledAsync,
  'core::marker::Unsize': notModelled,
  'core::marker::Destruct': notModelled,
  'core::marker::DiscriminantKind': notModelled,
  'core::marker::StructuralPartialEq': notModelled,
  'core::ptr::metadata::Pointee': notModelled,
};

export function builtInImpl(query: BuiltInQuery): BuiltIn | undefined {
  const rule = RULES[stdPathOf(query.trait) ?? ''];
  const { ctor } = query.self;
  return rule && ctor.kind === 'unknown' ? { needs: [], doubt: ctor.source.reason } : rule?.(query);
}

/** For an auto trait that no written impl covers: every part of the type must have it. */
export function autoImpl({ trait, self: { ctor, args }, cfg }: BuiltInQuery): BuiltIn | undefined {
  if (ctor.kind === 'dyn' || ctor.kind === 'placeholder') return undefined;
  if (ctor.kind === 'unknown') return { needs: [], doubt: ctor.source.reason };
  if (ctor.kind === 'array') return forEach(trait, args.slice(0, 1));
  if (ctor.kind !== 'adt') return forEach(trait, ctor.kind === 'function' ? [] : inputsOf(args));
  if (isModelled(ctor.adt.item)) return { needs: [], doubt: `the fields of \`${ctor.adt.item.name}\` are not known` };
  if (hasHiddenFields(ctor.adt)) return { needs: [], hasHiddenFields: true };
  return { ...forEach(trait, fieldTypes(cfg, ctor.adt, args)), doubt: unknownImplsOf(ctor.adt) };
}
