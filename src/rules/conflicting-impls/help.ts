// The fixes for two impls that overlap. The first is the one that the author would most likely make.
import { implies } from '../../cfg/condition.js';
import { isBuiltInDerive } from '../../expand/built-in/derives.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { isOpen, peelFundamental } from '../../types/coherence/locality.js';
import type { Overlap } from '../../types/overlap/overlap.js';
import { writtenHeader } from '../../types/display/written-header.js';
import { canonicalKey, findIn } from '../../types/ir/fold.js';
import { stdPathOf } from '../../types/ir/lang-items.js';
import { selfOf, shallow, type Ty } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { allReasons, type Reason } from '../../types/solve/certainty.js';
import type { Edit, Explanation, Mark } from '../diagnostic.js';
import { deleteDerive, deleteItem, isCopyOf } from '../wording/edits.js';
import type { Names } from '../wording/names.js';
import { at, theImpl, traitName } from '../wording/phrases.js';
import { cfgHelp, implSketch, sameItems, unusedName, wrapperExample } from '../wording/proposals.js';
import type { Why } from '../wording/reasons.js';
import {
  comesWithMore,
  editableMacro,
  helpForOneWriter,
  isWrittenByHand,
  macroEdit,
  removal,
  writerOf,
} from './removal.js';

export type Fix = Pick<Explanation, 'help' | 'example' | 'edit'>;

/** Two impls that overlap, as seen from `own`, which is this crate's. */
export interface Pair {
  readonly own: Impl;
  readonly other: Impl;
  readonly overlap: Overlap;
  readonly why: Why;
  readonly names: Names;
  readonly focus: Mark | undefined;
}

/** The traits that the standard library gives to every type which has another, and that other. */
const SUPPLIED_THROUGH: Readonly<Record<string, string>> = {
  'core::convert::Into': 'From',
  'core::convert::TryInto': 'TryFrom',
  'alloc::string::ToString': 'Display',
};

export function isBlanket(impl: Impl): boolean {
  return isOpen(selfOf(impl));
}

export function isProjection(type: Ty): boolean {
  return type.kind === 'projection';
}

export function hasSameHeader(a: Pick<Impl, 'args'>, b: Pick<Impl, 'args'>): boolean {
  return canonicalKey(a.args) === canonicalKey(b.args);
}

export function fixForOverlap(pair: Pair): Fix {
  const { own, other, overlap, why, focus } = pair;
  const gate = cfgHelp(own.declared, other.when, overlap.when);
  const special = fixForProjection(pair) ?? fixForStdBlanket(pair) ?? fixForGenerated(pair, gate);
  if (special) return special;
  if (isCopyOf(own.declared, other.declared)) {
    return {
      help: [`${removal(own, focus)}, which repeats the other word for word`],
      edit: focus && deleteItem(own.declared),
    };
  }
  if (hasSameHeader(own, other) && !findIn(own.args, isOpen) && !isBlanket(other)) {
    return { help: [removal(own, focus), ...gate] };
  }
  const remove = removal(own, focus) + (why.isHypothetical ? '' : useInstead(pair));
  const byArgument = argumentHelp(pair);
  if (byArgument.length > 0) return { help: [remove, ...gate, ...byArgument] };
  const isOtherShown = focus?.declared === other.declared;
  const [wrapper, bound] = [isConversion(own) ? conversionFix(pair) : wrapperFix(pair), boundFix(pair)];
  const removals = [...(isOtherShown ? [removal(other, focus)] : []), remove, ...macroEdit(own)];
  return { help: [...removals, ...gate, ...wrapper.help, ...bound.help], example: wrapper.example ?? bound.example };
}

function useInstead({ own, other }: Pair): string {
  if (crateOf(other) === crateOf(own)) return '';
  return crateOf(other).isStd ? " and use the standard library's" : ` and use the one in \`${crateOf(other).name}\``;
}

/** An associated type that rustc leaves unknown here, although it has one meaning. */
function fixForProjection({ own, other, overlap, names, focus }: Pair): Fix | undefined {
  const opaque = [own, other].find((impl) => crateOf(impl).isInRepository && findIn(impl.args, isProjection));
  const projection = opaque && findIn(opaque.args, isProjection);
  if (!opaque || !projection || overlap.answer.kind !== 'maybe' || findIn([projection], isOpen)) return undefined;
  const type = `the type that ${names.type(projection)} stands for by name`;
  const macro = editableMacro(opaque);
  const where = opaque.declared === focus?.declared ? '' : ` in ${theImpl(opaque.declared, focus)}`;
  const rewrite = isWrittenByHand(opaque)
    ? `write ${type}${where}`
    : macro === undefined
      ? `write by hand what ${writerOf(opaque, focus)} writes, giving ${type}`
      : `pass ${type} to ${macro}, and have the impl use that`;
  return { help: [rewrite, removal(opaque, focus)] };
}

