import { termsOf, type Crate, type Impl, type Item, type Program } from './program/model.js';
import { formsIn, term, typePositionsIn, type Term } from './program/term.js';

/** Takes simplifying steps for as long as `stillFails`, trying at most `budget` programs. */
export async function shrink(
  program: Program,
  stillFails: (smaller: Program) => Promise<boolean>,
  budget: number,
): Promise<Program> {
  let best = program;
  const tried = new Set([JSON.stringify(program)]);
  // After a success the search goes on from the same step, since the earlier ones have only just failed.
  for (
    let step = 0, sinceSuccess = 0, steps = simplifications(best);
    sinceSuccess < steps.length && tried.size <= budget;
  ) {
    const candidate = withoutUnused(steps[step % steps.length] ?? best);
    const key = JSON.stringify(candidate);
    if (!tried.has(key) && tried.add(key) && (await stillFails(candidate))) {
      best = candidate;
      steps = simplifications(best);
      sinceSuccess = 0;
    } else {
      step = (step + 1) % steps.length;
      sinceSuccess++;
    }
  }
  return best;
}

function withoutUnused({ upstream, local }: Program): Program {
  const all = [...upstream.items, ...local.items];
  const kept = new Set<Item>(all.filter(({ kind }) => kind === 'impl'));
  for (const item of kept) {
    const ids =
      termsOf(item)
        .flatMap(formsIn)
        .join(' ')
        .match(/(?<=@)\d+/g) ?? [];
    for (const used of all.filter(({ id }) => ids.some((text) => Number(text) === id))) kept.add(used);
  }
  const pruned = (crate: Crate): Crate => ({ ...crate, items: crate.items.filter((item) => kept.has(item)) });
  return { upstream: pruned(upstream), local: pruned(local) };
}

function simplifications(program: Program): Program[] {
  const { upstream, local } = program;
  return [
    { local, upstream: { ...upstream, items: upstream.items.filter(({ kind }) => kind !== 'impl') } },
    ...simplerCrates(local).map((crate) => ({ upstream, local: crate })),
    ...simplerCrates(upstream).map((crate) => ({ local, upstream: crate })),
  ];
}

function simplerCrates(crate: Crate): Crate[] {
  const { items, modules, features } = crate;
  return [
    ...items.flatMap((item, index) => (item.kind === 'impl' ? [{ ...crate, items: items.toSpliced(index, 1) }] : [])),
    { ...crate, items: items.map((item) => ({ ...item, module: 0 })) },
    { ...crate, modules: modules.map((module) => ({ ...module, style: 'paths', inline: true })) },
    { ...crate, features: Object.fromEntries(Object.keys(features).map((name) => [name, []])) },
    ...items.flatMap((item, index) =>
      simplerItems(item).map((simpler) => ({ ...crate, items: items.with(index, simpler) })),
    ),
  ];
}

function simplerItems(item: Item): Item[] {
  if (item.kind === 'impl') return simplerImpls(item);
  const renamed = item.namesake ? [{ ...item, namesake: false, name: `${item.name}x${item.id}` }] : [];
  switch (item.kind) {
    case 'struct':
    case 'enum':
    case 'union':
      return [
        ...renamed,
        ...eachDropped(item.derives).map((derives) => ({ ...item, derives })),
        ...eachDropped(item.fields).map((fields) => ({ ...item, fields })),
      ];
    case 'trait':
      return [...renamed, { ...item, supertrait: null }];
    case 'alias':
      return [
        ...renamed,
        { ...item, variant: null },
        ...simplerTerms(item.target).map((target) => ({ ...item, target })),
      ];
  }
}

function simplerImpls(impl: Impl): Impl[] {
  const { bounds, members } = impl;
  return [
    { ...impl, wrapper: null },
    { ...impl, gate: null },
    { ...impl, maybeUnsized: [] },
    ...eachDropped(bounds).map((fewer) => ({ ...impl, bounds: fewer })),
    ...(impl.header.form === '{U}' ? eachDropped(members).map((fewer) => ({ ...impl, members: fewer })) : []),
    ...simplerTerms(impl.header).map((header) => ({ ...impl, header })),
    ...bounds.flatMap((bound, index) =>
      simplerTerms(bound).map((simpler) => ({ ...impl, bounds: bounds.with(index, simpler) })),
    ),
    ...members.flatMap((member, index) =>
      simplerTerms(member.term).map((simpler) => ({
        ...impl,
        members: members.with(index, { ...member, term: simpler }),
      })),
    ),
  ];
}

/** Each inner type replaced by `u8`, or by one of its own arguments. */
function simplerTerms(root: Term): Term[] {
  return typePositionsIn(root).flatMap((position) =>
    [term('u8'), ...typePositionsIn(position.term).map((inner) => inner.term)].map(position.replace),
  );
}

function eachDropped<T>(values: readonly T[]): T[][] {
  return values.map((_, index) => values.toSpliced(index, 1));
}
