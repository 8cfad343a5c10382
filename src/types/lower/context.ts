// What every step of lowering shares: the place, the build, and the ways to stand in for what cannot be read there.
import { NEVER } from '../../cfg/condition.js';
import { whenAttribute } from '../../resolve/attributes/active-attributes.js';
import { doubtOf } from '../../resolve/attributes/attribute-macros.js';
import { callName, insideCall, outputsOf } from '../../resolve/collect/expansion.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Doubt, Unknown } from '../../resolve/def-map/model.js';
import { resolveMacro, resolvePath, type PartialRes } from '../../resolve/paths/paths.js';
import type { MacroCall, Path } from '../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { paramNamed, paramsInScope, type Resolver } from '../ir/generics.js';
import { isFundamental } from '../ir/lang-items.js';
import { unknownType, type RigidType, type Ty } from '../ir/ty.js';
import type { CfgContext } from './conditional.js';
import { Binder, Lifetimes } from './lifetimes.js';

/** A place at which written types are being turned into the IR. */
export interface LoweringContext {
  readonly cfg: CfgContext;
  readonly resolver: Resolver;
  readonly lifetimes: Lifetimes;
}

const OUTERMOST = new Lifetimes();

export function loweringContext(cfg: CfgContext, resolver: Resolver): LoweringContext {
  return { cfg, resolver, lifetimes: OUTERMOST };
}

export function lifetimeAt({ lifetimes, resolver }: LoweringContext, name: string | undefined): Ty {
  return lifetimes.named(name, (written) => paramNamed(resolver, written));
}

export function newBinder({ resolver }: LoweringContext, names: readonly string[]): Binder {
  return new Binder(resolver.scope.crate.analysis, names);
}

/** Something unknown that equals nothing else, not even the same text elsewhere. */
export function freshUnknown({ analysis }: Crate, name: string, reason: string): Unknown {
  return { kind: 'unknown', key: `unknown ${analysis.nextId()}`, path: [name], reason, isForeign: false };
}

/** For a type that is made anew each time, and so is never substituted into. */
export function freshUnknownType(crate: Crate, reason: string): RigidType {
  return unknownType(freshUnknown(crate, '_', reason), [], { isOpaque: true });
}

/** A type or constant that is written here and cannot be read. It may use every parameter and lifetime in scope. */
export function opaqueType(
  { resolver, lifetimes }: LoweringContext,
  reason: string,
  { name = '_', sort = 'type' }: { name?: string; sort?: 'type' | 'const' } = {},
): RigidType {
  const bound = sort === 'type' ? [...lifetimes.declared(), ...lifetimes.hidden()] : [];
  const source = freshUnknown(resolver.scope.crate, name, reason);
  return unknownType(source, [...bound, ...paramsInScope(resolver)], { sort, isOpaque: true });
}

/** What stands for the item in a build where an attribute macro may rewrite it, or nightly changes what it means. */
export function unknownInPlaceOf(cfg: CfgContext, item: Declared<'adt' | 'alias' | 'trait'>): Unknown | undefined {
  const { crate } = item.scope;
  if (crate.isStd) return undefined;
  const doubt = [doubtOf(item), nightlyDoubtOf(item)].find((found) => found && cfg.build.holds(found.when));
  if (!doubt) return undefined;
  const { reason } = doubt;
  return { kind: 'unknown', key: `#${item.id}`, path: [item.item.name], reason, isForeign: false, namedIn: crate };
}

/** These two features also change the rules for the crates that only use the item. */
function nightlyDoubtOf(item: Declared<'adt' | 'alias' | 'trait'>): Doubt | undefined {
  const feature = item.kind === 'alias' ? 'lazy_type_alias' : 'fundamental';
  const when =
    item.kind === 'alias'
      ? whenAttribute(item.scope.crate.attributes, 'feature', [feature])
      : isFundamental(item)
        ? NEVER
        : whenAttribute(item.attributes, feature);
  return when === NEVER ? undefined : { when, reason: `the nightly feature \`${feature}\` changes the rules` };
}

/** Marks the code as one that does not compile in this build. */
export function brokenType({ cfg, resolver }: LoweringContext): RigidType {
  cfg.isBroken = true;
  return freshUnknownType(resolver.scope.crate, 'the code does not compile');
}

/** What a path means in this build. A name that no build has may come from unseen code, and equals itself. */
export function resolveAt(
  lowering: LoweringContext,
  path: Path,
  namespace: 'type' | 'value',
): Pick<PartialRes, 'target' | 'leftOver'> {
  const { cfg, resolver } = lowering;
  const { scope } = resolver;
  const found = resolvePath(scope, path, namespace);
  const chosen = cfg.pick(found);
  const last = path.segments.at(-1);
  if (last && !scope.crate.isStd) cfg.relyOn(spanOf(last.token));
  if (chosen?.target.kind === 'unknown') return { ...chosen, target: { namedIn: scope.crate, ...chosen.target } };
  if (chosen) return chosen;
  if (found.length > 0) cfg.isBroken = true;
  const words = path.segments.map(({ name }) => name);
  const key = `#${scope.id}::${words.join('::')}`;
  const reason = `the name \`${words.join('::')}\` was not resolved`;
  return { target: { kind: 'unknown', key, path: words, reason, isForeign: false, namedIn: scope.crate }, leftOver: 0 };
}

/** What a macro in a type's or a constant's place writes in this build, or why that is not known. */
export function expandAt(
  lowering: LoweringContext,
  call: MacroCall,
): { lowering: LoweringContext; tokens: readonly Token[] } | string {
  const { resolver, cfg } = lowering;
  const context = insideCall(resolver.context);
  const span = spanOf(call.path.segments[0]?.token ?? call.input);
  const macro = cfg.pick(resolveMacro(resolver, call.path, 'macro', context.when));
  const outputs = macro
    ? outputsOf(macro.target, call, span, context)
    : `the macro \`${callName(call)}!\` was not found`;
  if (typeof outputs === 'string') return outputs;
  const output = outputs.find(({ context: { when } }) => outputs.length === 1 || cfg.build.holds(when));
  if (!output) return `\`${callName(call)}!\` writes nothing in some builds`;
  return { lowering: { ...lowering, resolver: { ...resolver, context } }, tokens: output.tokens };
}
