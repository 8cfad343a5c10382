/**
 * A type, trait reference or member as a tree. `form` is Rust text with one hole for each part: `{T}` takes a sized
 * type, `{U}` any type, `{N}` a constant and `{L}` a lifetime. `@7` names the definition with that id, and
 * `@std::rc::Rc` an item of std; how a name is spelled is left to the printer.
 */
export interface Term {
  readonly form: string;
  readonly parts: readonly Term[];
}

export type Slot = 'T' | 'U' | 'N' | 'L';

/** A term inside another, with a way to swap it. */
export interface Position {
  readonly term: Term;
  readonly slot: Slot;
  readonly replace: (by: Term) => Term;
}

export const HOLE = /\{([TUNL])\}/g;
export const TYPE_PARAMETERS = ['T', 'U'];

export function term(form: string, ...parts: Term[]): Term {
  return { form, parts };
}

export function slotsOf(form: string): Slot[] {
  return [...form.matchAll(HOLE)].map((match) => match[1] as Slot);
}

/** Every term below `root`, outermost first. */
function positionsIn(root: Term): Position[] {
  const slots = slotsOf(root.form);
  return root.parts.flatMap((part, index) => {
    const replace = (by: Term): Term => ({ ...root, parts: root.parts.with(index, by) });
    const inner = positionsIn(part).map((position) => ({
      ...position,
      replace: (by: Term) => replace(position.replace(by)),
    }));
    return [{ term: part, slot: slots[index] ?? 'T', replace }, ...inner];
  });
}

export function typePositionsIn(root: Term): Position[] {
  return positionsIn(root).filter(({ slot }) => slot === 'T' || slot === 'U');
}

export function formsIn(root: Term): string[] {
  return [root.form, ...root.parts.flatMap(formsIn)];
}

export function typeParametersIn(root: Term): string[] {
  const forms = formsIn(root);
  return TYPE_PARAMETERS.filter((name) => forms.includes(name));
}

export function substitute(root: Term, parameter: string, by: Term): Term {
  return root.form === parameter ? by : { ...root, parts: root.parts.map((part) => substitute(part, parameter, by)) };
}
