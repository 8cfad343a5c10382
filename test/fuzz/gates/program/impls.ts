// Impls of the generated traits, with the gates that their items and their trait's bounds call for.
import type { Adt, Draft, Trait, TraitItem } from './draft.js';
import { cfg, type Builds } from './gates.js';
import { someType, whereImplements } from './types.js';

function isLocal({ name }: Adt | Trait): boolean {
  return name.startsWith('crate::') && !name.includes('Again');
}

/** Undefined if no type was found that meets an associated type's bound. */
function itemLines(draft: Draft, items: readonly TraitItem[], around: Builds): string[] | undefined {
  const { gates, random } = draft;
  const lines: string[] = [];
  for (const { kind, name, when, isRequired, bound } of items) {
    if (isRequired ? (when & around) === 0 || (when !== around && gates.slips(0.3)) : random.chance(0.5)) continue;
    const gate = isRequired ? gates.exactly(when, around) : gates.within(when, around);
    if (!gate) continue;
    if (kind !== 'type') {
      lines.push(cfg(gate) + (kind === 'fn' ? `fn ${name}(&self) {}` : `const ${name}: u8 = 1;`));
      continue;
    }
    const value = Array.from({ length: 8 }, () => someType(draft)).find(
      (type) => (gate.when & ~(type.when & (bound ? whereImplements(type, bound) : ~0))) === 0 || gates.slips(0.5),
    );
    if (!value) return undefined;
    lines.push(`${cfg(gate)}type ${name} = ${value.name};`);
  }
  return lines;
}

export function addImpl(draft: Draft): void {
  const { gates, known, random } = draft;
  const trait = draft.some(known.traits);
  const fits = (adt: Adt): boolean =>
    !!trait && !adt.traits.has(trait.name) && (isLocal(adt) || (isLocal(trait) && !adt.name.includes('Again')));
  const adt = draft.some(known.adts.filter(fits));
  if (!trait || !adt) return;
  const isUnsafe = trait.whereUnsafe === trait.when || (trait.whereUnsafe !== 0 && random.chance(0.5));
  const needed = trait.supertraits.reduce(
    (builds, supertrait) => builds & whereImplements(adt, supertrait),
    adt.when & trait.when & (isUnsafe ? trait.whereUnsafe : ~trait.whereUnsafe),
  );
  const gate = needed === gates.all ? gates.free(needed) : gates.within(needed, gates.all);
  const lines = gate && itemLines(draft, trait.items, gate.when);
  if (!lines) return;
  adt.traits.set(trait.name, gate.when);
  draft.add(gate, [`${isUnsafe ? 'unsafe ' : ''}impl ${trait.name} for ${adt.name} {`, ...lines, '}']);
}

/** `Wrapper<T>` has the trait wherever its derives and the bounds on `T` give it the supertraits. */
export function addGenericImpl(draft: Draft): void {
  const { gates, random } = draft;
  const trait = draft.some(draft.known.traits.filter(({ whereUnsafe }) => whereUnsafe === 0));
  const derived = ['Clone', 'Default', 'PartialEq', 'core::fmt::Debug', 'core::hash::Hash'];
  if (!trait?.supertraits.every((it) => it === 'Send' || derived.includes(it))) return;
  const [name, derives] = [draft.fresh('Wrapper'), gates.free(gates.all, 0.7)];
  const needsDerives = trait.supertraits.some((it) => it !== 'Send');
  const gate = gates.within(trait.when & (needsDerives ? derives.when : gates.all), gates.all);
  const lines = gate && itemLines(draft, trait.items, gate.when);
  if (!lines) return;
  const bounds = (random.chance(0.5) ? trait.supertraits : [trait.name]).filter(() => !gates.slips(0.5)).join(' + ');
  draft.chunks.push(
    `#[cfg_attr(${derives.predicate ?? 'all()'}, derive(${derived.join(', ')}))]\npub struct ${name}<T>(T);`,
  );
  draft.add(gate, [`impl<T: ${bounds}> ${trait.name} for crate::${name}<T> {`, ...lines, '}']);
}
