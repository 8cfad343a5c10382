import type { Workshop } from './definitions.js';
import type { Impl } from './model.js';
import { formsIn, substitute, term, typeParametersIn, typePositionsIn, TYPE_PARAMETERS, type Term } from './term.js';
import { CLOSED, type Scope } from './types.js';
import {
  AUTO_TRAITS,
  CLONE,
  COPY,
  DEREF_MUT,
  DROP,
  dynFormsOf,
  formsOf,
  FUNDAMENTAL,
  isDataType,
  STD,
  traitUse,
  type TraitUse,
} from './vocabulary.js';

const GENERIC: Scope = { types: TYPE_PARAMETERS, inImpl: true };
const CONCRETE: Scope = { types: [], inImpl: true };
const INHERENT_MEMBERS = [
  'pub fn m() {}',
  'fn m(&self) {}',
  'pub const m: u8 = 0;',
  'fn n<X>() where X: Copy {}',
  'fn o() {}',
];

/** A few impls that bear on each other. */
export function makeImplGroup(shop: Workshop): Impl[] {
  const { own, upstream } = shop.types();
  const { random } = shop;
  return random.weighted<Impl[]>(
    [44, () => family(shop, random.pick(own.traits))],
    [upstream.traits.length > 0 ? 14 : 0, () => family(shop, random.pick(upstream.traits))],
    [18, () => family(shop, random.pick(STD.traits))],
    [13, () => inherentFamily(shop)],
    [3, () => autoTraitImpls(shop)],
    [4, () => dropAndCopy(shop)],
    [3, () => traitForDyn(shop)],
    [1, () => besideNegativeImpl(shop)],
  );
}

function headerOf(trait: Term, use: TraitUse, self: Term): Term {
  return term(`${trait.form} for {${use.sizedSelf ? 'T' : 'U'}}`, ...trait.parts, self);
}

function implFor(shop: Workshop, use: TraitUse, self: Term, bounds?: readonly Term[]): Impl[] {
  const trait = shop.types().fill(shop.random.pick(use.forms), { ...CONCRETE, types: typeParametersIn(self) }, 1);
  return traitImpl(shop, use, headerOf(trait, use, self), bounds);
}

function family(shop: Workshop, use: TraitUse): Impl[] {
  const { random } = shop;
  const types = shop.types();
  const isOwn = types.own.traits.some(({ forms }) => forms[0] === use.forms[0]);
  // Left to chance, nearly every impl of a foreign trait would be an orphan.
  const plausible = (make: () => Term): Term => {
    let header = make();
    for (let tries = 0; tries < 8 && !isOwn && !looksLocal(shop, header) && random.chance(0.93); tries++)
      header = make();
    return header;
  };
  const fresh = (): Term => {
    const self = random.weighted<Term>(
      [isOwn ? 3 : 0, () => term('T')],
      [isOwn ? 1 : 5, () => types.ownType(GENERIC)],
      [4, () => types.make(use.sizedSelf ? 'T' : 'U', GENERIC, 2)],
    );
    return headerOf(types.fill(random.pick(use.forms), GENERIC, 1), use, self);
  };
  const headers = [plausible(fresh)];
  for (let more = random.pick(isOwn ? [1, 1, 1, 2] : [0, 0, 1]); more > 0; more--) {
    headers.push(plausible(() => (random.chance(0.9) ? types.near(random.pick(headers), GENERIC) : fresh())));
  }
  const impls = headers.flatMap((header) => traitImpl(shop, use, header));
  return [...impls, ...evidence(shop, impls)];
}

/** A rough orphan check, good enough to steer by. */
function looksLocal(shop: Workshop, header: Term): boolean {
  const peeled = (type: Term): Term => (FUNDAMENTAL.includes(type.form) ? peeled(type.parts.at(-1) ?? type) : type);
  const isOwn = (form: string): boolean =>
    shop.items.some((item) => isDataType(item) && /^@(\d+)/.exec(form)?.[1] === `${item.id}`);
  const inputs = [...header.parts.slice(-1), ...header.parts.slice(0, -1)].map((input) => peeled(input).form);
  return isOwn(inputs.find((form) => isOwn(form) || TYPE_PARAMETERS.includes(form)) ?? '');
}

