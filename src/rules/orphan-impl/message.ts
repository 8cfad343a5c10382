// Says why an impl is an orphan, and what would be allowed in its place.
import { groupBy } from '../../base/collections.js';
import { listInWords } from '../../base/words.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { homeOf, inputsOf, isOpen, peelFundamental } from '../../types/coherence/locality.js';
import { writtenHeader } from '../../types/display/written-header.js';
import { findIn } from '../../types/ir/fold.js';
import { stdPathOf } from '../../types/ir/lang-items.js';
import { constructorOf, selfOf, type Ty } from '../../types/ir/ty.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import type { Fix } from '../conflicting-impls/help.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { aliasNotes, Names } from '../wording/names.js';
import { likelyHome, ownerName, traitOwnerName } from '../wording/owners.js';
import { titleFor, traitName } from '../wording/phrases.js';
import { implSketch, moveHelp, wrapperExample } from '../wording/proposals.js';
import type { Orphan } from './check.js';

export function explainOrphan(impl: TraitImpl, orphan: Orphan, focus: Mark | undefined): Explanation {
  const names = new Names(impl);
  const subject = `${names.trait(impl)} for ${names.self(impl)}`;
  const { diagnostic, notes } = causeOf(impl, orphan, names);
  return {
    message: `this crate cannot implement ${subject}`,
    title: titleFor(impl.declared, focus, `cannot implement ${subject}: ${diagnostic}`),
    notes: [...notes, ...aliasNotes(impl)],
    ...(fromInPlaceOfInto(impl, orphan) ?? fixFor(impl, orphan, names)),
  };
}

function isLocal(type: Ty, crate: Crate): boolean {
  return type.kind === 'rigid' && homeOf(type.ctor) === crate;
}

function causeOf(impl: TraitImpl, orphan: Orphan, names: Names): { diagnostic: string; notes: string[] } {
  const { crate } = impl.declared.scope;
  const trait = `\`${traitName(impl)}\``;
  const owner = `${trait} belongs to ${traitOwnerName(impl.trait, crate)}`;
  if (orphan.code === 'E0210') {
    const param = names.type(orphan.param);
    const rule = orphan.firstLocal
      ? `Rust reads the type after \`for\` and then the trait's arguments, and must meet one of this crate's types first. Here ${param} comes before ${names.type(orphan.firstLocal)}.`
      : `A crate may implement another crate's trait only where one of its own types is involved.`;
    const isWrapped = inputsOf(impl.args).every((input) => !isOpen(input) || names.type(input) !== param);
    return {
      diagnostic: `${param} could be another crate's type`,
      notes: [
        `${owner}, and ${param} stands for any type, so another crate could write the same impl for a type of its own.`,
        rule,
        ...(isWrapped
          ? [`For this rule, \`&\`, \`&mut\`, \`Box\` and \`Pin\` around ${param} make no difference.`]
          : []),
      ],
    };
  }
  if (orphan.code === 'E0321') {
    return {
      diagnostic: `it is not one of this crate's structs, enums or unions`,
      notes: [
        `${trait} is an auto trait, which the compiler works out from a type's parts. A crate may implement it only directly for a struct, enum or union of its own.`,
      ],
    };
  }
  const inputs = inputsOf(impl.args);
  const owned = [
    { name: trait, by: traitOwnerName(impl.trait, crate) },
    ...inputs.map((input) => ({ name: names.type(input), by: ownerName(peelFundamental(input), crate) })),
  ];
  const owners = [...groupBy(owned, ({ by }) => by)].map(([by, group], at) => {
    const all = [...new Set(group.map(({ name }) => name))];
    return `${listInWords(all)}${at > 0 ? '' : all.length > 1 ? ' belong' : ' belongs'} to ${by}`;
  });
  const outer = inputs.find((input) => input.kind === 'rigid' && findIn([input], (part) => isLocal(part, crate)));
  const inner = outer && findIn([outer], (part) => isLocal(part, crate));
  return {
    diagnostic: `neither the trait nor the type is this crate's own`,
    notes: [
      `${owners.join(', and ')}. A crate may implement a trait only if it defines the trait or one of the types, so that no two crates can write the same impl.`,
      ...(inner
        ? [
            `Mentioning ${names.type(inner)} does not make ${names.type(outer)} a type of this crate. Rust looks inside only \`&\`, \`&mut\` and the standard \`Box\` and \`Pin\`.`,
          ]
        : []),
    ],
  };
}

