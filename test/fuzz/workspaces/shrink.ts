// Makes a workspace smaller and plainer for as long as it shows the same disagreement.
import { isCoherenceError } from '../harness/errors.js';
import type { Judged, Judges } from './batch.js';
import { compare, VIEWS, type Disagreement } from './compare.js';
import { allItems, replaceItem, withoutItems, type Crate, type Item, type Workspace } from './program/model.js';
import { projectOf } from './program/packages.js';

export interface Example {
  readonly trial: Judged;
  readonly disagreement: Disagreement;
}

type Step = (workspace: Workspace) => Workspace;

const MOST_PASSES = 4;

export async function shrink(example: Example, judges: Judges): Promise<Example> {
  let best = example;
  const tried = new Set<string>();
  const take = async (step: Step): Promise<boolean> => {
    const workspace = step(best.trial.workspace);
    const key = JSON.stringify(workspace);
    if (key === JSON.stringify(best.trial.workspace) || tried.has(key)) return false;
    tried.add(key);
    const smaller = await retry(best, workspace, judges);
    best = smaller ?? best;
    return smaller !== undefined;
  };
  const drop = async (index: number, items: readonly Item[]): Promise<void> => {
    const ids = new Set(items.map(({ id }) => id));
    if (items.length === 0 || (await take(inCrate(index, (crate) => withoutItems(crate, ids))))) return;
    const [only] = items;
    if (items.length === 1 && only) {
      if ('items' in only) await drop(index, only.kind === 'unseen' ? only.added : only.items);
      return;
    }
    const half = Math.ceil(items.length / 2);
    for (const part of [items.slice(0, half), items.slice(half)]) await drop(index, part);
  };
  for (let pass = 0, before; pass < MOST_PASSES && best !== before; pass++) {
    before = best;
    for (const index of [...best.trial.workspace.crates.keys()].reverse()) {
      const itemsNow = (): readonly Item[] => best.trial.workspace.crates[index]?.items ?? [];
      // Nothing needs an impl, and each keeps the names in it alive, so they go first.
      await drop(index, allItems(itemsNow()).filter(isImpl));
      await drop(index, itemsNow());
      for (const { id } of allItems(itemsNow())) for (const step of plainer(index, id)) await take(step);
    }
    for (const step of PLAINER_WORKSPACES) await take(step);
  }
  return best;
}

async function retry(
  { trial, disagreement: { kind, code, view } }: Example,
  workspace: Workspace,
  { rustc, product }: Judges,
): Promise<Example | undefined> {
  const { errors } = (await rustc.check(workspace)) ?? {};
  if (!errors?.every(isCoherenceError)) return undefined;
  const views = kind === 'added by hiding' ? VIEWS : [...new Set(['all downloaded' as const, view])];
  const comparison = compare(projectOf(workspace), trial.odd, errors, product, views);
  const disagreement = comparison.disagreements.find((other) => other.kind === kind && other.code === code);
  return disagreement && { trial: { ...trial, workspace, errors, ...comparison }, disagreement };
}

function isImpl(item: Item): boolean {
  return item.kind === 'text' && item.text.startsWith('impl');
}

function inCrate(index: number, change: (crate: Crate) => Crate): Step {
  return (workspace) => ({ ...workspace, crates: workspace.crates.map((it, at) => (at === index ? change(it) : it)) });
}

const PLAINER_ITEMS: readonly ((item: Item) => readonly Item[])[] = [
  (item) => (item.kind === 'unseen' ? [...(item.keepsInput ? item.items : []), ...item.added] : [item]),
  (item) => (item.kind === 'unseen' ? [{ ...item, spelling: 'path' }] : [item]),
  (item) => (item.kind === 'unseen' && item.items.length === 0 ? [{ ...item, carrier: 'call' }] : [item]),
  (item) => (item.kind === 'module' ? [{ ...item, hasFile: false }] : [item]),
  (item) => (item.kind === 'block' ? item.items : [item]),
  (item) => (item.kind === 'definition' ? [{ ...item, isUnit: false }] : [item]),
];

function plainer(index: number, id: number): Step[] {
  return PLAINER_ITEMS.map((simplify) =>
    inCrate(index, (crate) => {
      const item = allItems(crate.items).find((it) => it.id === id);
      return item ? replaceItem(crate, id, ...simplify(item)) : crate;
    }),
  );
}

const PLAINER_WORKSPACES: readonly Step[] = [
  ...[0, 1, 2].map((most): Step => (workspace) => ({ ...workspace, published: Math.min(workspace.published, most) })),
  (workspace) => ({ ...workspace, isEncoded: false }),
  (workspace) => ({
    ...workspace,
    crates: workspace.crates.map((crate) => ({ ...crate, edition: '2021', macroCrate: 'pm' })),
  }),
  withoutEmptyLibraries,
];

function withoutEmptyLibraries({ crates, published, isEncoded }: Workspace): Workspace {
  const kept = crates.filter(({ items }, index) => items.length > 0 || index === crates.length - 1);
  const isKept = (name: string): boolean => kept.some((crate) => crate.name === name);
  const lost = crates.slice(0, Math.max(0, published - 1)).filter(({ name }) => !isKept(name)).length;
  return {
    crates: kept.map((crate) => ({ ...crate, dependencies: crate.dependencies.filter(isKept) })),
    published: published - lost,
    isEncoded,
  };
}
