import type { Random } from '../../../../scripts/support/random.js';
import { slotsOf, substitute, term, typeParametersIn, typePositionsIn, type Slot, type Term } from './term.js';
import { AUTO_TRAIT_SUFFIXES, FUNCTION_POINTERS, FUNDAMENTAL, PRIMITIVES, STD, type Vocabulary } from './vocabulary.js';

/** The generic parameters that a term may mention. */
export interface Scope {
  readonly types: readonly string[];
  /** Whether `'a`, `'_` and `N` are allowed. */
  readonly inImpl: boolean;
}

export const CLOSED: Scope = { types: [], inImpl: false };

/** Makes random types and bounds from what a crate can name. */
export class TypeMaker {
  constructor(
    private readonly random: Random,
    readonly own: Vocabulary,
    readonly upstream: Vocabulary,
  ) {}

  fill(form: string, scope: Scope, depth: number): Term {
    return term(form, ...slotsOf(form).map((slot) => this.make(slot, scope, depth)));
  }

  make(slot: Slot, scope: Scope, depth: number): Term {
    const { random } = this;
    switch (slot) {
      case 'L':
        return term(scope.inImpl ? random.pick(["'a", "'a", "'static", "'_"]) : "'static");
      case 'N':
        return term(random.pick(['1', '2', '2', '{ 1 + 1 }', '0x2', '@TWO', ...(scope.inImpl ? ['N', 'N'] : [])]));
      case 'T':
      case 'U':
        return this.type(slot === 'U', scope, depth);
    }
  }

  private type(mayBeUnsized: boolean, scope: Scope, depth: number): Term {
    const { random, own, upstream } = this;
    const from = (weight: number, forms: readonly string[]): [number, () => Term] => {
      const usable = depth > 0 ? forms : forms.filter((form) => !/\{[TU]\}/.test(form));
      return [
        usable.length > 0 ? weight : 0,
        (): Term => this.fill(this.withAutoTraits(random.pick(usable)), scope, depth - 1),
      ];
    };
    const unsized = mayBeUnsized ? 1 : 0;
    const projections = [...own.projections, ...upstream.projections, ...STD.projections];
    const closed = [...own.closedProjections, ...upstream.closedProjections, ...STD.closedProjections];
    const parameter = (): Term => term(random.chance(0.75) ? (scope.types[0] ?? '') : random.pick(scope.types));
    return random.weighted<Term>(
      [scope.types.length > 0 ? 30 : 0, parameter],
      from(12, PRIMITIVES),
      from(28, own.sized),
      from(9, upstream.sized),
      from(14, FUNDAMENTAL),
      from(14, STD.sized),
      from(depth > 0 ? 4 : 0, FUNCTION_POINTERS),
      from(4 * unsized, own.unsized),
      from(2 * unsized, upstream.unsized),
      from(4 * unsized, STD.unsized),
      [scope.inImpl && scope.types.length > 0 ? 1 : 0, () => term(random.pick(projections).form, parameter())],
      [scope.inImpl ? 2 : 0, () => random.pick(closed)],
      from(scope.inImpl ? 1 : 0, ['<Box<{T}> as @std::ops::Deref>::Target', '<Vec<{T}> as IntoIterator>::Item']),
    );
  }

  withAutoTraits(form: string): string {
    return /^dyn @\d/.test(form) ? form + this.random.pick(AUTO_TRAIT_SUFFIXES) : form;
  }

  /** One of the crate's own types, now and then behind a fundamental wrapper. */
  ownType(scope: Scope): Term {
    const type = this.fill(this.random.pick(this.own.sized), scope, 1);
    if (this.random.chance(0.8)) return type;
    const wrapper = this.fill(this.random.pick(FUNDAMENTAL), scope, 0);
    return { ...wrapper, parts: wrapper.parts.with(-1, type) };
  }

  bound(subject: Term, scope: Scope): Term {
    const { random, own, upstream } = this;
    const forms = random.weighted<readonly string[]>(
      [5, () => own.bounds],
      [upstream.bounds.length > 0 ? 2 : 0, () => upstream.bounds],
      [4, () => STD.bounds],
    );
    const trait = this.fill(random.pick(forms), scope, random.between(0, 1));
    return term(`{U}: ${trait.form}`, subject, ...trait.parts);
  }

  /** A header that overlaps with `header`, or narrowly fails to. */
  near(header: Term, scope: Scope): Term {
    const { random } = this;
    const parameters = typeParametersIn(header);
    const position = random.pick(typePositionsIn(header));
    const sameShape = (): Term => {
      const family = [FUNCTION_POINTERS, FUNDAMENTAL].find((forms) => forms.includes(position.term.form));
      const form = family
        ? random.pick(family)
        : this.withAutoTraits(position.term.form.replace(/ \+ (Send|Sync)/g, ''));
      const slots = slotsOf(form);
      const fresh = this.fill(form, scope, 0);
      const old = slotsOf(position.term.form);
      const kept = (part: Term, index: number): Term =>
        slots[index] === old[index] && /[TU]/.test(slots[index] ?? '') ? (position.term.parts[index] ?? part) : part;
      return position.replace({ form, parts: fresh.parts.map(kept) });
    };
    const instance = (): Term => {
      const parameter = random.pick(parameters);
      const needsSize = typePositionsIn(header).some(({ term, slot }) => term.form === parameter && slot === 'T');
      const inner = random.chance(0.6) ? { ...scope, types: [] } : scope;
      return substitute(header, parameter, this.make(needsSize ? 'T' : 'U', inner, random.between(1, 2)));
    };
    return random.weighted<Term>(
      [parameters.length > 0 ? 12 : 0, instance],
      [3, () => position.replace(term(random.pick(scope.types)))],
      [4, () => position.replace(this.make(position.slot, scope, 1))],
      [position.term.parts.length > 0 || position.term.form.startsWith('dyn') ? 6 : 1, sameShape],
    );
  }
}
