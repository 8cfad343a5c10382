// Questions about a place that its ribs answer: which variables a name may mean, and why it may mean something else.
import { intersects } from '../../cfg/condition.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { resolveMacro } from '../../resolve/paths/paths.js';
import { wordsIn } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';
import { ribsOf, type BodyDoubt, type BodyPlace, type Rib, type UnknownNames } from './place.js';

export type Binder = Extract<Rib, { kind: 'variable' | 'unknown' | 'block' }>;

/**
 * What may give a name its meaning, innermost first: variables of that spelling, whatever their hygiene, unknown code
 * and blocks. A `let` that `macro_rules!` writes binds a name for other code only if the name came from the call.
 * @throws LimitReached
 */
export function* bindersOf(place: BodyPlace, name: string): Generator<Binder, undefined> {
  const waiting = ribsOf(place).reverse();
  for (let rib = waiting.pop(); rib; rib = waiting.pop()) {
    if (rib.kind === 'statement macro') {
      if (wordsIn([rib.call.input]).has(name)) waiting.push(...rib.ribs().toReversed());
    } else if (rib.kind === 'variable' && rib.name.text === name) yield rib;
    else if (rib.kind === 'block' || (rib.kind === 'unknown' && mayBe(rib, name))) yield rib;
  }
}

function mayBe({ names }: UnknownNames, name: string): boolean {
  return names?.has(name) ?? true;
}

/**
 * The builds in which the code at a place may not mean what it says. `names` are those that it looks up in the blocks
 * around it. A method call may find any trait there.
 * @throws LimitReached
 */
export function doubtsAt(place: BodyPlace, names: readonly string[] | 'any'): BodyDoubt[] {
  const ribs = ribsOf(place);
  const macros = ribs.flatMap((rib) => (rib.kind === 'expansion' ? (rib.call.path.segments[0]?.name ?? []) : []));
  const looked = names === 'any' ? undefined : [...names, ...macros];
  const matters = (unknown: UnknownNames): boolean => looked?.some((name) => mayBe(unknown, name)) ?? true;
  return ribs
    .flatMap((rib): readonly BodyDoubt[] => {
      if (rib.kind === 'rewritten') return [rib];
      return rib.kind === 'block' && looked?.length !== 0 ? rib.unlisted().filter(matters) : [];
    })
    .filter(({ when }) => intersects(when, place.context.when));
}

/** A token knows only the last macro that wrote it, which cannot tell apart the names in a macro that a macro defined. */
export function hasKnownHygiene(owner: Declared, place: BodyPlace, name: Token): boolean {
  if (!name.via) return true;
  for (let around: Declared | undefined = owner; around; around = around.context.owner) {
    const macros = around.kind === 'macro-call' ? resolveMacro(around, around.item.call.path, 'macro', owner.when) : [];
    if (macros.some(({ target }) => target.kind === 'macro-definition' && target.item.body?.via)) return false;
  }
  return !ribsOf(place).some((rib) => rib.kind === 'expansion' && rib.isOfGeneratedMacro);
}
