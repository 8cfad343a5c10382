// Puts the solver's proof into words: why the bounds of two impls hold, or why rustc will not rule them out.
import { unreachable } from '../../base/errors.js';
import { withinLimits } from '../../base/limits.js';
import { listInWords } from '../../base/words.js';
import { explore } from '../../cfg/explore.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import { homeOf, inputsOf, isOpen, peelFundamental } from '../../types/coherence/locality.js';
import type { Overlap } from '../../types/overlap/overlap.js';
import { findIn, foldAll, forEachPart, typesIn } from '../../types/ir/fold.js';
import { stdPathOf } from '../../types/ir/lang-items.js';
import { constructorOf, isSameTrait, selfOf, type Implements, type Ty } from '../../types/ir/ty.js';
import { CfgContext } from '../../types/lower/conditional.js';
import { predicatesOf, type Impl } from '../../types/lower/impls.js';
import { allReasons, type Reason } from '../../types/solve/certainty.js';
import { Solver } from '../../types/solve/solver.js';
import type { Mark } from '../diagnostic.js';
import type { Names } from './names.js';
import { crateName, implName, traitName, whereIs } from './phrases.js';

const MOST_STEPS = 5;
const LONGEST_BECAUSE = 200;
const UNWRITTEN = new Set(['Sized', 'MetaSized', 'PointeeSized', 'Allocator', 'Tuple']);

/** Why the bounds of two impls do not keep them apart. */
export interface Why {
  /** ", because …", or nothing where no bound matters. */
  readonly because: string;
  /** It rests on an impl that does not exist yet. */
  readonly isHypothetical: boolean;
  /** The rest of the chain, in sentences. */
  readonly notes: readonly string[];
  readonly also: readonly Pick<Mark, 'span' | 'label'>[];
  /** The bounds themselves. */
  readonly reasons: readonly Reason[];
}

export function whyTheyMeet(crate: Crate, overlap: Overlap, impls: readonly Impl[], names: Names): Why {
  const narrator = new ProofNarrator(crate, overlap, names);
  const reasons = narrator.worthSaying(overlap.answer.kind === 'undecided' ? [] : overlap.answer.reasons);
  const because = narrator.because(reasons);
  const notes: string[] = [];
  for (const { goal, impl, needs } of narrator.steps) {
    if (notes.length === MOST_STEPS) break;
    const subject = `${names.self(goal)} gets ${names.trait(goal)}`;
    notes.push(`${subject} from ${implName(impl)} ${whereIs(impl.declared, crate)}${narrator.because(needs)}.`);
  }
  const stuck = stuckAssociatedType(impls, overlap);
  if (stuck !== undefined) {
    notes.push(
      `The associated type \`${stuck}\` does not keep the impls apart: Rust works it out only where this crate's own traits or types settle it.`,
    );
  }
  if (narrator.isHypothetical)
    notes.push('Rust rejects impls that could come to overlap, even if no type has both today.');
  return { because, isHypothetical: narrator.isHypothetical, notes, also: narrator.also, reasons };
}

/** Words each bound once, and gathers the generic impls that need a sentence of their own. */
class ProofNarrator {
  readonly steps: { goal: Implements; impl: Impl; needs: readonly Reason[] }[] = [];
  readonly also: Pick<Mark, 'span' | 'label'>[] = [];
  isHypothetical = false;
  private readonly said = new Set<string>();

  constructor(
    private readonly crate: Crate,
    private readonly overlap: Overlap,
    private readonly names: Names,
  ) {}

  /** Without the bounds that nobody wrote, and without what has been said. */
  worthSaying(reasons: readonly Reason[]): Reason[] {
    const isCallable = reasons.some(({ goal }) => /::Fn(?:Mut)?$/.test(stdPathOf(goal.trait) ?? ''));
    return reasons.flatMap((reason) => {
      const { goal } = reason;
      const key = `${this.names.self(goal)} ${this.names.trait(goal)}`;
      const stdName = stdPathOf(goal.trait) === undefined ? '' : traitName(goal);
      const ctor = constructorOf(selfOf(goal));
      const isOfAllocator = ctor?.kind === 'adt' && stdPathOf(ctor.adt) === 'alloc::alloc::Global';
      if (UNWRITTEN.has(stdName) || isOfAllocator || (isCallable && stdName === 'FnOnce') || this.said.has(key))
        return [];
      this.said.add(key);
      return reason.ground.kind === 'upstream' ? (this.proofByExistingImpls(goal) ?? reason) : reason;
    });
  }

  because(reasons: readonly Reason[]): string {
    const isOpenSelf = ({ goal }: Reason): boolean => selfOf(goal).kind === 'variable';
    // That a type is `Send` surprises nobody, and beside another reason is only noise.
    const isTelling = (reason: Reason): boolean => !isPlainlyAuto(reason);
    const clauses = (reasons.some(isTelling) ? reasons.filter(isTelling) : reasons).flatMap((reason) => {
      if (!isOpenSelf(reason)) return this.clause(reason);
      const same = reasons.filter(({ goal }) => selfOf(goal) === selfOf(reason.goal));
      if (same[0] !== reason) return [];
      const traits = listInWords(same.map(({ goal }) => this.names.trait(goal)));
      const self = this.names.self(reason.goal);
      this.isHypothetical ||= same.length > 1;
      return `${self === '`_`' ? 'some type can implement' : `${self} can be a type that implements`} ${same.length === 2 ? 'both ' : ''}${traits}`;
    });
    const shown = clauses.filter((_, at) => at === 0 || clauses.slice(0, at + 1).join('').length <= LONGEST_BECAUSE);
    const more = shown.length < clauses.length ? ['the other bounds hold too'] : [];
    return clauses.length > 0 ? `, because ${listInWords([...shown, ...more])}` : '';
  }

