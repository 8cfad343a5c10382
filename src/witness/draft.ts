// Step 2 of search.ts. Declares a struct for each of the impl's type parameters, puts those into its header, and writes
// that header as a downstream impl, together with the impls that make its bounds hold.
import { isBuiltInDerive } from '../expand/built-in/derives.js';
import { contentsOf } from '../resolve/crates/contents.js';
import type { Crate } from '../resolve/def-map/crate.js';
import type { Declared, Res } from '../resolve/def-map/model.js';
import { stdItem } from '../resolve/sysroot/std-crates.js';
import type { GenericParam } from '../syntax/item-tree/item-tree.js';
import { peelFundamental } from '../types/coherence/locality.js';
import { angled, mentions } from '../types/display/written-header.js';
import { canonicalKey, foldAll, foldPredicate, substitution } from '../types/ir/fold.js';
import { paramOf, paramsOf, plainName } from '../types/ir/generics.js';
import { langTrait, stdPathOf } from '../types/ir/lang-items.js';
import {
  adtType,
  rigidType,
  constructorOf,
  implementsGoal,
  primitiveType,
  selfOf,
  STATIC,
  type Implements,
  type Predicate,
  type Ty,
} from '../types/ir/ty.js';
import { CfgContext } from '../types/lower/conditional.js';
import { predicatesOf, type TraitImpl } from '../types/lower/impls.js';
import { ANY_LIFETIME, CodeWriter, ifWritable, verbatimType, Unwritable } from './code-writer.js';
import { dependentOn } from './dependent.js';
import type { OneBuild } from './one-build.js';
import { Plan, type PlannedImpl } from './plan.js';
import type { PublicPath } from './public-paths.js';
import type { ImplText } from './stubs.js';
import type { Substitution } from './substitutions.js';

/** A dependent crate's code, whose last impl is meant to overlap the library's. Its impls have no items yet. */
export interface Draft {
  readonly declarations: readonly string[];
  readonly impls: readonly ImplText[];
}

export interface DraftInput {
  readonly impl: TraitImpl;
  readonly kindOf: Substitution;
  readonly build: OneBuild;
  /** Whether the path could be written before the change too. */
  isOld(path: PublicPath, item: Res): boolean;
}

/** A struct for wherever one more downstream type is needed, as for the value of an associated type. */
const AUXILIARY = 'MyValue';
/** Stands for a type of the library that other crates cannot name. */
const GENERIC = verbatimType('T');

/** @throws Unwritable, LimitReached */
export function draftFor(input: DraftInput): Draft {
  return new Drafter(input).draft();
}

function isCallBound(bound: Predicate): bound is Implements {
  return bound.kind === 'implements' && /::Fn(?:Mut|Once)?$/.test(stdPathOf(bound.trait) ?? '');
}

class Drafter {
  private readonly library: Crate;
  private readonly cfg: CfgContext;
  private readonly bounds: readonly Predicate[];
  /** Each struct's name, and what follows it. */
  private readonly structs = new Map<string, string>();
  private readonly crate: Crate;
  private readonly code: CodeWriter;
  /** No struct can be called, so a boxed `dyn` of a new trait stands for a parameter with an `Fn` bound. */
  private readonly callbacks = new Map<Ty, string>();

  constructor(private readonly input: DraftInput) {
    const { impl, kindOf, build, isOld } = input;
    this.library = impl.declared.scope.crate;
    this.cfg = new CfgContext(build);
    this.bounds = this.cfg.pick(predicatesOf(impl.declared))?.value ?? [];
    for (const param of this.typeParams())
      this.structs.set(this.nameFor(param), kindOf(param) === 'unsized' ? '(str)' : '');
    this.structs.set(AUXILIARY, '');
    const structs = [...this.structs].map(([name, fields]) => `pub struct ${name}${fields};`);
    this.crate = dependentOn(this.library, structs.join('\n'));
    this.code = new CodeWriter(this.library, build, this.crate, isOld);
  }

  draft(): Draft {
    const { crate, cfg, code } = this;
    const { trait, args: header, declared } = this.input.impl;
    const { params } = declared.item.generics;
    const fill = substitution(
      params.map(paramOf),
      params.map((param) => this.argumentFor(param)),
    );
    const fix = (type: Ty): Ty | undefined => fill(type) ?? (type.kind === 'param' ? STATIC : undefined);
    const bounds = this.bounds.map((bound) => foldPredicate(bound, fix));
    const wanted = implementsGoal(trait, foldAll(header, fix));
    const auxiliary = this.struct(AUXILIARY);
    const given = [...bounds.filter((bound) => this.isCallbackBound(bound)), ...this.boundsOfGeneric()];
    const verbatim = [...this.callbacks.keys()];
    const plan = new Plan({ crate, cfg, code, verbatim, given, auxiliary, pending: [...bounds, wanted] });
    // A bound that cannot be met may still be one that rustc does not rule out.
    for (const bound of bounds) plan.meet(bound);
    const args = wanted.args.map((arg) => {
      const inner = peelFundamental(arg);
      // To other crates, an associated type of foreign types could be any type.
      if (inner.kind === 'projection' && !plan.hasOwnInput(inner.args)) return auxiliary;
      const known = plan.normalise(arg);
      return ifWritable(() => code.type(known)) === undefined ? GENERIC : known;
    });
    const conflicting = implementsGoal(trait, args);
    if (!plan.implement(conflicting)) throw new Unwritable();

    const isConflicting = (impl: PlannedImpl): boolean => impl.args === args;
    const derived = plan.impls.filter((impl) => !isConflicting(impl) && this.isDerivable(impl));
    const written = plan.impls.filter((impl) => !derived.includes(impl));
    const impls = written
      .toSorted((a, b) => Number(isConflicting(a)) - Number(isConflicting(b)))
      .map((impl) => this.textOf(impl, plan));
    const traits = [...this.callbacks].map(
      ([type, name]) => `pub trait ${name}: ${this.supertraitsOf(type, given)} {}`,
    );
    const used = [...traits, ...impls.flatMap((impl) => [impl.header, ...impl.associatedTypes.values()])].join('\n');
    const structs = [...this.structs].flatMap(([name, fields]) => {
      const derives = derived.filter((impl) => code.type(selfOf(impl)) === name).map((impl) => impl.trait.item.name);
      const attribute = derives.length > 0 ? `#[derive(${derives.join(', ')})]\n` : '';
      return mentions(used, name) ? `${attribute}pub struct ${name}${fields};` : [];
    });
    // rustc loads a crate, and so sees its impls, only once the code names it.
    const load = mentions(used, this.library.name) ? [] : [`use ${this.library.name} as _;`];
    return { declarations: [...load, ...structs, ...traits], impls };
  }