/** Where a derive or a macro call of this crate wrote one of the two. What does least besides is the first to go. */
function fixForGenerated(pair: Pair, gate: readonly string[]): Fix | undefined {
  const { own, other, focus } = pair;
  const ours = [own, other].filter((impl) => crateOf(impl) === crateOf(own));
  const oneWriter = helpForOneWriter(own, other, focus);
  if (oneWriter) return { help: oneWriter };
  const derived = ours.find(({ declared }) => declared.derivedFrom);
  const generated = derived ?? ours.find((impl) => !isWrittenByHand(impl));
  // A generic impl can be narrowed, which the general advice covers.
  if (!generated || (!derived && (ours.length === 1 || ours.some(isBlanket)))) return undefined;

  const removals = ours
    .toSorted((a, b) => Number(comesWithMore(a)) - Number(comesWithMore(b)))
    .map((impl) => {
      const isRedundant = isWrittenByHand(impl) && comesWithMore(generated) && !isBlanket(impl);
      return removal(impl, focus) + (isRedundant ? `, since ${writerOf(generated, focus)} writes one` : '');
    });
  const rest = generated === own ? other : own;
  const edit = derived && focus?.declared === derived.declared ? redundantDerive(derived, rest) : undefined;
  const macroEdits = ours.some(isWrittenByHand) ? macroEdit(generated) : [];
  return { help: [...new Set(removals), ...gate, ...macroEdits], edit };
}

/** A wrapper is no fix for these: `?` and `into()` need the impl on the type itself. */
function isConversion({ trait }: Impl): boolean {
  return !!trait && /^core::(convert::(Try)?(From|Into)|error::Error)$/.test(stdPathOf(trait) ?? '');
}

function conversionFix({ own }: Pair): Fix {
  const isGeneral = traitName(own) === 'Error' || findIn(own.args, isOpen);
  return { help: isGeneral ? [] : ['make it a function of its own, if the conversion must differ'] };
}

function crateOf({ declared }: Impl): Crate {
  return declared.scope.crate;
}

/** Certain only if the other impl serves every type and build that the derive does, and no attribute needs the derive. */
function redundantDerive(derived: Impl, other: Impl): Edit | undefined {
  const { declared, trait } = derived;
  const name = declared.item.span.last.text;
  const ownsAttributes = name === 'Default' && declared.derivedFrom?.item.form === 'enum';
  const isBuiltIn = isBuiltInDerive(name) && !!trait && stdPathOf(trait) !== undefined;
  const isCovered =
    hasSameHeader(derived, other) &&
    other.declared.item.generics.predicates.length === 0 &&
    implies(derived.when, other.when);
  return isBuiltIn && !ownsAttributes && isCovered ? deleteDerive(declared) : undefined;
}

function fixForStdBlanket(pair: Pair): Fix | undefined {
  const { own, other, why, names, focus } = pair;
  const path = own.trait && other.declared.scope.crate.isStd && isBlanket(other) ? stdPathOf(own.trait) : undefined;
  if (path === undefined) return undefined;
  const [self, remove, trait] = [names.self(own), removal(own, focus), `\`${traitName(own)}\``];
  const source = own.args[1] && shallow(own.args[1]);
  const through = SUPPLIED_THROUGH[path];
  const isGeneric = !!source && isOpen(peelFundamental(source));
  const from = path === 'core::convert::TryFrom' && !isGeneric ? ownFromImpl(pair) : undefined;
  if (from) {
    const removeFrom = isWrittenByHand(from) ? `remove the \`From\` impl ${at(from.declared)}` : removal(from, focus);
    return {
      help: comesWithMore(own)
        ? [`${removeFrom} and call \`try_from\`, which ${writerOf(own, focus)} writes`, remove]
        : [`${removeFrom}, if the conversion can fail`, `${remove}, if it cannot: \`From\` gives ${trait} for free`],
    };
  }
  if (own.declared.derivedFrom) return undefined;
  if (through !== undefined && !isGeneric) {
    if (why.isHypothetical) return { help: [`implement \`${through}\` in place of ${trait}`] };
    const isOwn = why.reasons.some(({ ground }) => ground.kind === 'impl' && crateOf(ground.impl) === crateOf(own));
    return {
      help: [isOwn ? `${remove} and keep its logic in the \`${through}\` impl, which gives ${trait} for free` : remove],
    };
  }
  if (through !== undefined) return { help: [`turn the conversion into a method of ${self}`] };
  if (path !== 'core::convert::From' && path !== 'core::convert::TryFrom') return undefined;
  if (isGeneric) {
    return {
      help: [
        `implement ${trait} for each source type by name in place of ${names.type(source)}`,
        `turn the conversion into a generic constructor of ${self}`,
      ],
    };
  }
  return { help: [remove, ...macroEdit(own)] };
}

