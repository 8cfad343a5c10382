import type { Declared } from '../../resolve/def-map/model.js';
import { fieldTypes, tailType } from '../lower/fields.js';
import { foldAll } from '../ir/fold.js';
import { equalsGoal, implementsGoal, tupleType, type Applied, type Predicate, type Ty } from '../ir/ty.js';
import { hasAttribute, langTrait, stdPathOf } from '../ir/lang-items.js';
import { inputsOf } from '../coherence/locality.js';
import { unseenImplsOf } from '../impl-index/generated-impls.js';
import type { Unifier } from './unify.js';
import type { Reading } from '../lower/conditional.js';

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
  readonly self: Applied;
  readonly args: readonly Ty[];
  readonly reading: Reading;
  readonly unifier: Unifier;
}

const ALWAYS_HOLDS: BuiltIn = { needs: [] };

function forEach(trait: Declared<'trait'>, types: readonly Ty[]): BuiltIn {
  return { needs: types.map((type) => implementsGoal(trait, [type])) };
}

function sized({ trait, self: { head, args }, reading }: BuiltInQuery): BuiltIn | undefined {
  if (head.kind === 'slice' || head.kind === 'dyn' || head.kind === 'rigid' || head.key === 'str') return undefined;
  const tail =
    head.kind === 'adt' ? tailType(reading, head.adt, args) : head.kind === 'tuple' ? args.at(-1) : undefined;
  return forEach(trait, tail ? [tail] : []);
}

function copied({ trait, self: { head, args } }: BuiltInQuery): BuiltIn | undefined {
  return head.kind === 'tuple' ? forEach(trait, args) : head.kind === 'function' ? ALWAYS_HOLDS : undefined;
}

function called({ trait, self, args, unifier }: BuiltInQuery): BuiltIn | undefined {
  if (self.head.kind !== 'function' || self.head.qualifiers !== '' || self.head.isVariadic) return undefined;
  const inputs = foldAll(self.args, unifier.openBinder(self.binder, 'for some'));
  const output = inputs.pop() as Ty;
  const isSized = implementsGoal(langTrait(trait.scope.crate.program, 'Sized'), [output]);
  return { needs: [equalsGoal(args[1] as Ty, tupleType(inputs)), isSized], output };
}

function notModelled({ trait }: BuiltInQuery): BuiltIn {
  return { needs: [], doubt: `the compiler itself implements \`${trait.item.name}\`` };
}

function calledAsync(query: BuiltInQuery): BuiltIn | undefined {
  return query.self.head.kind === 'function' ? notModelled(query) : undefined;
}

const RULES: Readonly<Record<string, (query: BuiltInQuery) => BuiltIn | undefined>> = {
  'core::marker::Sized': sized,
  'core::marker::MetaSized': () => ALWAYS_HOLDS,
  'core::marker::PointeeSized': () => ALWAYS_HOLDS,
  'core::marker::Copy': copied,
  'core::clone::Clone': copied,
  'core::marker::Tuple': ({ self }) => (self.head.kind === 'tuple' ? ALWAYS_HOLDS : undefined),
  'core::marker::FnPtr': ({ self }) => (self.head.kind === 'function' ? ALWAYS_HOLDS : undefined),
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
  const { head } = query.self;
  return rule && head.kind === 'unseen' ? { needs: [], doubt: head.source.reason } : rule?.(query);
}

/** For an auto trait that no written impl covers: every part of the type must have it. */
export function autoImpl({ trait, self: { head, args }, reading }: BuiltInQuery): BuiltIn | undefined {
  if (head.kind === 'dyn' || head.kind === 'rigid') return undefined;
  if (head.kind === 'unseen') return { needs: [], doubt: head.source.reason };
  if (head.kind !== 'adt') return forEach(trait, head.kind === 'function' ? [] : inputsOf(args));
  if (hasAttribute(head.adt, 'fields_hidden')) return { needs: [], hasHiddenFields: true };
  return { ...forEach(trait, fieldTypes(reading, head.adt, args)), doubt: unseenImplsOf(head.adt) };
}
