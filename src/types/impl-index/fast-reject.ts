import { isLifetime, shallow, type Ty } from '../ir/ty.js';

/** A header in prefix order, with lifetimes left out. */
interface Step {
  /** Undefined where anything can stand. */
  readonly key: string | undefined;
  readonly arity: number;
  readonly isUnseen: boolean;
  /** The index of the step after this one's arguments. */
  end: number;
}

interface Node<T> {
  readonly arity: number;
  readonly values: T[];
  known?: Map<string, Node<T>>;
  unseen?: Map<string, Node<T>>;
  any?: Node<T>;
}

/** `certain` takes an unseen type to equal only itself; `possible` lets it equal anything. */
export type Match = 'certain' | 'possible';

function flatten(types: readonly Ty[], steps: Step[] = []): Step[] {
  for (const written of types) {
    const type = shallow(written);
    if (isLifetime(type)) continue;
    const isUnseen = type.kind === 'applied' && type.head.kind === 'unseen';
    const args = type.kind === 'applied' && !isUnseen ? type.args.filter((arg) => !isLifetime(arg)) : [];
    const step = { key: type.kind === 'applied' ? type.head.key : undefined, arity: args.length, isUnseen, end: 0 };
    steps.push(step);
    step.end = flatten(args, steps).length;
  }
  return steps;
}

/** Finds the headers that might unify with a given one, without looking at the rest. */
export class HeaderTrie<T> {
  private readonly root: Node<T> = { arity: 0, values: [] };

  add(header: readonly Ty[], value: T): void {
    let node = this.root;
    for (const { key, arity, isUnseen } of flatten(header)) {
      if (key === undefined) {
        node = node.any ??= { arity, values: [] };
        continue;
      }
      const children = isUnseen
        ? (node.unseen ??= new Map<string, Node<T>>())
        : (node.known ??= new Map<string, Node<T>>());
      node = children.get(key) ?? { arity, values: [] };
      children.set(key, node);
    }
    node.values.push(value);
  }

  *find(header: readonly Ty[], match: Match): Generator<T> {
    const steps = flatten(header);
    /** `skipping` counts the stored types that must still be passed over for one that can be anything. */
    const waiting = [{ node: this.root, at: 0, skipping: 0 }];
    for (let state = waiting.pop(); state; state = waiting.pop()) {
      const { node, at, skipping } = state;
      const step = steps[at];
      if (skipping > 0) {
        for (const child of childrenOf(node)) waiting.push({ node: child, at, skipping: skipping - 1 + child.arity });
      } else if (!step) yield* node.values;
      else if (step.key === undefined || (step.isUnseen && match === 'possible')) {
        waiting.push({ node, at: step.end, skipping: 1 });
      } else {
        const same = (step.isUnseen ? node.unseen : node.known)?.get(step.key);
        if (same) waiting.push({ node: same, at: at + 1, skipping: 0 });
        if (node.any) waiting.push({ node: node.any, at: step.end, skipping: 0 });
        if (match === 'certain' || !node.unseen) continue;
        for (const child of node.unseen.values()) waiting.push({ node: child, at: step.end, skipping: 0 });
      }
    }
  }
}

function childrenOf<T>({ known, unseen, any }: Node<T>): Node<T>[] {
  return [...(known?.values() ?? []), ...(unseen?.values() ?? []), ...(any ? [any] : [])];
}