/** The `From` impl of this crate through which the standard library supplies `TryFrom`. */
function ownFromImpl({ own, why }: Pair): Impl | undefined {
  return allReasons(why.reasons)
    .flatMap(({ ground }) => (ground.kind === 'impl' ? ground.impl : []))
    .find((impl) => crateOf(impl) === crateOf(own) && traitName(impl) === 'From');
}

/** For two impls of one type, of which one has a parameter as the trait's argument: `From<E>` beside `From<String>`. */
function argumentHelp({ own, other, why, names, focus }: Pair): string[] {
  if (isBlanket(own) || !hasSameHeader({ args: [selfOf(own)] }, { args: [selfOf(other)] })) return [];
  const general = [own, other].find(({ args: [, argument] }) => argument && isOpen(argument));
  const [param, named] = [general?.args[1], (general === own ? other : own).args[1]];
  if (!general || !param || !named || crateOf(general) !== crateOf(own)) return [];
  const where = general === own && focus ? '' : ` in ${theImpl(general.declared, focus)}`;
  return [
    `replace ${names.type(param)}${where} with one impl for each type that you need`,
    ...(why.reasons.length > 0 && !isOpen(named)
      ? [`use a wrapper type of your own in place of ${names.type(named)}`]
      : []),
  ];
}

/** Whether a new struct would fail the bound: some impl in the chain is for named types only. */
function failsForNewType({ goal, ground, needs }: Reason, self: Ty): boolean {
  const isAuto = goal.trait.kind === 'trait' && goal.trait.item.isAuto;
  if (isAuto || !hasSameHeader({ args: [selfOf(goal)] }, { args: [self] }) || /Sized$/.test(traitName(goal)))
    return false;
  if (ground.kind === 'impl' && isBlanket(ground.impl)) return needs.some((need) => failsForNewType(need, self));
  // Another crate can still implement a trait for the new struct, with its own type as the trait's argument.
  return !goal.args.slice(1).some((arg) => isOpen(peelFundamental(arg)));
}

function wrapperFix({ own, other, overlap, why, names }: Pair): Fix {
  const isBounded = (impl: Impl): boolean => impl.declared.item.generics.predicates.length > 0;
  const stopsAtWrapper = isBlanket(other)
    ? !isBlanket(own) && isBounded(other) && why.reasons.some((reason) => failsForNewType(reason, selfOf(overlap)))
    : selfOf(other).kind !== 'projection';
  const areBothBounded = isBlanket(own) && isBlanket(other) && isBounded(other) && own.args.length === 1;
  if (!stopsAtWrapper && !(areBothBounded && why.reasons.every((it) => failsForNewType(it, selfOf(overlap))))) {
    return { help: [] };
  }
  return {
    help: [`implement \`${traitName(own)}\` for a wrapper type around ${names.self(own)}`],
    example: wrapperExample(own),
  };
}

/** A trait of this crate is a bound that certainly fails for a type that it is not implemented for. */
function boundFix({ own, other, overlap, names, focus }: Pair): Fix {
  const general = [own, other].find((impl) => isBlanket(impl) && crateOf(impl) === crateOf(own));
  const met = peelFundamental(selfOf(overlap));
  if (!general || met.kind !== 'rigid') return { help: [] };
  const header = writtenHeader(general.declared);
  const marker = unusedName(general.declared, `Auto${traitName(general)}`);
  const where = general === own ? '' : ` in ${theImpl(general.declared, focus)}`;
  const help = [`give ${names.self(general)}${where} a bound that ${names.self(overlap)} does not meet`];
  if (!header) return { help };
  const bounded = { ...header, predicates: [...header.predicates, `${header.self}: ${marker}`] };
  const caption = 'With a marker trait, which you implement for each type that should have the generic impl:';
  return { help, example: { caption, code: `pub trait ${marker} {}\n${implSketch(bounded, sameItems(general))}` } };
}
