import { callName, insideCall, outputsOf } from '../../resolve/collect/expansion.js';
import { resolveMacro, resolvePath, type Resolved } from '../../resolve/paths/paths.js';
import type { Declared, Unseen } from '../../resolve/def-map/model.js';
import type { MacroCall, Path } from '../../syntax/item-tree/item-tree.js';
import { spanOf, type Token } from '../../syntax/lexer/tokens.js';
import { paramNamed, type Environment } from '../ir/generics.js';
import { unseenType, type Applied, type Ty } from '../ir/ty.js';
import { Lifetimes } from './lifetimes.js';
import type { Reading } from './conditional.js';

/** A place at which written types are being turned into the IR. */
export interface Site {
  readonly reading: Reading;
  readonly environment: Environment;
  readonly lifetimes: Lifetimes;
}

const OUTERMOST = new Lifetimes();
let lastUnknown = 0;

export function siteIn(reading: Reading, environment: Environment): Site {
  return { reading, environment, lifetimes: OUTERMOST };
}

export function lifetimeAt({ lifetimes, environment }: Site, name: string | undefined): Ty {
  return lifetimes.named(name, (written) => paramNamed(environment, written));
}

/** Something unseen that equals nothing else, not even the same text elsewhere. */
export function unknown(name: string, reason: string): Unseen {
  return { kind: 'unseen', key: `unknown ${++lastUnknown}`, path: [name], reason, isForeign: false };
}

/** An item that an attribute macro may rewrite. */
export function doubted(item: Declared<'adt' | 'alias' | 'trait'>, reason: string): Unseen {
  return { ...unknown(item.item.name, reason), key: `#${item.id}`, namedIn: item.scope.crate };
}

export function unknownType(reason: string): Applied {
  return unseenType(unknown('_', reason), [], true);
}

/** Marks the code as one that does not compile in this build. */
export function brokenType({ reading }: Site): Applied {
  reading.isBroken = true;
  return unknownType('the code does not compile');
}

/** What a path means in this build. A name that no build has may come from unseen code, and equals itself. */
export function resolveAt(site: Site, path: Path, namespace: 'type' | 'value'): Pick<Resolved, 'target' | 'leftOver'> {
  const { reading, environment } = site;
  const { scope } = environment;
  const found = resolvePath(scope, path, namespace);
  const chosen = reading.pick(found);
  const last = path.segments.at(-1);
  if (last && !scope.crate.isStd) reading.relyOn(spanOf(last.token));
  if (chosen?.target.kind === 'unseen') return { ...chosen, target: { ...chosen.target, namedIn: scope.crate } };
  if (chosen) return chosen;
  if (found.length > 0) reading.isBroken = true;
  const words = path.segments.map(({ name }) => name);
  const key = `#${scope.id}::${words.join('::')}`;
  const reason = `the name \`${words.join('::')}\` was not resolved`;
  return { target: { kind: 'unseen', key, path: words, reason, isForeign: false, namedIn: scope.crate }, leftOver: 0 };
}

/** What a macro in a type's or a constant's place writes in this build, or why that is not known. */
export function expandAt(site: Site, call: MacroCall): { site: Site; tokens: readonly Token[] } | string {
  const { environment, reading } = site;
  const context = insideCall(environment.context);
  const span = spanOf(call.path.segments[0]?.token ?? call.input);
  const macro = reading.pick(resolveMacro(environment, call.path, 'macro', context.when));
  const outputs = macro
    ? outputsOf(macro.target, call, span, context)
    : `the macro \`${callName(call)}!\` was not found`;
  if (typeof outputs === 'string') return outputs;
  const output = outputs.find(({ context: { when } }) => outputs.length === 1 || reading.build.holds(when));
  if (!output) return `\`${callName(call)}!\` writes nothing in some builds`;
  return { site: { ...site, environment: { ...environment, context } }, tokens: output.tokens };
}
