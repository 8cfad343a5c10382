import { cached } from '../../base/collections.js';
import { conditionString } from '../../cargo/builds/builds.js';
import { withoutTests } from '../../cargo/features/target-cfg.js';
import { NEVER, type Condition } from '../../cfg/condition.js';
import { membersOf, type Member } from '../../resolve/collect/members.js';
import type { Crate } from '../../resolve/def-map/crate.js';
import type { Declared } from '../../resolve/def-map/model.js';
import { attributeText } from '../../syntax/item-tree/attributes.js';
import type { Import } from '../../syntax/item-tree/item-tree.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import type { Token } from '../../syntax/lexer/tokens.js';

/** One thing about a library that can matter to other crates. It is known by its text, so nothing is resolved. */
export interface Offer {
  readonly declared: Declared;
  /** The member or the import that it is about, if not the whole item. */
  readonly part: Member | Import | undefined;
  /** Equal for two versions of one thing. */
  readonly place: string;
  readonly text: string;
}

const UNSIZED_TAIL = /(?:\bstr|\bPath|\b[CO]s?Str|\[[^;]*\]|\bdyn [^>)]*) ?,? ?[)}]$/;
const SIMPLE_CONSTANT = /^(?:[iu](?:\d+|size)|bool|char)$/;

/** Item tree data as text, with the imports that give its words their meaning. */
function structureOf({ scope }: Declared, data: unknown): string {
  return JSON.stringify(data, (key, value: unknown) => {
    if (typeof value !== 'object' || value === null || !('source' in value)) return value;
    const text = tokenText([value as Token]);
    const imports = key === 'token' ? scope.imports.get(text) : undefined;
    return imports?.map(({ import: { path } }) => path.segments.map(({ name }) => name).join('::')).join() ?? text;
  });
}

export function offersOf(crate: Crate, items: readonly Declared[]): Offer[] {
  const conditions = new Map<Condition, string>();
  const cfg = (when: Condition): string =>
    cached(conditions, when, () => (crate.target && conditionString(when, crate.target.package)) ?? '');
  return items.flatMap((declared) => {
    if (withoutTests(declared.when) === NEVER) return [];
    const prefix = `${declared.scope.path().join('::')} ${declared.kind}`;
    return partsOf(declared).map(([name, detail, part]) => {
      const when = part && 'when' in part ? part.when : declared.when;
      return { declared, part, place: `${prefix} ${name}`, text: `${prefix} ${name} ${cfg(when)} ${detail}` };
    });
  });
}

/** Each with its name and its details. */
function partsOf(declared: Declared): [string, string, (Member | Import)?][] {
  const isPublic = declared.item.visibility === 'public';
  const structure = (...data: unknown[]): string => structureOf(declared, [isPublic, ...data]);
  switch (declared.kind) {
    case 'adt': {
      const { name, generics, body, attributes } = declared.item;
      const derives = attributeText(attributes.filter((attribute) => /derive|cfg_attr/.test(attribute.name)));
      const isUnsized = UNSIZED_TAIL.test(tokenText(body ? [body] : []));
      return isPublic
        ? [
            [name, structure(generics, isUnsized)],
            [`derives of ${name}`, derives],
          ]
        : [];
    }
    case 'trait': {
      const { name, generics, supertraits } = declared.item;
      const members = isPublic ? membersOf(declared).all : [];
      return [
        [name, structure(generics, supertraits)],
        ...members.map((member): [string, string, Member] => [`${name}::${member.item.name}`, '', member]),
      ];
    }
    case 'impl': {
      const { trait, self, generics } = declared.item;
      const { all } = membersOf(declared);
      const types = all.flatMap((member) => (member.kind === 'alias' ? member.item.type : []));
      if (trait) return [[structure(trait, self), structure(generics, types)]];
      const owner = structure(self);
      return all.flatMap((member) =>
        member.item.visibility === 'public' ? [[`${owner}::${member.item.name}`, '', member]] : [],
      );
    }
    case 'alias':
      return [[declared.item.name, structure(declared.item.generics, declared.item.type)]];
    case 'constant':
      return SIMPLE_CONSTANT.test(tokenText(declared.item.type))
        ? [[declared.item.name, structure(declared.item.value)]]
        : [];
    case 'use':
      return isPublic
        ? declared.item.imports.map((entry) => [
            entry.name,
            entry.path.segments.map(({ name }) => name).join('::'),
            entry,
          ])
        : [];
    case 'macro-definition':
      return [[declared.item.name, structure(declared.item.body)]];
    case 'module':
      return [
        [
          declared.item.name,
          structure(attributeText(declared.item.attributes.filter(({ name }) => /path|cfg_attr/.test(name)))),
        ],
      ];
    case 'extern-crate':
      return [[declared.item.name, structure(declared.item.crate)]];
    case 'function':
    case 'macro-call':
    case 'unreadable':
      return [];
  }
}
