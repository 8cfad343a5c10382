import { cached } from '../base/collections.js';
import { withinLimits } from '../base/limits.js';
import { conditionString } from '../cargo/builds.js';
import type { Condition } from '../cfg/condition.js';
import { fullPathOf, nameOf } from '../resolve/bindings.js';
import type { Crate } from '../resolve/crate.js';
import { membersOf } from '../resolve/members.js';
import type { Declared } from '../resolve/model.js';
import { contentsOf } from '../resolve/walk.js';
import { tokenText } from '../syntax/token-text.js';
import type { Token } from '../syntax/tokens.js';
import { Printer } from '../traits/display.js';
import { forEachPart } from '../traits/fold.js';
import { lowerImpl, type Impl } from '../traits/impl.js';
import { headOf, selfOf } from '../traits/ir.js';
import { inputsOf, peel } from '../traits/locality.js';
import { definedType } from '../traits/lower-type.js';

/** What a dependent's text must have for one change to reach it. With neither list, the change reaches them all. */
export interface Trigger {
  readonly names?: readonly string[];
  /** One of these must also be called or declared. */
  readonly methods?: readonly string[];
}

/** One thing that a library offers. */
interface Offer {
  readonly text: string;
  /** `isKnown` says whether the other tree has a type or trait of a given name. */
  trigger(isKnown: (name: string) => boolean, isAdded: boolean): Trigger | undefined;
}

const EVERYWHERE: Trigger = {};
const UNSIZED_TAIL = /(?:\bstr|\bPath|\b[CO]s?Str|\[[^;]*\]|\bdyn [^>)]*) ?,? ?[)}]$/;

/** What the differences between two versions of a library can do to the crates that depend on it. */
export function triggersBetween(base: Crate, head: Crate): Trigger[] {
  const [before, after] = [offersOf(base), offersOf(head)];
  const onlyIn = (own: readonly Offer[], others: readonly Offer[], other: Crate, isAdded: boolean): Trigger[] => {
    const texts = new Set(others.map(({ text }) => text));
    const { types, traits } = contentsOf(other, 'dependent');
    const known = new Set([...types, ...traits].map(({ item }) => item.name));
    return own.flatMap((offer) =>
      texts.has(offer.text) ? [] : (offer.trigger((name) => known.has(name), isAdded) ?? []),
    );
  };
  return [...onlyIn(after, before, base, true), ...onlyIn(before, after, head, false)];
}

/** Outline data as text, without the places. */
function structureOf(data: unknown): string {
  return JSON.stringify(data, (_, value: unknown) =>
    typeof value === 'object' && value !== null && 'source' in value ? tokenText([value as Token]) : value,
  );
}

function offersOf(crate: Crate): Offer[] {
  const { scopes, impls } = contentsOf(crate, 'dependent');
  const conditions = new Map<Condition, string>();
  const cfg = (when: Condition): string =>
    cached(conditions, when, () => (crate.target && conditionString(when, crate.target.package)) ?? '');
  const named = scopes.flatMap((scope) => (scope.isBlock ? [] : scope.items.flatMap((item) => namedOffers(item, cfg))));
  return [...named, ...impls.flatMap(lowerImpl).flatMap((impl) => implOffers(impl, cfg))];
}

