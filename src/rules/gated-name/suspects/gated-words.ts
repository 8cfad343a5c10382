// The words without which code can have no gap: the names that some scope has in only a part of its builds, and the names
// that lead to such. They are found from the declarations, so most code is passed over before anything in it is resolved.
import { Query } from '../../../base/caches.js';
import { append, groupBy } from '../../../base/collections.js';
import { externsOf } from '../../../cargo/workspace/externs.js';
import { ALWAYS, and, anyOf, NEVER, without, type Condition } from '../../../cfg/condition.js';
import { whenAttribute } from '../../../resolve/attributes/active-attributes.js';
import { membersOf } from '../../../resolve/collect/members.js';
import { contentsOf, type View } from '../../../resolve/crates/contents.js';
import type { Crate } from '../../../resolve/def-map/crate.js';
import type { ItemScope } from '../../../resolve/def-map/item-scope.js';
import type { Declared, ImportEntry, Res } from '../../../resolve/def-map/model.js';
import { presumably } from '../../../resolve/def-map/readings.js';
import { withInnerConditions } from '../../../resolve/paths/declared.js';
import { externsNamed } from '../../../resolve/paths/externs.js';
import { resolveImport } from '../../../resolve/paths/imports.js';
import { preludeModules } from '../../../resolve/paths/preludes.js';
import { hasCfg, wordsAnywhereIn } from '../../../syntax/body/word-search.js';
import { forEachType } from '../../../syntax/item-tree/visit.js';
import { is } from '../../../syntax/lexer/tokens.js';
import { activeVariantsOf } from '../../../types/body/variants.js';
import { reachOf } from '../names/globs.js';
import { mayHaveGatedParts } from '../names/members.js';
import { NAME_KINDS } from '../names/suppliers.js';
import { Tables, type NameTable } from '../names/tables.js';

export type GatedWord =
  /** A use of it can fail only in the builds `absent`. */
  | { readonly kind: 'name'; readonly absent: Condition }
  /** A function or a constructor whose arguments differ between builds. */
  | { readonly kind: 'arguments'; readonly declared: Declared }
  /** A macro, an alias or a renamed import, which stands for other words. */
  | { readonly kind: 'link'; words(): Iterable<string> };

const ANY_BUILD: GatedWord = { kind: 'name', absent: ALWAYS };
const NAMES = new Query<ItemScope, ReadonlyMap<string, readonly Res[]>>();

export const GATED_WORDS = new Tables<GatedWord>((crate, view) => new Lister(crate, view).list(), true);

class Lister {
  private readonly table = new Map<string, GatedWord[]>();
  private readonly visited = new Set<ItemScope>();

  constructor(
    private readonly crate: Crate,
    private readonly view: View,
  ) {}

  list(): NameTable<GatedWord> {
    const { scopes, functions } = contentsOf(this.crate, this.view);
    for (const scope of scopes) this.addScope(scope);
    for (const declared of functions) {
      const { item } = declared;
      if (item.signature.some((token) => is(token, '(') && hasCfg(token))) {
        append(this.table, item.name, { kind: 'arguments', declared });
      }
    }
    this.addPreludes();
    return this.table;
  }

  private add(name: string, absent: Condition): void {
    if (absent !== NEVER) append(this.table, name, { kind: 'name', absent });
  }

  /** Where a trait is out of scope, so are its methods. */
  private addWithMethods(name: string, targets: readonly Res[], absent: Condition): void {
    this.add(name, absent);
    for (const target of targets) {
      if (target.kind !== 'trait') continue;
      for (const { item } of membersOf(target).all) this.add(item.name, absent);
      if (target.item.name === 'Write') for (const macro of ['write', 'writeln']) this.add(macro, absent);
    }
  }

  private addPreludes(): void {
    const { crate } = this;
    const { root, target, macroUseCrates, attributes } = crate;
    for (const extern of target ? externsOf(target) : []) {
      const isOurs = target?.package.dependencies.every(
        (it) => it.packageName !== extern.packageName || it.inRepository(),
      );
      // What another's crate gates is not listed, so each path into it is followed.
      if (this.view === 'own') this.add(extern.name, isOurs ? without(root.when, extern.when) : ALWAYS);
    }
    if (this.view !== 'own') return;
    this.add('os', ALWAYS);
    for (const { item, when } of macroUseCrates) {
      const isLinked = anyOf(externsNamed(crate, item.crate).map((extern) => extern.when));
      this.add('!', without(root.when, isLinked === NEVER ? when : and(when, isLinked)));
    }
    const withoutStd = whenAttribute(attributes, 'no_std');
    if (withoutStd === NEVER || withoutStd === ALWAYS) return;
    const [std, core] = preludeModules(crate).map(({ target: prelude }) => namesOf(prelude));
    for (const [name, targets] of std ?? []) if (!core?.has(name)) this.addWithMethods(name, targets, withoutStd);
    for (const name of ['std', '!']) this.add(name, withoutStd);
  }

