// A trie over impl headers, in the role of rustc's `fast_reject`: it finds the few headers that could unify with one.
import { isLifetime, shallow, type Ty } from '../ir/ty.js';

/** A header in prefix order, with lifetimes left out. */
interface Step {
  /** Undefined where anything can stand. */
  readonly key: string | undefined;
  readonly arity: number;
  readonly isUnknown: boolean;
  /** The index of the step after this one's arguments. */
  end: number;
}

interface Node<T> {
  readonly arity: number;
  readonly values: T[];
  known?: Map<string, Node<T>>;
  unknown?: Map<string, Node<T>>;
  any?: Node<T>;
}

/** `certain` takes an unseen type to equal only itself; `possible` lets it equal anything. */
export type UnknownMatch = 'certain' | 'possible';

function flatten(types: readonly Ty[], steps: Step[] = []): Step[] {
  for (const written of types) {
    const type = shallow(written);
    if (isLifetime(type)) continue;
    const isUnknown = type.kind === 'rigid' && type.ctor.kind === 'unknown';
    const args = type.kind === 'rigid' && !isUnknown ? type.args.filter((arg) => !isLifetime(arg)) : [];
    const step = { key: type.kind === 'rigid' ? type.ctor.key : undefined, arity: args.length, isUnknown, end: 0 };
    steps.push(step);
    step.end = flatten(args, steps).length;
  }
  return steps;
}

/** Finds the headers that might unify with a given one, without looking at the rest. */
export class FastRejectIndex<T> {
  private readonly root: Node<T> = { arity: 0, values: [] };

  add(header: readonly Ty[], value: T): void {
    let node = this.root;
    for (const { key, arity, isUnknown } of flatten(header)) {
      if (key === undefined) {
        node = node.any ??= { arity, values: [] };
        continue;
      }
      const children = isUnknown
        ? (node.unknown ??= new Map<string, Node<T>>())
        : (node.known ??= new Map<string, Node<T>>());
      node = children.get(key) ?? { arity, values: [] };
      children.set(key, node);
    }
    node.values.push(value);
  }

  *find(header: readonly Ty[], match: UnknownMatch): Generator<T> {
    const steps = flatten(header);
    /** `skipping` counts the stored types that must still be passed over for one that can be anything. */
    const waiting = [{ node: this.root, at: 0, skipping: 0 }];
    for (let state = waiting.pop(); state; state = waiting.pop()) {
      const { node, at, skipping } = state;
      const step = steps[at];
      if (skipping > 0) {
        for (const child of childrenOf(node)) waiting.push({ node: child, at, skipping: skipping - 1 + child.arity });
      } else if (!step) yield* node.values;
      else if (step.key === undefined || (step.isUnknown && match === 'possible')) {
        waiting.push({ node, at: step.end, skipping: 1 });
      } else {
        const same = (step.isUnknown ? node.unknown : node.known)?.get(step.key);
        if (same) waiting.push({ node: same, at: at + 1, skipping: 0 });
        if (node.any) waiting.push({ node: node.any, at: step.end, skipping: 0 });
        if (match === 'certain' || !node.unknown) continue;
        for (const child of node.unknown.values()) waiting.push({ node: child, at: step.end, skipping: 0 });
      }
    }
  }
}

function childrenOf<T>({ known, unknown, any }: Node<T>): Node<T>[] {
  return [...(known?.values() ?? []), ...(unknown?.values() ?? []), ...(any ? [any] : [])];
}
