// Says why an impl is invalid, and where its parameter or its clean-up could go.
import { listInWords } from '../../base/words.js';
import { membersOf } from '../../resolve/collect/members.js';
import type { GenericParam } from '../../syntax/item-tree/item-tree.js';
import { homeOf, peelFundamental } from '../../types/coherence/locality.js';
import { headerText, mentions, writtenHeader } from '../../types/display/written-header.js';
import { findIn } from '../../types/ir/fold.js';
import { paramOf } from '../../types/ir/generics.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import type { Fix } from '../conflicting-impls/help.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { replaceHeader } from '../wording/edits.js';
import { aliasNotes, Names } from '../wording/names.js';
import { titleFor } from '../wording/phrases.js';
import { moveHelp, wrapperExample } from '../wording/proposals.js';

const MOST_NAMED = 3;

export function explainInvalidDrop(impl: Impl, focus: Mark | undefined): Explanation {
  const names = new Names(impl);
  const self = names.self(impl);
  const ctor = constructorOf(selfOf(impl));
  const inner = peelFundamental(selfOf(impl));
  const isOwnInside =
    constructorOf(inner)?.kind === 'adt' && inner.kind === 'rigid' && homeOf(inner.ctor) === impl.declared.scope.crate;
  return {
    message: `\`Drop\` cannot be implemented for ${self}`,
    title: titleFor(impl.declared, focus, `gives a destructor to ${self}, which cannot have one from this crate`),
    notes: [
      `Only a struct, enum or union can implement \`Drop\`, and only in the crate that defines it.`,
      ...aliasNotes(impl),
    ],
    help: [
      ...moveHelp(impl, [ctor?.kind === 'adt' ? homeOf(ctor) : undefined]),
      ...(isOwnInside ? [`implement \`Drop\` for ${names.type(inner)} itself`] : []),
      `implement \`Drop\` for a wrapper type around ${self}`,
    ],
    // The wrapper has fewer bounds than the impl, which `Drop` does not allow.
    example: impl.declared.item.generics.predicates.length === 0 ? wrapperExample(impl) : undefined,
  };
}

export function explainUnconstrained(impl: Impl, param: GenericParam, focus: Mark | undefined): Explanation {
  const names = new Names(impl);
  const { trait, args, declared } = impl;
  const [name, self] = [`\`${param.name}\``, names.self(impl)];
  const header = trait ? `${names.trait({ trait, args })} for ${self}` : self;
  const isInProjection = !!findIn(args, (part) => part === paramOf(param));
  const absence = isInProjection
    ? `${name} appears only inside an associated type, which can be the same for many choices of ${name}`
    : `${name} does not appear in ${trait ? `the trait or in ${self}` : self}`;
  return {
    message: `the ${param.kind} parameter ${name} is not constrained by the impl ${trait ? 'of' : 'for'} ${header}`,
    title: titleFor(declared, focus, `has a ${param.kind} parameter ${name} that nothing determines`),
    notes: [
      `${absence}, so Rust could not tell which ${name} a use of the impl means.`,
      ...(param.kind === 'lifetime' ? ['That matters for a lifetime because an associated type uses it.'] : []),
      ...aliasNotes(impl),
    ],
    ...fixFor(impl, param, self, focus),
  };
}

function fixFor(impl: Impl, param: GenericParam, self: string, focus: Mark | undefined): Fix {
  const { declared, trait } = impl;
  const name = `\`${param.name}\``;
  if (param.kind === 'lifetime') {
    return {
      help: [
        `implement the trait for \`&${param.name} ${self.slice(1)}`,
        `give ${self} the lifetime parameter ${name}`,
      ],
    };
  }
  const inType = `make ${name} a parameter of ${self}${param.kind === 'type' ? ` (a \`PhantomData<${param.name}>\` field can hold it)` : ''}`;
  const isOwnTrait = trait?.kind === 'trait' && trait.scope.crate === declared.scope.crate;
  const elsewhere = [
    ...(constructorOf(selfOf(impl))?.kind === 'adt' ? [inType] : []),
    ...(isOwnTrait ? [`make ${name} a parameter of the trait`] : []),
  ];
  const written = writtenHeader(declared);
  const fallback = {
    help: [...elsewhere, `replace ${name} with a concrete ${param.kind === 'type' ? 'type' : 'value'}`],
  };
  if (!written) return fallback;
  const rest = {
    ...written,
    params: written.params.filter((other) => other.name !== param.name),
    predicates: written.predicates.filter((predicate) => !predicate.startsWith(`${param.name}:`)),
  };
  if (mentions(headerText(rest), param.name)) return fallback;
  const { text } = declared.item.span.first.source;
  const { body } = declared.item;
  if (!mentions(text.slice(body.start, body.end), param.name)) {
    return { help: [`remove ${name}, which nothing uses`], edit: focus && replaceHeader(declared, rest) };
  }
  if (trait) return fallback;
  const users = membersOf(declared).all.flatMap((member) =>
    member.kind === 'function' && mentions(text.slice(member.item.span.first.start, member.item.body?.end), param.name)
      ? `\`${member.item.name}\``
      : [],
  );
  const target = users.length > 0 && users.length <= MOST_NAMED ? listInWords(users) : 'the functions that use it';
  return { help: [`declare ${name} on ${target} in place of the impl`, ...elsewhere] };
}
