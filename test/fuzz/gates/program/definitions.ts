// The things that other items name: types with their derives and methods, traits, functions and macros.
import type { Adt, Draft, Named, TraitItem, Type } from './draft.js';
import { cfg, type Builds, type Gate } from './gates.js';
import { BOUNDS, DERIVABLE, someType, whereImplements } from './types.js';

interface Part extends Named {
  readonly type: Type;
  readonly gate: Gate;
}

export function addAdt(draft: Draft): void {
  const { random, gates } = draft;
  const [name, gate] = [draft.fresh('S'), gates.free(gates.all)];
  const form = random.chance(0.65) ? 'struct' : 'enum';
  const parts = Array.from({ length: random.between(1, 3) }).flatMap((): Part[] => {
    const type = someType(draft);
    const own = (gate.when & ~type.when) === 0 ? gates.free(gate.when) : gates.within(type.when, gate.when);
    return own ? [{ name: draft.fresh(form === 'struct' ? 'f' : 'V'), when: own.when, type, gate: own }] : [];
  });
  const whereFieldsHave = (trait: string): Builds =>
    parts.reduce((builds, { when, type }) => builds & (~when | whereImplements(type, trait)), gate.when);
  const traits = new Map([['Send', whereFieldsHave('Send')]]);
  const derives = Object.entries(DERIVABLE).flatMap(([trait, supertraits]) => {
    if (!random.chance(0.6) || (trait === 'Default' && form === 'enum')) return [];
    const needed = supertraits.reduce((builds, it) => builds & (traits.get(it) ?? 0), whereFieldsHave(trait));
    const own = needed === gate.when ? gates.free(gate.when, 0.3) : gates.within(needed, gate.when);
    if (!own) return [];
    traits.set(trait, own.when);
    return own.predicate === undefined ? `#[derive(${trait})]` : `#[cfg_attr(${own.predicate}, derive(${trait}))]`;
  });
  const partText = (part: Part): string =>
    cfg(part.gate) + (form === 'struct' ? `pub ${part.name}: ${part.type.name},` : `${part.name}(${part.type.name}),`);
  const path = draft.add(gate, [...derives, `pub ${form} ${name} {`, ...parts.map(partText), '}']) + name;
  const adt: Adt = {
    name: path,
    when: gate.when,
    form,
    traits,
    parts: parts.map((part) => ({ name: part.name, when: part.when })),
    methods: [],
  };
  draft.known.adts.push(adt);
  if (random.chance(0.5)) addMethods(draft, adt);
}

function addMethods(draft: Draft, adt: Adt): void {
  const { gates, random } = draft;
  const gate = gates.within(adt.when & gates.free(adt.when, 0.3).when, gates.all);
  if (!gate) return;
  const lines = Array.from({ length: random.between(1, 2) }, () => {
    const [name, own] = [draft.fresh('method'), gates.free(gate.when)];
    adt.methods.push({ name, when: own.when });
    return `${cfg(own)}pub fn ${name}(&self) {}`;
  });
  draft.add(gate, [`impl ${adt.name} {`, ...lines, '}']);
}

/** A wrapper whose `Drop` impl may ask for a bound that some builds do not give it. */
export function addGuard(draft: Draft): void {
  const { gates, random } = draft;
  const [name, bound, bounded] = [draft.fresh('Guard'), random.pick(BOUNDS), gates.free(gates.all, 1)];
  const gate = gates.within(bounded.when, gates.all);
  if (!gate || bounded.predicate === undefined) return;
  const header = gates.slips() ? `impl Drop for ${name}<u8>` : `impl<T: ${bound}> Drop for ${name}<T>`;
  draft.chunks.push(
    [
      `${cfg(bounded)}pub struct ${name}<T: ${bound}>(T);`,
      `#[cfg(not(${bounded.predicate}))] pub struct ${name}<T>(T);`,
      `${cfg(gate)}${header} { fn drop(&mut self) {} }`,
    ].join('\n'),
  );
}

function someBound(draft: Draft, around: Builds): string {
  const own = draft.some(draft.known.traits.filter(({ when }) => (around & ~when) === 0));
  return own && draft.random.chance(0.4) ? own.name : draft.random.pick(BOUNDS);
}