/** Impls that may make one impl's bounds hold for a type in another's header. */
function evidence(shop: Workshop, impls: readonly Impl[]): Impl[] {
  const { random } = shop;
  const { own, upstream } = shop.types();
  const uses = [...own.traits, ...upstream.traits, ...STD.traits, COPY, ...AUTO_TRAITS];
  const nameOf = (form: string): string | undefined => /[@\w][\w:]*/.exec(form.replace('{U}: ', ''))?.[0];
  const subjects = impls.flatMap(({ header }) => typePositionsIn(header).map((position) => position.term));
  return impls
    .flatMap((impl) => impl.bounds)
    .flatMap((bound) => {
      const use = uses.find(({ forms }) => nameOf(forms[0] ?? '') === nameOf(bound.form));
      if (!use || !random.chance(0.45)) return [];
      const usable = subjects.filter((subject) =>
        own.traits.includes(use)
          ? subject.form.length > 1 || random.chance(0.1)
          : looksLocal(shop, term('{U}', subject)),
      );
      return usable.length > 0 ? implFor(shop, use, random.pick(usable)) : [];
    });
}

function randomBounds(shop: Workshop, header: Term): Term[] {
  const { random } = shop;
  const types = shop.types();
  const parameters = typeParametersIn(header);
  // A parameter that only a bound mentions may be unconstrained.
  const scope = (): Scope => ({ types: random.chance(0.12) ? ['U'] : parameters, inImpl: false });
  const bounds = parameters.flatMap((parameter) =>
    Array.from({ length: random.pick([0, 1, 1, 1, 1, 2]) }, () => {
      const wrapper = types.fill(
        random.pick([...types.own.sized, 'Vec<{T}>', 'Box<{T}>', '&{L} {T}']),
        { types: [parameter], inImpl: false },
        0,
      );
      const isWrapped = random.chance(0.3) && typeParametersIn(wrapper).length > 0;
      return types.bound(isWrapped ? wrapper : term(parameter), scope());
    }),
  );
  return random.chance(0.012) ? [...bounds, types.bound(term('U'), CLOSED)] : bounds;
}

/** The impl, after an impl of its supertrait where no bound stands in for one. */
function traitImpl(shop: Workshop, use: TraitUse, header: Term, given?: readonly Term[]): Impl[] {
  const { random } = shop;
  const self = header.parts.at(-1) ?? header;
  const bounds = [...(given ?? randomBounds(shop, header))];
  const scope = { types: typeParametersIn(header), inImpl: false };
  const members = use.members.map((form) => shop.types().fill(form, scope, random.between(0, 1)));
  if (random.chance(0.025)) members.push(...members.slice(-1));
  let parents: Impl[] = [];
  if (use.supertrait && typeParametersIn(self).length > 0)
    bounds.push(term(`{U}: ${use.supertrait.forms[0] ?? ''}`, self));
  else if (use.supertrait && !derives(shop, self, use.supertrait)) parents = implFor(shop, use.supertrait, self, []);
  const impl = assemble(shop, header, bounds, members);
  return [...parents.map((parent) => ({ ...parent, gate: impl.gate })), { ...impl, isUnsafe: use.isUnsafe ?? false }];
}

function derives(shop: Workshop, self: Term, use: TraitUse): boolean {
  return shop.items.some(
    (item) =>
      isDataType(item) &&
      formsOf(item).includes(self.form) &&
      item.derives.some(({ name }) => use.forms.includes(name)),
  );
}

function assemble(shop: Workshop, header: Term, written: readonly Term[], members: readonly Term[]): Impl {
  const { own, upstream } = shop.types();
  const projections = [...own.projections, ...upstream.projections, ...STD.projections];
  const needed = typePositionsIn(header).flatMap(({ term: type }) =>
    projections
      .filter(({ form }) => form === type.form && typeParametersIn(type).length > 0)
      .map(({ bound }) => term(`{U}: ${bound}`, ...type.parts)),
  );
  const bounds = [...written, ...needed];
  const positions = [header, ...bounds, ...members].flatMap(typePositionsIn);
  const mayRelax = (name: string): boolean => positions.every(({ term, slot }) => term.form !== name || slot === 'U');
  return {
    ...shop.place('impl'),
    kind: 'impl',
    header,
    isUnsafe: false,
    bounds,
    boundsInline: shop.random.chance(0.6),
    maybeUnsized: typeParametersIn(header).filter((name) => mayRelax(name) && shop.random.chance(0.35)),
    members: members.map((member) => ({ term: member, gate: null })),
    gate: shop.gate(0.55),
    wrapper: null,
  };
}

