// Name resolution for generated crates, after RFC 1560. It only aims the generator: rustc gives every verdict, and
// what this gets wrong (it knows few of the ambiguity errors) is dropped from the program when rustc objects.
import { cached } from '../../../../src/base/collections.js';
import type { Alias, Crate, Definition, Family, Import, Item, Module, Namespace, Path, Visibility } from './model.js';
import { EVERY_NAME, namespaceOf, STD } from './names.js';

export interface Scope {
  readonly id: number;
  readonly crate: Crate;
  readonly parent: Scope | undefined;
  /** Undefined for a crate's root. */
  readonly item: Item | undefined;
  /** Whether an item that is written in it reaches the compiler. */
  readonly isWritten: boolean;
  readonly members: (Definition | Alias | Import | Module)[];
  readonly bindings: Record<Namespace, Map<string, Binding | 'ambiguous' | undefined>>;
}

/** What a name means. `home` is where it is declared, or for a module, the module itself. */
export interface Res {
  readonly id: number;
  readonly name: string;
  readonly family: Family;
  readonly home: Scope;
  readonly aliasOf?: Path;
}

interface Binding {
  readonly res: Res;
  /** The module inside which it is visible, or undefined for everywhere. */
  readonly within: Scope | undefined;
}

/** `compiled` is what rustc gets. `written` takes every macro to leave its input alone and to add nothing. */
export type Reading = 'compiled' | 'written';

const NAMESPACES: readonly Namespace[] = ['type', 'value', 'macro'];

export class Resolver {
  readonly scopes = new Map<number, Scope>();
  private readonly roots = new Map<string, Scope>();
  private readonly prelude: Res[];
  private readonly globSources = new Map<Import, Scope | undefined>();
  private depth = 0;

  constructor(
    crates: readonly Crate[],
    private readonly reading: Reading,
  ) {
    for (const crate of [STD, ...crates]) {
      const root = this.addScope({ id: crate.id, crate, parent: undefined, item: undefined, isWritten: true });
      this.roots.set(crate.name, root);
      this.collect(root, crate.items, true);
    }
    this.prelude = this.definitions().filter(({ home }) => home.crate === STD);
  }

  definitions(): Res[] {
    return [...this.scopes.values()].flatMap((scope) =>
      scope.members.flatMap((item) => (item.kind === 'definition' ? [this.resOf(item, scope)] : [])),
    );
  }

  resolve(scope: Scope, path: Path, namespace: Namespace): Res | undefined {
    return this.bindingOf(scope, path, namespace)?.res;
  }

  /** The same, past any aliases. */
  meaning(scope: Scope, path: Path, namespace: Namespace): Res | undefined {
    let res = this.resolve(scope, path, namespace);
    for (let depth = 0; res?.aliasOf; depth++)
      res = depth < 8 ? this.resolve(res.home, res.aliasOf, 'type') : undefined;
    return res;
  }

  /** The paths of up to four segments that mean something in `scope`. */
  paths(scope: Scope): { path: Path; res: Res }[] {
    const found: { path: Path; res: Res }[] = [];
    const visit = (prefix: Path, find: (name: string, namespace: Namespace) => Binding | undefined): void => {
      for (const namespace of NAMESPACES) {
        for (const name of EVERY_NAME[namespace]) {
          const res = find(name, namespace)?.res;
          if (!res || namespaceOf(res.family) !== namespace) continue;
          const path = [...prefix, name];
          found.push({ path, res });
          if (path.length < (prefix[0] === '' ? 4 : 3)) enter(path, res);
        }
      }
    };
    const enter = (path: Path, res: Res | undefined): void => {
      if (res?.family === 'module') visit(path, (name, namespace) => this.visible(scope, res.home, name, namespace));
    };
    visit([], (name, namespace) => this.lexical(scope, name, namespace));
    visit([''], (name, namespace) => this.externCrate(scope, name, namespace));
    for (const keyword of ['crate', 'super', 'self']) enter([keyword], this.resolve(scope, [keyword], 'type'));
    return found;
  }

