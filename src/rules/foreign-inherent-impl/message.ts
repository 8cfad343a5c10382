import { unreachable } from '../../base/errors.js';
import { homeOf, peelFundamental } from '../../types/coherence/locality.js';
import { constructorOf, selfOf } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { extensionTraitExample } from '../wording/extension-trait.js';
import { aliasNotes, Names } from '../wording/names.js';
import { ownerName } from '../wording/owners.js';
import { titleFor } from '../wording/phrases.js';
import { moveHelp } from '../wording/proposals.js';
import type { InherentCode } from './check.js';

const RULE = 'An impl with no trait must be for a struct, enum, union or `dyn` trait that this crate defines.';

export function explainForeignInherent(impl: Impl, code: InherentCode, focus: Mark | undefined): Explanation {
  const names = new Names(impl);
  const { crate } = impl.declared.scope;
  const self = names.self(impl);
  const ctor = constructorOf(selfOf(impl));
  const inner = peelFundamental(selfOf(impl));
  const isOwnInside = inner.kind === 'rigid' && homeOf(inner.ctor) === crate;
  return {
    message: `this crate cannot define an inherent impl for ${self}`,
    title: titleFor(impl.declared, focus, `adds items to ${self}, which is not a type of this crate`),
    notes: [`${self} ${natureOf(impl, code)}. ${RULE}`, ...aliasNotes(impl)],
    help: [
      ...moveHelp(impl, [ctor && homeOf(ctor)]),
      ...(isOwnInside ? [`write the impl for ${names.type(inner)} and take ${receiverOf(impl, self)}`] : []),
      'declare the items in an extension trait and implement that',
      ...(isOwnInside || code === 'E0118' ? [] : [`wrap ${self} in a struct of your own`]),
    ],
    example: extensionTraitExample(impl),
  };
}

function receiverOf(impl: Impl, self: string): string {
  const ctor = constructorOf(selfOf(impl));
  if (ctor?.kind === 'reference') return ctor.isMutable ? '`&mut self`' : '`&self`';
  return `\`self: ${self.slice(1)}`;
}

function natureOf(impl: Impl, code: InherentCode): string {
  const self = selfOf(impl);
  switch (code) {
    case 'E0116':
      return `belongs to ${ownerName(self, impl.declared.scope.crate)}`;
    case 'E0118':
      return self.kind === 'projection' ? 'is an associated type' : 'is a type parameter, which stands for any type';
    case 'E0390':
      return 'is built into the language';
    case 'E0785':
      return 'has only auto traits, and no trait of this crate';
    default:
      return unreachable(code);
  }
}
