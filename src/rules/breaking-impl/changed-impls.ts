// Picks the impls that a change may have added or widened, and that can overlap an impl of a downstream crate.
import { groupBy } from '../../base/collections.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER } from '../../cfg/condition.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { textOf } from '../../resolve/crates/texts.js';
import { fullPathOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { spansOf, type Declared } from '../../resolve/def-map/model.js';
import { expansionsOf, textAt, writtenPlaceOf } from '../../syntax/lexer/places.js';
import type { Span } from '../../syntax/lexer/tokens.js';
import { inputsOf, isOpen, peelFundamental } from '../../types/coherence/locality.js';
import { Printer } from '../../types/display/types.js';
import { ownImpls } from '../../types/impl-index/own-impls.js';
import { typesIn } from '../../types/ir/fold.js';
import { lowerImpl, isTraitImpl, predicatesOf, type TraitImpl } from '../../types/lower/impls.js';
import { implIdentity } from '../identity.js';

/**
 * The blanket and projection impls of head that base may lack. This only saves work: whether an impl reaches further
 * than before is decided by a witness.
 */
export function possiblyWiderImpls(head: Crate, base: Crate): TraitImpl[] {
  const touched = ownImpls(head)
    .filter(isTraitImpl)
    .filter((impl) => reachesOtherCrates(impl) && !isUntouched(impl, base));
  if (touched.length === 0) return [];
  const traitNames = new Set(touched.map(({ declared }) => writtenTraitName(declared)));
  const old = contentsOf(base, 'dependent')
    .impls.filter((declared) => traitNames.has(writtenTraitName(declared)))
    .flatMap(lowerImpl)
    .filter(isTraitImpl);
  const byHeader = groupBy(old, implIdentity);
  return touched.filter(
    (impl) => !byHeader.get(implIdentity(impl))?.some((same) => meaningOf(same) === meaningOf(impl)),
  );
}

function writtenTraitName({ item }: Declared<'impl'>): string | undefined {
  return item.trait?.segments.at(-1)?.name;
}

/** By the orphan rules, no other impl can meet one that a dependent crate may write. */
function reachesOtherCrates({ args, when, declared }: TraitImpl): boolean {
  const isOpenEnded = inputsOf(args).some(
    (input) => isOpen(peelFundamental(input)) || peelFundamental(input).kind === 'projection',
  );
  return isOpenEnded && !declared.item.isNegative && withoutTests(when) !== NEVER;
}

/** Whether base has the impl's files as they are, and the lines that bring them in and give its names their meaning. */
function isUntouched({ declared, provenance }: TraitImpl, base: Crate): boolean {
  const files = base.target?.package.files;
  const isKept = (span: Span, isWholeFile: boolean): boolean => {
    const { source } = span.first;
    if (source.outside !== undefined) return true;
    const old = files ? textOf(files, source.path) : '';
    return old === source.text || (!isWholeFile && old.includes(textAt(writtenPlaceOf(span))));
  };
  const { span } = declared.item;
  const owners: Span[] = [];
  for (let owner = declared.context.owner; owner; owner = owner.context.owner) owners.push(owner.item.span);
  return (
    [span, ...expansionsOf(span.first).map(({ call }) => call)].every((own) => isKept(own, true)) &&
    [...owners, ...spansOf(provenance)].every((other) => isKept(other, false))
  );
}

function meaningOf({ declared, trait, args }: TraitImpl): string {
  const bounds = predicatesOf(declared).flatMap(({ value }) => value);
  const parts = [{ kind: 'implements', trait, args } as const, ...bounds].map((bound) => {
    const printer = new Printer(fullPathOf);
    const types = (bound.kind === 'implements' ? bound.args : typesIn(bound)).map((type) => printer.type(type));
    return `${bound.kind === 'implements' ? fullPathOf(bound.trait) : '='} ${types.join()}`;
  });
  return parts.join(';');
}
