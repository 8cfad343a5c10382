// What rustc asks of each impl once it is coherent: the trait's items, its bounds, and what `Copy`, `Drop` and a derive
// need of the type. The proof is that something is absent, so code that is not seen leaves a fault undecided, and it is
// listed as that only where the visible code points to a wrong gate.
import { groupBy } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { presumably } from '../../resolve/def-map/readings.js';
import { indexOf } from '../../types/impl-index/impl-index.js';
import { ownImpls } from '../../types/impl-index/own-impls.js';
import { isTraitImpl, lowerImpl, type Impl } from '../../types/lower/impls.js';
import { whereOverlapping } from '../conflicting-impls/check.js';
import type { Diagnostic } from '../diagnostic.js';
import { whereDropIsInvalid } from '../invalid-impl/check.js';
import { whereOrphaned } from '../orphan-impl/check.js';
import { unmetBounds } from './bounds.js';
import { invalidDrop } from './drop.js';
import { unmetByFields } from './fields.js';
import { wrongItems, wrongSafety } from './items.js';
import type { KnownImpl } from './suspects.js';

const CHECKS = [wrongSafety, wrongItems, unmetBounds, unmetByFields, invalidDrop];

/** rustc finds these while it checks a trait's coherence. */
const OF_COHERENCE: readonly Diagnostic['code'][] = ['E0199', 'E0200', 'E0204'];
/** And these before, while it resolves names. */
const OF_RESOLUTION: readonly Diagnostic['code'][] = ['E0407', 'E0437', 'E0438'];

export function brokenImpls(crate: Crate): Diagnostic[] {
  const found = ownImpls(crate)
    .filter(isKnown)
    .map((impl) => ({
      impl,
      diagnostics: CHECKS.flatMap((check) =>
        withinLimits(
          () => check(impl),
          () => [],
        ),
      ),
    }))
    .filter(({ diagnostics }) => diagnostics.length > 0);
  const isOfCoherence = ({ code }: Diagnostic): boolean => OF_COHERENCE.includes(code);
  return [...groupBy(found, ({ impl }) => impl.trait)].flatMap(([trait, group]) => {
    const all = group.flatMap(({ diagnostics }) => diagnostics);
    const own = all.flatMap((diagnostic) => (isOfCoherence(diagnostic) && !diagnostic.doubt ? diagnostic.when : []));
    const hidden = anyOf([...own, whereIncoherent(crate, trait)]);
    return all.map((diagnostic) =>
      isOfCoherence(diagnostic) || OF_RESOLUTION.includes(diagnostic.code)
        ? diagnostic
        : { ...diagnostic, shown: without(diagnostic.shown, hidden) },
    );
  });
}

function isKnown(impl: Impl): impl is KnownImpl {
  return impl.trait?.kind === 'trait' && impl.polarity === 'positive';
}

/** There rustc looks no further at any impl of the trait. */
function whereIncoherent(crate: Crate, trait: Declared<'trait'>): Condition {
  const index = indexOf(crate, 'own');
  const impls = index.of(trait).all.filter(isTraitImpl);
  const headless = index.written(trait).flatMap((written) => {
    const read = presumably(anyOf(lowerImpl(written).map(({ when }) => when)));
    return read === NEVER ? [] : without(presumably(written.when), read);
  });
  const invalid = impls.flatMap((impl) => [whereOrphaned(crate, impl), whereDropIsInvalid(crate, impl)]);
  return anyOf([whereOverlapping(crate, impls), ...invalid, ...headless]);
}