  /** Whether rustc would accept this import or alias, as far as is known here. */
  isValid(item: Import | Alias, scope: Scope): boolean {
    if (item.kind === 'alias') return this.meaning(scope, item.path, 'type')?.family === 'type';
    if (item.name === '*') {
      const source = this.resolve(scope, item.path, 'type');
      return source?.family === 'module' && source.home !== scope;
    }
    const wanted = extent(item.visibility, scope);
    const imported = NAMESPACES.flatMap((namespace) => {
      const binding = this.declared(item, scope, namespace);
      return binding ? [{ namespace, binding }] : [];
    });
    const isTaken = (namespace: Namespace): boolean =>
      scope.members.some(
        (other) => other !== item && other.name === item.name && this.declared(other, scope, namespace),
      );
    return (
      imported.some(({ binding }) => binding.within === wanted) && !imported.some(({ namespace }) => isTaken(namespace))
    );
  }

  private addScope(scope: Omit<Scope, 'members' | 'bindings'>): Scope {
    return cached(this.scopes, scope.id, () => ({
      ...scope,
      members: [],
      bindings: { type: new Map(), value: new Map(), macro: new Map() },
    }));
  }

  private collect(scope: Scope, items: readonly Item[], isWritten: boolean): void {
    for (const item of items) {
      if (item.kind === 'text') continue;
      if (item.kind === 'unseen') {
        if (item.keepsInput || this.reading === 'written') this.collect(scope, item.items, isWritten);
        if (this.reading === 'compiled') this.collect(scope, item.added, false);
        continue;
      }
      if (item.kind !== 'block') scope.members.push(item);
      if (!('items' in item)) continue;
      const inner = this.addScope({ id: item.id, crate: scope.crate, parent: scope, item, isWritten });
      this.collect(inner, item.items, isWritten);
    }
  }

  private resOf(item: Definition | Alias | Module, home: Scope): Res {
    const { id, name } = item;
    switch (item.kind) {
      case 'definition':
        return { id, name, home, family: item.family };
      case 'alias':
        return { id, name, home, family: 'type', aliasOf: item.path };
      case 'module':
        return moduleRes(this.scopes.get(id) ?? home);
    }
  }

  private bindingOf(scope: Scope, path: Path, namespace: Namespace): Binding | undefined {
    const [head = '', ...rest] = path[0] === '' ? path.slice(1) : path;
    let binding =
      path[0] === ''
        ? this.externCrate(scope, head, rest.length > 0 ? 'type' : namespace)
        : this.lexical(scope, head, rest.length > 0 ? 'type' : namespace);
    for (const [index, name] of rest.entries()) {
      if (binding?.res.family !== 'module') return undefined;
      binding = this.visible(scope, binding.res.home, name, index < rest.length - 1 ? 'type' : namespace);
    }
    return binding;
  }

  private visible(from: Scope, module: Scope, name: string, namespace: Namespace): Binding | undefined {
    const binding = this.member(module, name, namespace);
    return binding !== 'ambiguous' && binding && isInside(from, binding.within) ? binding : undefined;
  }

  private externCrate({ crate }: Scope, name: string, namespace: Namespace): Binding | undefined {
    const root = namespace === 'type' && ['std', ...crate.dependencies].includes(name) && this.roots.get(name);
    return root ? { res: moduleRes(root), within: undefined } : undefined;
  }

  private lexical(scope: Scope, name: string, namespace: Namespace): Binding | undefined {
    const module = moduleOf(scope);
    if (name === 'crate' || name === 'self' || name === 'super') {
      const target = { crate: rootOf(scope), self: module, super: module.parent && moduleOf(module.parent) }[name];
      return target && { res: moduleRes(target), within: undefined };
    }
    for (let at: Scope | undefined = scope; at; at = at === module ? undefined : at.parent) {
      const binding = this.member(at, name, namespace);
      if (binding) return binding === 'ambiguous' ? undefined : binding;
    }
    const res = namespace === 'type' ? this.prelude.find((it) => it.name === name) : undefined;
    return res ? { res, within: undefined } : this.externCrate(scope, name, namespace);
  }

