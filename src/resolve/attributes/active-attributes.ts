import { and, anyOf, NEVER, not, or, without, type Condition } from '../../cfg/condition.js';
import { listOf, NONE, readMeta } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { tokenText, wordsIn } from '../../syntax/lexer/token-text.js';
import type { Crate } from '../def-map/crate.js';
import type { ActiveAttribute } from '../def-map/model.js';

export interface Activated {
  /** Where the item that has the attributes is compiled. */
  readonly when: Condition;
  readonly attributes: readonly ActiveAttribute[];
}

/** Applies `cfg`, `cfg_attr` and `#[test]`. */
export function activate(written: readonly Attribute[], crate: Crate, around: Condition, mayBeTest = true): Activated {
  if (written.length === 0) return { when: around, attributes: NONE };
  let when = around;
  const attributes: ActiveAttribute[] = [];
  const visit = (attribute: Attribute, applies: Condition): void => {
    const [list] = attribute.rest;
    if (attribute.name === 'cfg_attr') {
      const [predicate = [], ...metas] = listOf(attribute);
      const inner = metas.flatMap((meta) => readMeta(meta) ?? []).filter(({ name }) => name !== 'doc');
      const holds = inner.length > 0 ? and(applies, crate.condition(tokenText(predicate))) : NEVER;
      if (holds !== NEVER) for (const meta of inner) visit(meta, holds);
      return;
    }
    attributes.push({ attribute, when: applies });
    const isTest = mayBeTest && (attribute.name === 'test' || attribute.name === 'bench');
    // Without the harness, `cfg(test)` is set and the tests are dropped all the same.
    if (isTest && crate.target?.hasHarness === false) when = without(when, applies);
    const predicate = isTest ? 'test' : attribute.name === 'cfg' && list ? tokenText(contents(list)) : undefined;
    if (predicate !== undefined) when = and(when, or(not(applies), crate.condition(predicate)));
  };
  for (const attribute of written) visit(attribute, around);
  return { when, attributes };
}

export function findAttribute(attributes: readonly ActiveAttribute[], name: string): ActiveAttribute | undefined {
  return attributes.find(({ attribute }) => attribute.name === name);
}

/** The builds that have `#[name]`, or with `words` those that have `#[name(…)]` with one of them inside. */
export function whenAttribute(
  attributes: readonly ActiveAttribute[],
  name: string,
  words?: readonly string[],
): Condition {
  const matches = ({ attribute }: ActiveAttribute): boolean =>
    attribute.name === name && (!words || words.some((word) => wordsIn(attribute.rest).has(word)));
  return attributes.length === 0 ? NEVER : anyOf(attributes.filter(matches).map(({ when }) => when));
}