  private clause({ goal, ground, needs }: Reason): string {
    const { crate, names } = this;
    const [self, trait] = [names.self(goal), names.trait(goal)];
    switch (ground.kind) {
      case 'impl': {
        const { impl } = ground;
        const { declared } = impl;
        const further = this.worthSaying(needs);
        if (declared.scope.crate.isInRepository) {
          this.also.push({ span: declared.item.span, label: `${self} gets ${trait} here` });
        }
        if (further.length === 0 && !isOpen(peelFundamental(selfOf(impl)))) {
          return `${self} ${declared.derivedFrom ? 'derives' : 'implements'} ${trait} ${whereIs(declared, crate)}`;
        }
        this.steps.push({ goal, impl, needs: further });
        return `${self} ${findIn(goal.args, isOpen) && further.length > 0 ? 'can implement' : 'implements'} ${trait}`;
      }
      case 'built in': {
        const kind = constructorOf(selfOf(goal))?.kind;
        if (kind === 'dyn') return `${self} has ${trait} by its own definition`;
        if (goal.trait.kind !== 'trait' || !goal.trait.item.isAuto) {
          return `the language itself implements ${trait} for ${self}`;
        }
        const part = allReasons(needs).find(
          (need) => need.ground.kind === 'upstream' && !this.proofByExistingImpls(need.goal),
        );
        if (!part) return `${self} is ${trait} whenever its parts are`;
        return `${self} is ${trait} whenever its parts are, and ${this.clause(part)}`;
      }
      case 'downstream': {
        this.isHypothetical = true;
        const open = findIn(inputsOf(goal.args), isOpen);
        const name = open && names.type(open);
        return `another crate could implement ${trait} for ${self}${name && name !== '`_`' ? ` (with a type of its own as ${name})` : ''}`;
      }
      case 'upstream':
        this.isHypothetical = true;
        return `a later release of ${this.ownerOf(goal)} could implement ${trait} for ${self}`;
      case 'several impls':
        for (const { declared } of ground.impls.slice(0, 2)) {
          this.also.push({ span: declared.item.span, label: `an impl that may give ${self} the trait` });
        }
        return `more than one impl may give ${self} the trait ${trait}`;
      case 'reserved':
        this.isHypothetical = true;
        return `the standard library reserves the right to implement ${trait} for ${self}`;
      case 'cycle':
        return `whether ${self} implements ${trait} depends on itself, so Rust cannot rule it out`;
      case 'assumed':
        return `${self} implements ${trait}`;
      default:
        return unreachable(ground);
    }
  }

  /** rustc stops at "another crate could add it", even where that crate already has. */
  private proofByExistingImpls(goal: Implements): Reason | undefined {
    const solve = (cfg: CfgContext): Reason | undefined => {
      const solver = new Solver(this.crate, cfg, { kind: 'body', assumptions: [] });
      const copies = new Map<Ty, Ty>();
      const args = foldAll(goal.args, (type) => {
        if (type.kind !== 'variable') return undefined;
        if (!copies.has(type)) copies.set(type, solver.unifier.variable(type.sort, type.name));
        return copies.get(type);
      });
      const answer = solver.solve([{ ...goal, args }]);
      return 'reasons' in answer ? answer.reasons.at(-1) : undefined;
    };
    return withinLimits(
      () => explore(this.overlap.when, (build) => solve(new CfgContext(build))).find(({ value }) => value)?.value,
      () => undefined,
    );
  }

  private ownerOf({ trait, args }: Implements): string {
    const ctors = inputsOf(args).flatMap((input) => constructorOf(peelFundamental(input)) ?? []);
    const owners = [trait.kind === 'trait' ? trait.scope.crate : undefined, ...ctors.map(homeOf)].flatMap(
      (owner) => owner ?? [],
    );
    const owner = owners.find(({ isStd }) => !isStd) ?? owners[0];
    return owner ? crateName(owner, this.crate) : 'another crate';
  }
}

function isPlainlyAuto({ goal, ground, needs }: Reason): boolean {
  const isAuto = goal.trait.kind === 'trait' && goal.trait.item.isAuto;
  return isAuto && ground.kind === 'built in' && allReasons(needs).every((need) => need.ground.kind !== 'upstream');
}

/** An associated type that the impls name, of a bound that rustc left open. */
function stuckAssociatedType(impls: readonly Impl[], { answer }: Overlap): string | undefined {
  const open = (answer.kind === 'maybe' ? answer.reasons : []).filter(
    ({ ground }) => ground.kind === 'upstream' || ground.kind === 'downstream',
  );
  let name: string | undefined;
  for (const { declared, args } of open.length > 0 ? impls : []) {
    const bounds = declared.scope.crate.isStd ? [] : (predicatesOf(declared)[0]?.value ?? []);
    forEachPart([...args, ...bounds.flatMap(typesIn)], (part) => {
      if (part.kind !== 'projection' || stdPathOf(part.trait)?.endsWith('::FnOnce')) return;
      if (open.some(({ goal }) => isSameTrait(goal.trait, part.trait))) name ??= part.name;
    });
  }
  return name;
}