/** `impl<T> Into<Local> for T` is the wrong way round for an impl that is allowed. */
function fromInPlaceOfInto(impl: TraitImpl, orphan: Orphan): Fix | undefined {
  const target = impl.args[1];
  const isInto = stdPathOf(impl.trait) === 'core::convert::Into';
  if (!isInto || orphan.code !== 'E0210' || !target || !isLocal(target, impl.declared.scope.crate)) return undefined;
  const help = ['implement `From` in place of `Into`, which then comes for free'];
  const header = writtenHeader(impl.declared);
  const self = header && /<(.*)>$/.exec(header.trait)?.[1];
  // With no bound, the `From` impl would meet the standard library's `From<T> for T`.
  if (impl.declared.item.generics.predicates.length === 0 && isOpen(selfOf(impl))) return undefined;
  if (!header || self === undefined) return { help };
  const sketch = implSketch(
    { ...header, trait: `From<${header.self}>`, self },
    `fn from(value: ${header.self}) -> Self, with the body of \`into\``,
  );
  return { help, example: { caption: 'With `From`:', code: sketch } };
}

function fixFor(impl: TraitImpl, orphan: Orphan, names: Names): Fix {
  const { trait, args } = impl;
  const name = `\`${traitName(impl)}\``;
  const self = selfOf(impl);
  const wrap = `implement ${name} for a wrapper type around ${names.self(impl)}`;
  if (orphan.code === 'E0321') {
    const inner = peelFundamental(self);
    const ctor = constructorOf(inner);
    const isShared = constructorOf(self)?.key === '&';
    const direct =
      ctor?.kind === 'adt'
        ? [`implement ${isShared && name === '`Send`' ? '`Sync`' : name} for ${names.type(inner)} itself`]
        : ctor?.kind === 'dyn'
          ? [`write \`${names.type(inner).slice(1, -1)} + ${traitName(impl)}\` where it is needed`]
          : [];
    return { help: [...direct, wrap] };
  }
  const homes = inputsOf(args).map((input) => constructorOf(peelFundamental(input)));
  const firstOpen = homes.indexOf(undefined);
  const owners = homes
    .slice(0, firstOpen < 0 ? undefined : firstOpen)
    .map((ctor) => (ctor?.kind === 'unknown' ? likelyHome(ctor.source) : ctor && homeOf(ctor)));
  const move = moveHelp(impl, [...owners, likelyHome(trait)]);
  const byName = orphan.code === 'E0210' && orphan.firstLocal;
  const isFrom = stdPathOf(trait) === 'core::convert::From' && orphan.code === 'E0117';
  const canWrap = !wouldMeetStdConversion(impl);
  return {
    help: [
      ...move,
      ...(byName ? [`write the impl for each type by name in place of ${names.type(orphan.param)}`] : []),
      ...(isFrom ? ['write the conversion as a function, which for an error goes in `map_err`'] : []),
      ...(canWrap ? [wrap] : []),
      ...(isFrom ? [] : ['define a trait of your own and implement that']),
    ],
    example: canWrap && !isFrom ? wrapperExample(impl) : undefined,
  };
}

/** With no bound, the `T` of `From<T>` also stands for the wrapper, and the standard library has that impl. */
function wouldMeetStdConversion(impl: TraitImpl): boolean {
  const [, source] = impl.args;
  if (!source || !isOpen(source) || !stdPathOf(impl.trait)?.match(/::(?:Try)?(?:From|Into)$/)) return false;
  const isHeld = !!findIn([selfOf(impl)], (part) => part === source);
  return traitName(impl) !== 'From' || (!isHeld && impl.declared.item.generics.predicates.length === 0);
}
