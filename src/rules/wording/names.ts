// Names types and traits so that a reader can tell them apart, and says what aliases stand for.
import { append } from '../../base/collections.js';
import { withinLimits } from '../../base/limits.js';
import { and, NEVER } from '../../cfg/condition.js';
import { fullPathOf, identityOf, nameOf } from '../../resolve/def-map/bindings.js';
import { originOf, type Res } from '../../resolve/def-map/model.js';
import { resolvePath } from '../../resolve/paths/paths.js';
import type { Path } from '../../syntax/item-tree/item-tree.js';
import { forEachType } from '../../syntax/item-tree/visit.js';
import { Printer, showType } from '../../types/display/types.js';
import { resolverOf, paramNamed } from '../../types/ir/generics.js';
import { selfOf, type TraitRef, type Ty } from '../../types/ir/ty.js';
import type { Impl } from '../../types/lower/impls.js';
import { definedType } from '../../types/lower/types.js';
import { whereIs } from './phrases.js';

const MOST_ALIAS_NOTES = 2;

/** Writes the types and traits of one finding, between backticks. */
export class Names {
  private readonly qualified = new Map<string, string>();

  /** A name is qualified if it has two meanings in the headers, or if one macro call could write several of it. */
  constructor(...impls: readonly Impl[]) {
    const byName = new Map<string, Res[]>();
    const collect = (item: Res): string => (append(byName, nameOf(item), item), '');
    for (const impl of impls) {
      const { trait, args, declared } = impl;
      new Printer(collect).type(selfOf(impl));
      if (trait) new Printer(collect).trait({ trait, args });
      for (const { path, target } of originOf(declared) === 'expanded' ? namedIn(impl) : []) {
        const [module, name] = path.segments.slice(-2).map((segment) => segment.name);
        const isTelling = name === nameOf(target) && !['$crate', 'crate', 'self', 'super'].includes(module ?? '');
        if (isTelling && target !== trait) this.qualified.set(identityOf(target), `${module}::${name}`);
      }
    }
    for (const same of byName.values()) {
      if (new Set(same.map(identityOf)).size < 2) continue;
      for (const item of same) this.qualified.set(identityOf(item), withModule(item));
    }
  }

  type(type: Ty): string {
    return `\`${this.printer().type(type)}\``;
  }

  self(header: Pick<TraitRef, 'args'>): string {
    return this.type(selfOf(header));
  }

  trait(ref: TraitRef): string {
    return `\`${this.printer().trait(ref)}\``;
  }

  private printer(): Printer {
    return new Printer((item) => this.qualified.get(identityOf(item)) ?? nameOf(item));
  }
}

/** The standard library defines most items in private modules below the one that people know. */
function withModule(item: Res): string {
  const words = fullPathOf(item).split('::');
  const isStd = 'scope' in item && item.scope.crate.isStd;
  return (isStd ? [words[1], words.at(-1)] : words.slice(-2)).join('::');
}

/** What each path in the impl's header names. */
function namedIn({ declared, when }: Impl): { path: Path; target: Res }[] {
  const { trait, self } = declared.item;
  const paths: Path[] = [];
  for (const written of trait ? [self, { kind: 'path', path: trait } as const] : [self]) {
    forEachType(written, (type) => void (type.kind === 'path' && paths.push(type.path)));
  }
  return paths.flatMap((path) => {
    if (paramNamed(resolverOf(declared), path.segments[0]?.name ?? '')) return [];
    const meanings = withinLimits(
      () => resolvePath(declared.scope, path, 'type'),
      () => [],
    );
    const meaning = meanings.find((found) => found.leftOver === 0 && and(found.when, when) !== NEVER);
    return meaning ? { path, target: meaning.target } : [];
  });
}

/** Says what the aliases and renamed imports in the headers stand for, since a finding names only the real types. */
export function aliasNotes(...impls: readonly Impl[]): string[] {
  const viewer = impls[0]?.declared.scope.crate;
  const notes = impls.flatMap((impl) =>
    (impl.declared.scope.crate.isInRepository ? namedIn(impl) : []).flatMap(({ path, target }) => {
      const written = path.segments.at(-1)?.name ?? '';
      const whole = path.segments.map(({ name }) => name).join('::');
      if (target.kind !== 'alias' || !target.item.type || !viewer) {
        const isRenamed = (target.kind === 'adt' || target.kind === 'trait') && written !== target.item.name;
        return isRenamed ? `\`${written}\` is \`${nameOf(target)}\`, imported under another name.` : [];
      }
      const meanings = definedType(target, target.item.type).filter(({ when }) => and(when, impl.when) !== NEVER);
      const [only] = meanings;
      if (!only || meanings.length > 1) return [];
      return `\`${whole}\` ${whereIs(target, viewer)} is an alias of \`${showType(only.value)}\`, not a type of its own.`;
    }),
  );
  return [...new Set(notes)].slice(0, MOST_ALIAS_NOTES);
}