  private typeParams(): GenericParam[] {
    return this.input.impl.declared.item.generics.params.filter(({ kind }) => kind === 'type');
  }

  private nameFor(param: GenericParam): string {
    return this.typeParams().length === 1 ? 'MyType' : `My${param.name}`;
  }

  private struct(name: string): Ty {
    return adtType(contentsOf(this.crate, 'own').types.find(({ item }) => item.name === name) as Declared<'adt'>, []);
  }

  private argumentFor(param: GenericParam): Ty {
    if (param.kind === 'lifetime') return STATIC;
    if (param.kind === 'const') {
      const type = param.type && plainName(param.type);
      return rigidType({ kind: 'value', key: type === 'bool' ? 'true' : type === 'char' ? "'a'" : '1' });
    }
    if (this.input.kindOf(param) === 'foreign') return primitiveType('u8');
    if (!this.bounds.some((bound) => isCallBound(bound) && selfOf(bound) === paramOf(param))) {
      return this.struct(this.nameFor(param));
    }
    const name = `MyCallback${this.callbacks.size > 0 ? this.callbacks.size + 1 : ''}`;
    const type = verbatimType(`Box<dyn ${name}>`);
    this.callbacks.set(type, name);
    return type;
  }

  /** The bounds that a boxed callback has by its trait's definition. */
  private isCallbackBound(bound: Predicate): boolean {
    const ref = bound.kind === 'implements' ? bound : bound.left;
    if (!('trait' in ref) || !this.callbacks.has(selfOf(ref)) || ref.trait.kind !== 'trait') return false;
    return ref.trait.item.isAuto || /::(?:Sized|Fn|FnMut|FnOnce)$/.test(stdPathOf(ref.trait) ?? '');
  }

  private supertraitsOf(callback: Ty, given: readonly Predicate[]): string {
    const own = given.filter((bound): bound is Implements => bound.kind === 'implements' && selfOf(bound) === callback);
    const output = given.find(
      (it) => it.kind === 'equals' && it.left.kind === 'projection' && selfOf(it.left) === callback,
    );
    const bindings = new Map(output?.kind === 'equals' ? [['Output', output.right]] : []);
    const autoTraits = own.filter(({ trait }) => trait.kind === 'trait' && trait.item.isAuto);
    return [
      ...autoTraits.map((bound) => this.code.trait(bound)),
      ...own.filter(isCallBound).map((bound) => this.code.trait(bound, bindings)),
    ].join(' + ');
  }

  /** A foreign bound keeps the generic impl away from the crate's own types, and rustc cannot rule it out for others. */
  private boundsOfGeneric(): Implements[] {
    const { analysis } = this.library;
    const display = stdItem(analysis, 'core::fmt::Display') as Declared<'trait'>;
    return [langTrait(analysis, 'Sized'), display].map((trait) => implementsGoal(trait, [GENERIC]));
  }

  private isDerivable({ trait, args }: PlannedImpl): boolean {
    const ctor = constructorOf(selfOf({ args }));
    const isUnit = ctor?.kind === 'adt' && ctor.adt.scope.crate === this.crate && !ctor.adt.item.body;
    const isOfItself = args.every((arg) => canonicalKey([arg]) === canonicalKey(args.slice(0, 1)));
    return isUnit && isOfItself && trait.scope.crate.isStd && isBuiltInDerive(trait.item.name);
  }

  private textOf(impl: PlannedImpl, plan: Plan): ImplText {
    const { code } = this;
    const { trait, args } = impl;
    const traitAndType = `${code.trait(impl)} for ${code.type(selfOf(impl))}`;
    const params = [
      ...(mentions(traitAndType, ANY_LIFETIME) ? [ANY_LIFETIME] : []),
      ...(args.includes(GENERIC) ? ['T: std::fmt::Display'] : []),
    ];
    const named = paramsOf(trait).map(({ name, sort }, at) => ({ name, sort, arg: args[at] as Ty }));
    const sized = langTrait(this.library.analysis, 'Sized');
    const unsized = named.filter(({ sort, arg }) => sort === 'type' && !plan.holds(implementsGoal(sized, [arg])));
    return {
      header: `${trait.item.isUnsafe ? 'unsafe ' : ''}impl${angled(params)} ${traitAndType}`,
      args: new Map(named.map(({ name, arg }) => [name, code.type(arg)])),
      unsized: new Set(unsized.map(({ name }) => name)),
      associatedTypes: new Map([...impl.associatedTypes].map(([name, value]) => [name, code.type(value)])),
    };
  }
}