function namedOffers(declared: Declared, cfg: (when: Condition) => string): Offer[] {
  const offer = (name: string, detail: string, trigger: Trigger = { names: [name] }): Offer => ({
    text: `${declared.scope.path().join('::')} ${declared.kind} ${name} ${cfg(declared.when)} ${detail}`,
    trigger: () => trigger,
  });
  if (declared.kind === 'macro-definition') {
    const { name, body } = declared.item;
    const isExported = declared.attributes.some(({ attribute }) => attribute.name === 'macro_export');
    // Other macros may call it, so a dependent need not name it.
    return isExported
      ? [{ ...offer(name, structureOf(body)), trigger: (_, isAdded) => (isAdded ? { names: [name] } : EVERYWHERE) }]
      : [];
  }
  if (declared.item.visibility !== 'public') return [];
  switch (declared.kind) {
    case 'adt': {
      const { name, generics, body } = declared.item;
      return [offer(name, `${structureOf(generics)} ${String(UNSIZED_TAIL.test(tokenText(body ? [body] : [])))}`)];
    }
    case 'trait': {
      const { name, generics, supertraits } = declared.item;
      const members = membersOf(declared).all.map(({ item, when }) =>
        offer(`${name}::${item.name}`, cfg(when), { methods: [item.name] }),
      );
      return [offer(name, structureOf([generics, supertraits])), ...members];
    }
    case 'alias': {
      const { name, type, generics } = declared.item;
      const meanings = withinLimits(
        () => (type ? definedType(declared, type).map(({ value }) => new Printer(fullPathOf).type(value)) : []),
        () => [],
      );
      return [offer(name, `${structureOf(generics)} ${meanings.join()}`)];
    }
    case 'constant':
      return /^(?:[iu](?:\d+|size)|bool|char)$/.test(tokenText(declared.item.type))
        ? [offer(declared.item.name, tokenText(declared.item.value))]
        : [];
    case 'use':
      return declared.item.imports.map(({ name, path }) => {
        const words = path.segments.map((segment) => segment.name);
        // A trait acts on calls without being named.
        const isLoose = name === '*' || name === '_';
        return offer(
          name,
          words.join('::'),
          isLoose || declared.scope.name === 'prelude' ? looseImport(declared, words, name) : undefined,
        );
      });
    case 'extern-crate':
      return [offer(declared.item.name, declared.item.crate)];
    case 'module':
    case 'impl':
    case 'function':
    case 'macro-call':
    case 'unreadable':
      return [];
  }
}

/** An import that a dependent can get through a glob: it brings names, and the methods of the traits among them. */
function looseImport(declared: Declared, words: readonly string[], name: string): Trigger {
  const last = words.at(-1) ?? '';
  const { scopes, traits } = contentsOf(declared.scope.crate, 'dependent');
  const module = name === '*' ? scopes.find((scope) => scope.name === last) : undefined;
  if (name === '*' && (!module || module.imports.has('*'))) return EVERYWHERE;
  const names = module ? [...module.names.type.keys(), ...module.imports.keys()] : [name, last];
  const methods = traits.flatMap((trait) => (names.includes(trait.item.name) ? methodNames(trait) : []));
  return { names: [...names, ...methods].filter((word) => word !== '_') };
}

function methodNames(owner: Declared<'trait' | 'impl'>): string[] {
  return membersOf(owner).all.flatMap(({ kind, item }) => (kind === 'alias' ? [] : item.name));
}

function implOffers(impl: Impl, cfg: (when: Condition) => string): Offer[] {
  const { trait, args, declared, when } = impl;
  const printer = new Printer(fullPathOf);
  const header = `impl ${trait ? printer.trait({ trait, args }) : ''} for ${printer.type(selfOf(impl))} ${cfg(when)}`;
  const head = headOf(peel(selfOf(impl)));
  const owner = head?.kind === 'adt' ? head.adt : head?.kind === 'dyn' ? head.main : trait;
  const names = owner && [nameOf(owner)];
  if (!trait) {
    return membersOf(declared).all.flatMap(({ item, when: present }) =>
      item.visibility === 'public'
        ? { text: `${header} ${item.name} ${cfg(present)}`, trigger: (): Trigger => ({ names, methods: [item.name] }) }
        : [],
    );
  }
  // Only an impl that is open to a dependent's types can conflict with its impls, or decide its bounds.
  if (inputsOf(args).every((input) => peel(input).kind === 'applied')) {
    const methods = (): string[] => methodNames(trait.kind === 'trait' ? trait : declared);
    return [{ text: header, trigger: (_, isAdded) => (isAdded ? { names, methods: methods() } : undefined) }];
  }
  const types = membersOf(declared).all.flatMap((member) => (member.kind === 'alias' ? member.item.type : []));
  const trigger = (isKnown: (name: string) => boolean): Trigger => {
    const own = trait.kind === 'trait' && trait.scope.crate === declared.scope.crate ? [trait.item.name] : [];
    forEachPart(args, (part) => {
      const inner = headOf(part);
      if (inner?.kind === 'adt' && inner.adt.scope.crate === declared.scope.crate) own.push(inner.adt.item.name);
    });
    const fresh = own.filter((name) => !isKnown(name));
    const hasProjection = inputsOf(args).some((input) => peel(input).kind === 'projection');
    return fresh.length > 0 && !hasProjection ? { names: fresh } : EVERYWHERE;
  };
  return [{ text: `${header} ${structureOf([declared.item.generics, types])}`, trigger }];
}