  private addScope(scope: ItemScope): void {
    if (this.visited.has(scope)) return;
    this.visited.add(scope);
    scope.expand();
    const isOwn = scope.crate === this.crate && this.view === 'own';
    const isSeen = ({ item }: Declared): boolean => isOwn || item.visibility === 'public';
    /** Twins with opposite gates leave no gap, unless one of them is less visible. */
    const absentAmong = (all: readonly { when: Condition; declared: Declared }[]): Condition => {
      if (all.every(({ when }) => when === scope.when)) return NEVER;
      const groups = [...groupBy(all, ({ declared }) => declared.item.visibility).values()];
      return anyOf(groups.map((group) => without(scope.when, anyOf(group.map(({ when }) => when)))));
    };

    for (const kind of NAME_KINDS) {
      for (const [name, bindings] of scope.names[kind]) {
        const seen = isOwn ? bindings : bindings.filter(({ privateTo }) => !privateTo);
        const absent = absentAmong(kind === 'type' ? withInnerConditions(seen) : seen);
        if (absent !== NEVER)
          this.addWithMethods(
            name,
            seen.map(({ target }) => target),
            absent,
          );
        if (!scope.crate.isInRepository && seen.some(({ target }) => target.kind === 'scope')) this.add(name, ALWAYS);
      }
    }
    for (const [name, crates] of scope.externCrates) {
      for (const declared of crates.filter(isSeen)) {
        this.add(name, without(scope.when, declared.when));
        if (isOwn && name !== declared.item.crate) this.link(name, () => [declared.item.crate]);
        if (!isOwn) this.add(name, ALWAYS);
      }
    }
    for (const [name, all] of scope.imports) {
      const entries = all.filter(({ declared }) => isSeen(declared));
      for (const entry of entries) this.addImport(entry, name !== '*' && name !== '_' && entries.length > 1);
    }
    for (const declared of scope.items) this.addItem(declared);
  }

  private link(name: string, words: () => Iterable<string>): void {
    append(this.table, name, { kind: 'link', words });
  }

  private addImport(entry: ImportEntry, hasTwin: boolean): void {
    const {
      declared,
      import: { name, path },
    } = entry;
    const { scope } = declared;
    const absent = without(scope.when, declared.when);
    const original = path.segments.at(-1)?.name ?? name;
    if (name !== '*' && name !== original) this.link(name, () => [original]);
    const root = path.segments[0]?.name ?? '';
    const mayLeave = !scope.crate.isInRepository || externsNamed(scope.crate, root).length > 0;
    if (absent === NEVER && name !== '*' && !mayLeave) return;
    if (absent === NEVER && name !== '*' && isOurLibrary(scope.crate, root)) return;

    const bindings = resolveImport(entry, 'type');
    const targets = bindings.map(({ target }) => target);
    if (name !== '*') {
      if (absent !== NEVER || hasTwin) this.addWithMethods(name, targets, absent);
      const isForeign = (crate: Crate): boolean => !crate.isInRepository && !crate.isStd;
      const leadsOut = (target: Res): boolean =>
        target.kind === 'scope' ? isForeign(target.crate) : 'scope' in target && isForeign(target.scope.crate);
      if (targets.some(leadsOut)) append(this.table, name, ANY_BUILD);
      for (const target of targets) if (target.kind === 'adt' && leadsOut(target)) this.addItem(target);
      return;
    }
    for (const { target, when } of bindings) {
      // Twin modules with opposite gates need not have the same names.
      const lacking = without(scope.when, and(declared.when, presumably(when)));
      if (lacking !== NEVER)
        for (const [inner, meanings] of namesOf(target)) this.addWithMethods(inner, meanings, lacking);
      if (target.kind === 'scope' && !target.crate.isInRepository && !target.crate.isStd) this.addScope(target);
    }
  }

  private addItem(declared: Declared): void {
    const { item } = declared;
    if (item.kind === 'macro-definition') {
      const { body } = item;
      this.link(item.name, () => (body ? wordsAnywhereIn([body]) : []));
      this.add(item.name, without(declared.scope.crate.root.when, declared.when));
    } else if (item.kind === 'alias' && item.type) {
      const { type } = item;
      this.link(item.name, () => {
        const words: string[] = [];
        forEachType(type, (part) => void (part.kind === 'path' && words.push(part.path.segments.at(-1)?.name ?? '')));
        return words;
      });
    } else if (declared.kind === 'adt' && mayHaveGatedParts(declared)) {
      const variants = activeVariantsOf(declared);
      const hasGatedVariant = variants.some(({ when }) => when !== declared.when);
      for (const { name, body } of variants) {
        if (hasGatedVariant || (body && hasCfg(body))) append(this.table, name, ANY_BUILD);
        if (body && is(body, '(') && hasCfg(body)) append(this.table, name, { kind: 'arguments', declared });
      }
    }
  }
}

function isOurLibrary({ target, isInRepository }: Crate, name: string): boolean {
  const extern = isInRepository && target ? externsOf(target).find((it) => it.name === name) : undefined;
  return (
    !!extern && !!target?.package.dependencies.every((it) => it.packageName !== extern.packageName || it.inRepository())
  );
}

/** Every name that a glob of the module or enum can bring, with what it may mean as a type. */
function namesOf(source: Res): ReadonlyMap<string, readonly Res[]> {
  if (source.kind === 'adt') return new Map(activeVariantsOf(source).map(({ name }) => [name, []]));
  if (source.kind !== 'scope') return new Map();
  return source.crate.caches.get(NAMES, source, () => {
    const names = new Map<string, Res[]>();
    const add = (name: string, targets: readonly Res[]): void =>
      void names.set(name, [...(names.get(name) ?? []), ...targets]);
    for (const { source: scope } of reachOf(source, source.crate.isInRepository ? 'own' : 'dependent').routes) {
      if (scope.kind !== 'scope' || scope.crate !== source.crate) {
        namesOf(scope).forEach((targets, name) => add(name, targets));
        continue;
      }
      for (const kind of NAME_KINDS)
        scope.names[kind].forEach((all, name) =>
          add(
            name,
            all.map(({ target }) => target),
          ),
        );
      for (const name of scope.externCrates.keys()) add(name, []);
      for (const [name, entries] of scope.imports) {
        if (name !== '*')
          add(
            name,
            entries.flatMap((entry) => resolveImport(entry, 'type').map(({ target }) => target)),
          );
      }
    }
    return names;
  });
}