function traitItemText({ kind, name, isRequired, bound }: TraitItem): string {
  if (kind === 'type') return `type ${name}${bound === undefined ? '' : `: ${bound}`};`;
  if (kind === 'const') return `const ${name}: u8${isRequired ? '' : ' = 0'};`;
  return `fn ${name}(&self)${isRequired ? ';' : ' {}'}`;
}

export function addTrait(draft: Draft): void {
  const { gates, random } = draft;
  const [name, gate] = [draft.fresh('Tr'), gates.free(gates.all, 0.25)];
  const supertraits = Array.from({ length: random.pick([0, 0, 1, 1, 2]) }, () => someBound(draft, gate.when));
  const items = Array.from({ length: random.between(0, 3) }, () => {
    const kind = random.pick(['fn', 'fn', 'const', 'type'] as const);
    const own = gates.free(gate.when, 0.5);
    const item: TraitItem = {
      kind,
      name: draft.fresh(kind === 'fn' ? 'required' : 'Item'),
      when: own.when,
      isRequired: kind === 'type' || random.chance(0.7),
      ...(kind === 'type' && random.chance(0.7) && { bound: someBound(draft, own.when) }),
    };
    return { item, text: cfg(own) + traitItemText(item) };
  });
  const header = `trait ${name}${supertraits.length > 0 ? `: ${supertraits.join(' + ')}` : ''} {`;
  const lines = (safety: string): string[] => [`pub ${safety}${header}`, ...items.map(({ text }) => text), '}'];
  const split = gate.predicate === undefined ? gates.free(gates.all, 0.15) : undefined;
  const trait = { when: gate.when, supertraits, items: items.map(({ item }) => item) };
  if (split?.predicate === undefined) {
    const isUnsafe = random.chance(0.1);
    const path = draft.add(gate, lines(isUnsafe ? 'unsafe ' : '')) + name;
    draft.known.traits.push({ ...trait, name: path, whereUnsafe: isUnsafe ? gate.when : 0 });
    return;
  }
  draft.chunks.push(
    cfg(split) + lines('unsafe ').join('\n'),
    `#[cfg(not(${split.predicate}))] ${lines('').join('\n')}`,
  );
  draft.known.traits.push({ ...trait, name: `crate::${name}`, whereUnsafe: split.when });
}

/** Some have a second definition for other builds. */
export function addFunction(draft: Draft): void {
  const { gates, random } = draft;
  const [name, gate] = [draft.fresh('function'), gates.free(gates.all, 0.8)];
  const item = `pub fn ${name}() {}`;
  if (gate.when === gates.all || random.chance(0.7)) {
    draft.known.functions.push({ name: draft.add(gate, [item]) + name, when: gate.when });
    return;
  }
  const other = gates.exactly(gates.free(gates.all & ~gate.when).when, gates.all);
  const isApart = (other.when & gate.when) === 0;
  draft.chunks.push(cfg(gate) + item, ...(isApart ? [cfg(other) + item] : []));
  draft.known.functions.push({ name: `crate::${name}`, when: gate.when | (isApart ? other.when : 0) });
}

export function addMacro(draft: Draft): void {
  const [name, gate] = [draft.fresh('noop'), draft.gates.free(draft.gates.all, 0.8)];
  draft.chunks.push(`${cfg(gate)}#[macro_export] macro_rules! ${name} { () => {} }`);
  draft.known.macros.push({ name: `crate::${name}`, when: gate.when });
}

/** A second path to a type or a function. */
export function addReexport(draft: Draft): void {
  const { known, gates, random } = draft;
  const again = <T extends Named>(list: T[], write: (old: string, name: string) => string): void => {
    const old = draft.some(list);
    const gate = old && gates.within(old.when, gates.all);
    if (!gate) return;
    const name = draft.fresh('Again');
    list.push({ ...old, name: draft.add(gate, [write(old.name, name)]) + name, when: gate.when & old.when });
  };
  const asImport = (old: string, name: string): string => `pub use ${old} as ${name};`;
  random.weighted(
    [2, () => again(known.functions, asImport)],
    [2, () => again(known.adts, asImport)],
    [1, () => again(known.adts, (old, name) => `pub type ${name} = ${old};`)],
  );
}
