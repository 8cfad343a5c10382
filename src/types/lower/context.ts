import { callName, insideCall, outputsOf } from '../../resolve/collect/expansion.js';
import type { Declared, Unknown } from '../../resolve/def-map/model.js';
import { resolveMacro, resolvePath, type PartialRes } from '../../resolve/paths/paths.js';
import type { MacroCall, Path } from '../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { paramNamed, type Resolver } from '../ir/generics.js';
import { unknownType, type RigidType, type Ty } from '../ir/ty.js';
import type { CfgContext } from './conditional.js';
import { Lifetimes } from './lifetimes.js';

/** A place at which written types are being turned into the IR. */
export interface LoweringContext {
  readonly cfg: CfgContext;
  readonly resolver: Resolver;
  readonly lifetimes: Lifetimes;
}

const OUTERMOST = new Lifetimes();
let lastUnknown = 0;

export function loweringContext(cfg: CfgContext, resolver: Resolver): LoweringContext {
  return { cfg, resolver, lifetimes: OUTERMOST };
}

export function lifetimeAt({ lifetimes, resolver }: LoweringContext, name: string | undefined): Ty {
  return lifetimes.named(name, (written) => paramNamed(resolver, written));
}

/** Something unseen that equals nothing else, not even the same text elsewhere. */
export function freshUnknown(name: string, reason: string): Unknown {
  return { kind: 'unknown', key: `unknown ${++lastUnknown}`, path: [name], reason, isForeign: false };
}

/** An item that an attribute macro may rewrite. */
export function doubted(item: Declared<'adt' | 'alias' | 'trait'>, reason: string): Unknown {
  return { ...freshUnknown(item.item.name, reason), key: `#${item.id}`, namedIn: item.scope.crate };
}

export function freshUnknownType(reason: string): RigidType {
  return unknownType(freshUnknown('_', reason), [], true);
}

/** Marks the code as one that does not compile in this build. */
export function brokenType({ cfg }: LoweringContext): RigidType {
  cfg.isBroken = true;
  return freshUnknownType('the code does not compile');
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