function inherentFamily(shop: Workshop): Impl[] {
  const { random } = shop;
  const types = shop.types();
  const own = shop.items.filter(isDataType).flatMap(formsOf);
  const generic = own.filter((form) => form.includes('{'));
  const first = random.weighted<Term>(
    [generic.length > 0 ? 12 : 0, () => types.fill(random.pick(generic), GENERIC, 1)],
    [3, () => types.fill(random.pick(own), GENERIC, 1)],
    [
      1,
      () =>
        types.fill(
          types.withAutoTraits(random.pick([...types.own.unsized, 'dyn Send', 'dyn Sync + Unpin'])),
          GENERIC,
          1,
        ),
    ],
    [3, () => types.make('U', GENERIC, 1)],
  );
  const near = (): Term =>
    typePositionsIn(first).length > 0 ? types.near(first, GENERIC) : types.fill(first.form, GENERIC, 1);
  const impls = [first, ...Array.from({ length: random.pick([0, 1, 1, 1, 2]) }, near)].map((self) => {
    const header = term('{U}', self);
    const members = Array.from({ length: random.chance(0.1) ? 2 : 1 }, () => term(random.pick(INHERENT_MEMBERS)));
    const impl = assemble(shop, header, randomBounds(shop, header), members);
    return { ...impl, members: members.map((member) => ({ term: member, gate: shop.gate(0.25) })) };
  });
  return [...impls, ...evidence(shop, impls)];
}

function autoTraitImpls(shop: Workshop): Impl[] {
  const { random } = shop;
  const types = shop.types();
  const use = random.pick(AUTO_TRAITS);
  const self = (): Term => (random.chance(0.8) ? types.ownType(GENERIC) : types.make('U', GENERIC, 1));
  return Array.from({ length: random.between(1, 2) }, () => implFor(shop, use, self())).flat();
}

function dropAndCopy(shop: Workshop): Impl[] {
  const { random } = shop;
  const types = shop.types();
  if (random.chance(0.25)) return implFor(shop, DROP, types.make('U', GENERIC, 1));
  const type = random.pick(shop.items.filter(isDataType));
  // `Drop` must cover the whole type, so it gets the type's own parameters.
  const parameters = (type.generics.match(/\b[TUN]\b|'a/g) ?? []).map((name) => term(name));
  const self = term(formsOf(type).at(-1) ?? '', ...parameters);
  const maybeUnsized = type.generics.includes('?Sized') ? ['T'] : [];
  const drop = implFor(shop, DROP, self, []).map((impl) => ({ ...impl, maybeUnsized }));
  const mayCopy =
    maybeUnsized.length === 0 && type.fields.flatMap(formsIn).every((form) => /^(u8|T|U|&'a str)$/.test(form));
  const copied = TYPE_PARAMETERS.reduce((type, name) => substitute(type, name, term('u8')), self);
  return [
    ...(random.chance(0.75) ? drop : []),
    ...(mayCopy && random.chance(0.6) ? implFor(shop, COPY, copied, []) : []),
  ];
}

function traitForDyn(shop: Workshop): Impl[] {
  const { random } = shop;
  const types = shop.types();
  const traits = shop.items.filter((item) => item.kind === 'trait');
  const objects = traits.flatMap(dynFormsOf);
  if (objects.length === 0) return [];
  return implFor(
    shop,
    traitUse(random.pick(traits)),
    types.fill(types.withAutoTraits(random.pick(objects)), GENERIC, 1),
  );
}

/** std says that `&mut T` is never `Clone`, and `&T` never `DerefMut`. */
function besideNegativeImpl(shop: Workshop): Impl[] {
  const { random } = shop;
  const self = term(random.pick(['&{L} {U}', '&{L} mut {U}']), term("'a"), shop.types().ownType(CONCRETE));
  return implFor(shop, random.pick([CLONE, { forms: DEREF_MUT.forms, members: DEREF_MUT.members }]), self);
}
