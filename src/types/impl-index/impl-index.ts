// A crate's impls, and std's, arranged by trait and then by type. Headers are lowered one trait at a time, on demand.
import { Query } from '../../base/caches.js';
import { append, cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { withinLimits } from '../../base/limits.js';
import type { Analysis } from '../../resolve/analysis.js';
import { contentsOf, type View } from '../../resolve/crates/contents.js';
import { identityOf } from '../../resolve/def-map/bindings.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared, Res } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import { stdImplKeys, stdImpls } from '../../resolve/sysroot/std-crates.js';
import { isLangTrait, stdPathOf } from '../ir/lang-items.js';
import { constructorOf, selfOf, type Predicate, type Trait, type Ty, type TypeConstructor } from '../ir/ty.js';
import { limitMetBy, lowerImpl, predicatesOf, type Impl } from '../lower/impls.js';
import { FastRejectIndex, type UnknownMatch } from './fast-reject.js';

const INHERENT = 'inherent';

/** The impls of one trait, or the inherent ones, arranged by their types. */
export class ImplGroup {
  readonly all: readonly Impl[];
  private trie: FastRejectIndex<Impl> | undefined;

  constructor(impls: readonly Impl[]) {
    this.all = impls;
  }

  /** Those whose header might unify with `args`. */
  matching(args: readonly Ty[], match: UnknownMatch): Iterable<Impl> {
    if (this.all.length === 0) return this.all;
    if (!this.trie) {
      this.trie = new FastRejectIndex();
      for (const impl of this.all) this.trie.add(impl.args, impl);
    }
    // An unseen trait has defaults that are not known, so only `Self` can be compared.
    return args.length === this.all[0]?.args.length || this.all[0]?.trait?.kind !== 'unknown'
      ? this.trie.find(args, match)
      : this.all;
  }
}

/** One crate's impls by trait. A trait's headers are lowered when it is first asked for. */
export class ImplIndex {
  /** Those whose trait is not known in some build. */
  readonly ofUnknownTraits: Declared<'impl'>[] = [];
  private readonly declared = new Map<string, Declared<'impl'>[]>();
  private readonly groups = new Map<string, ImplGroup>();

  constructor(impls: readonly Declared<'impl'>[]) {
    for (const impl of impls) {
      const traits = traitsOf(impl);
      for (const key of new Set(traits.map((trait) => (trait ? identityOf(trait) : INHERENT))))
        append(this.declared, key, impl);
      const isKnown = (trait: Res | undefined): boolean => trait?.kind !== 'unknown';
      if (traits.length === 0 || !traits.every(isKnown)) this.ofUnknownTraits.push(impl);
    }
  }

  /** The impls of the trait whose headers reached a limit, and so are not in its group. */
  unread(trait: Trait): Declared<'impl'>[] {
    return this.written(trait).filter((impl) => limitMetBy(impl) !== undefined);
  }

  /** The impls of the trait as they are written, whatever their headers mean. */
  written(trait: Trait): readonly Declared<'impl'>[] {
    return this.declared.get(keyOfTrait(trait)) ?? [];
  }

  /** Undefined stands for inherent impls. */
  of(trait: Trait | undefined): ImplGroup {
    const key = keyOfTrait(trait);
    return cached(this.groups, key, () => {
      const impls = (this.declared.get(key) ?? []).flatMap(lowerImpl);
      return new ImplGroup(impls.filter((impl) => keyOfTrait(impl.trait) === key));
    });
  }
}

export function keyOfTrait(trait: Trait | undefined): string {
  return trait ? identityOf(trait) : INHERENT;
}

function traitsOf({ scope, item: { trait } }: Declared<'impl'>): (Res | undefined)[] {
  if (!trait) return [undefined];
  return withinLimits(
    () => resolvePath(scope, trait, 'type').map(({ target }) => target),
    () => [],
  );
}

const INDEXES = new Query<View | 'written', ImplIndex>();
const STD_GROUPS = new Query<string, ImplGroup>();
const FOR_FUNCTIONS = new Query<Impl, boolean>();

export function indexOf(crate: Crate, view: View): ImplIndex {
  return crate.caches.get(INDEXES, view, () => new ImplIndex(contentsOf(crate, view).impls));
}

/** A dependency's impls less those that derives write, which spares resolving every derive. */
export function writtenImplsOf(dependency: Crate): ImplIndex {
  return dependency.caches.get(
    INDEXES,
    'written',
    () => new ImplIndex(contentsOf(dependency, 'dependent').writtenImpls),
  );
}

/** The standard library's impls that might apply to `args`. Only the part of the data that is needed is read. */
export function stdImplsMatching(analysis: Analysis, trait: Trait | undefined, args: readonly Ty[]): Impl[] {
  const path = trait ? stdPathOf(trait) : INHERENT;
  if (path === undefined) return [];
  const ctor = constructorOf(selfOf({ args }));
  const keys = ctor ? [stdKeyOf(ctor), 'any'] : stdImplKeys(analysis, path);
  const mayBeFunction = !ctor || ctor.kind === 'function' || ctor.kind === 'unknown';
  return keys.flatMap((key) => {
    if (key === undefined) return [];
    const group = analysis.caches.get(
      STD_GROUPS,
      `${path} ${key}`,
      () => new ImplGroup(stdImpls(analysis, path, key).flatMap(lowerImpl)),
    );
    return [...group.matching(args, 'possible')].filter((impl) => mayBeFunction || !isForFunctions(impl));
  });
}

/** `impl<F: FnPtr> Debug for F` and its like, which every derive would otherwise have to be compared with. */
function isForFunctions(impl: Impl): boolean {
  const { declared } = impl;
  const asksForFunction = (bound: Predicate): boolean =>
    bound.kind === 'implements' && isLangTrait(bound.trait, 'FnPtr') && selfOf(bound) === selfOf(impl);
  return (
    selfOf(impl).kind === 'param' &&
    declared.scope.crate.caches.get(FOR_FUNCTIONS, impl, () =>
      predicatesOf(declared).some(({ value }) => value.some(asksForFunction)),
    )
  );
}

function stdKeyOf(ctor: TypeConstructor): string | undefined {
  switch (ctor.kind) {
    case 'adt':
      return stdPathOf(ctor.adt);
    case 'primitive':
      return ctor.key === '!' ? 'never' : ctor.key;
    case 'reference':
      return 'ref';
    case 'function':
      return 'fn';
    case 'pointer':
    case 'tuple':
    case 'slice':
    case 'array':
    case 'dyn':
      return ctor.kind;
    case 'value':
    case 'placeholder':
    case 'unknown':
      return undefined;
    default:
      return unreachable(ctor);
  }
}
