import { inputsOf, isOpen, peelFundamental } from '../../types/coherence/locality.js';
import { selfOf } from '../../types/ir/ty.js';
import type { TraitImpl } from '../../types/lower/impls.js';
import type { Witness } from '../../witness/search.js';
import type { Explanation, Mark } from '../diagnostic.js';
import { Names } from '../wording/names.js';
import { implName, titleFor, traitName } from '../wording/phrases.js';
import { nextBreakingVersion } from './release.js';

export function explainBreakingImpl(
  impl: TraitImpl,
  { code, conflicting }: Witness,
  focus: Mark | undefined,
): Explanation {
  const names = new Names(impl);
  const { name = '', version = '' } = impl.declared.scope.crate.target?.package ?? {};
  const inputs = inputsOf(impl.args).map((input) => peelFundamental(input));
  const param = inputs.find(isOpen);
  const open = names.type(param ?? inputs.find(({ kind }) => kind === 'projection') ?? selfOf(impl));
  return {
    message: `the impl of ${names.trait(impl)} for ${names.self(impl)} can break crates that depend on \`${name}\``,
    title: titleFor(impl.declared, focus, `can break crates that depend on \`${name}\``),
    notes: [
      param
        ? `${implName(impl)} now reaches types of other crates through ${open}, and those crates may have written that impl of \`${traitName(impl)}\` themselves.`
        : `Other crates cannot see which type ${open} is, so to them ${implName(impl)} could be an impl for any type.`,
      `A crate that has ${implName(conflicting)} then fails with E0119 after \`cargo update\`, since Cargo takes any release compatible with ${version}.`,
    ],
    help: [
      param
        ? `write the impl for named types or a new wrapper type in place of ${open}`
        : `write the type that ${open} stands for by name`,
      `release it as version ${nextBreakingVersion(version)}`,
    ],
    example: { caption: 'This downstream code compiles before the change, and not after it:', code },
  };
}