  private member(scope: Scope, name: string, namespace: Namespace): Binding | 'ambiguous' | undefined {
    const known = scope.bindings[namespace];
    if (known.has(name)) return known.get(name);
    // A cycle that comes back here finds nothing.
    known.set(name, undefined);
    this.depth++;
    const binding = this.ownMember(scope, name, namespace) ?? this.globMember(scope, name, namespace);
    this.depth--;
    // Inside a cycle, finding nothing is no final answer.
    if (binding === undefined && this.depth > 0) known.delete(name);
    else known.set(name, binding);
    return binding;
  }

  private ownMember(scope: Scope, name: string, namespace: Namespace): Binding | undefined {
    for (const item of scope.members) {
      const binding = item.name === name ? this.declared(item, scope, namespace) : undefined;
      if (binding) return binding;
    }
    return undefined;
  }

  private declared(item: Scope['members'][number], scope: Scope, namespace: Namespace): Binding | undefined {
    const within = extent(item.visibility, scope);
    if (item.kind === 'import') {
      const source = this.bindingOf(scope, item.path, namespace);
      return source && { res: source.res, within: narrower(source.within, within) };
    }
    const res = this.resOf(item, scope);
    const isUnit = item.kind === 'definition' && item.isUnit;
    return namespaceOf(res.family) === namespace || (isUnit && namespace === 'value') ? { res, within } : undefined;
  }

  private globMember(scope: Scope, name: string, namespace: Namespace): Binding | 'ambiguous' | undefined {
    let found: Binding | undefined;
    for (const glob of scope.members) {
      if (glob.kind !== 'import' || glob.name !== '*') continue;
      const source = this.globSource(glob, scope);
      const binding = source && this.member(source, name, namespace);
      if (binding === 'ambiguous') return binding;
      if (!binding || !isInside(scope, binding.within)) continue;
      if (found && found.res.id !== binding.res.id) return 'ambiguous';
      const within = narrower(binding.within, extent(glob.visibility, scope));
      if (!found || narrower(found.within, within) === found.within) found = { res: binding.res, within };
    }
    return found;
  }

  /** A glob takes no part in resolving its own path. */
  private globSource(glob: Import, scope: Scope): Scope | undefined {
    if (!this.globSources.has(glob)) {
      this.globSources.set(glob, undefined);
      const res = this.resolve(scope, glob.path, 'type');
      if (res?.family === 'module') this.globSources.set(glob, res.home);
    }
    return this.globSources.get(glob);
  }
}

function moduleRes(home: Scope): Res {
  return { id: home.id, name: home.item?.kind === 'module' ? home.item.name : home.crate.name, family: 'module', home };
}

function moduleOf(scope: Scope): Scope {
  return scope.item?.kind === 'block' && scope.parent ? moduleOf(scope.parent) : scope;
}

function rootOf(scope: Scope): Scope {
  return scope.parent ? rootOf(scope.parent) : scope;
}

function extent(visibility: Visibility, scope: Scope): Scope | undefined {
  return { pub: undefined, 'pub(crate)': rootOf(scope), private: moduleOf(scope) }[visibility];
}

function isInside(scope: Scope | undefined, outer: Scope | undefined): boolean {
  return outer === undefined || scope === outer || (scope !== undefined && isInside(scope.parent, outer));
}

function narrower(a: Scope | undefined, b: Scope | undefined): Scope | undefined {
  return isInside(a, b) ? a : b;
}

/** The path by which another crate would name the definition, if every module on the way is public. */
export function absolutePath({ name, home }: Res): Path {
  return home.parent ? [...absolutePath({ ...moduleRes(home), home: home.parent }), name] : ['', home.crate.name, name];
}
