// Applies a model to one use of its macro. The result is what the macro certainly writes, what else it may write, and
// the builds in which the model does not hold and so says nothing.
import { withinLimits } from '../../base/limits.js';
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { blockOfStatements, declaresImpls } from '../../syntax/body/blocks.js';
import type { Attribute, Item } from '../../syntax/item-tree/item-tree.js';
import { itemTreeOf } from '../../syntax/item-tree/items.js';
import { contents } from '../../syntax/lexer/lexer.js';
import { is, tokenAt, type Expansion, type Span, type Token } from '../../syntax/lexer/tokens.js';
import { Fuel } from '../macro-rules/fuel.js';
import { expandMacro } from '../macro-rules/transcribe.js';
import type { MacroModel } from './model.js';
import { NotModelled, paste } from './paste.js';
import { isFromTemplate } from './template/directives.js';
import { MacroInput, type ExpansionHost } from './template/input.js';
import { metaOf, uncoveredKey } from './template/meta.js';
import { fieldsPassing, render, type FieldUse, type Rendered } from './template/render.js';

export type MacroUse = { readonly span: Span; readonly when: Condition } & (
  | { readonly kind: 'derive'; readonly item: Item }
  | { readonly kind: 'attribute'; readonly item: Item; readonly attribute: Attribute }
  | { readonly kind: 'function-like'; readonly input: Token }
);

export interface ModelInUse {
  readonly name: string;
  readonly macro: MacroModel;
  readonly templates: Readonly<Record<string, string>>;
  readonly versions: readonly string[];
  tokensOf(template: string): readonly Token[];
  readonly onReach?: (token: Token) => void;
}

export type Written =
  Exclude<Rendered, { kind: 'items' }> | { readonly kind: 'item'; readonly item: Item; readonly when: Condition };

/** Where a part is `unknown`, there is no other. @throws TemplateError */
export function expandModel(model: ModelInUse, use: MacroUse, host: ExpansionHost): Written[] {
  const parts = withinLimits(
    () => partsOf(model, use, host),
    (reason): Written[] => [{ kind: 'unknown', problem: `is not expanded: ${reason}`, when: use.when }],
  );
  const unknown = anyOf(parts.flatMap(({ kind, when }) => (kind === 'unknown' ? when : [])));
  return parts
    .map((part) => (part.kind === 'unknown' ? part : { ...part, when: without(part.when, unknown) }))
    .filter(({ when }) => when !== NEVER);
}

/** The fields whose types must have the trait that a derive implements. @throws LimitReached, TemplateError */
export function fieldsNeedingTrait(model: ModelInUse, use: MacroUse, host: ExpansionHost): FieldUse[] {
  const { name, macro, versions } = model;
  if (use.kind !== 'derive' || macro.fieldsNeed === undefined) return [];
  const via: Expansion = { call: use.span, macro: name, home: { edition: 2021 } };
  const input = new MacroInput(host, use.item, use.when);
  const request = { host, input, args: undefined, versions, via, part: () => undefined };
  return fieldsPassing(model.tokensOf(macro.fieldsNeed), request, use.when);
}

function partsOf(model: ModelInUse, use: MacroUse, host: ExpansionHost): Written[] {
  const { name, macro, templates, versions, onReach } = model;
  if (macro.pastes && use.kind === 'function-like') return pasted(use.input, use.when, host);
  const via: Expansion = { call: use.span, macro: name, home: { edition: 2021 } };
  const written = model.tokensOf(macro.writes);
  const template = use.kind === 'function-like' ? transcribe(written, use.input, via) : written;
  if (!template) return [{ kind: 'unknown', problem: 'has an input that its model does not cover', when: use.when }];
  const input = new MacroInput(host, use.kind === 'function-like' ? undefined : use.item, use.when);
  const args = use.kind === 'attribute' ? metaOf(use.attribute, use.when) : undefined;
  const helpers = Object.keys(macro.helpers).length === 0 ? [] : input.allMetas();
  const strays = [
    ...(args ? [{ meta: args, owner: name, key: uncoveredKey(args, macro.args) }] : []),
    ...helpers
      .filter(({ key }) => Object.hasOwn(macro.helpers, key))
      .map((meta) => ({ meta, owner: meta.key, key: uncoveredKey(meta, macro.helpers[meta.key] ?? []) })),
  ].flatMap(({ meta, owner, key }): Written[] => {
    const problem = `has \`#[${owner}(${key ?? ''})]\`, which its model does not cover`;
    return key === undefined ? [] : [{ kind: 'unknown', problem, when: and(use.when, meta.when) }];
  });
  const covered = without(use.when, anyOf(strays.map(({ when }) => when)));
  if (covered === NEVER) return strays;
  const part = (key: string): readonly Token[] | undefined =>
    Object.hasOwn(templates, key) ? model.tokensOf(templates[key] ?? '') : undefined;
  const rendered = render(template, { host, input, args, versions, via, part, onReach }, covered);
  return [
    ...strays,
    ...rendered.flatMap((each) => (each.kind === 'items' ? parse(each.tokens, each.when, host) : each)),
  ];
}

function pasted(input: Token, when: Condition, { grammar }: ExpansionHost): Written[] {
  try {
    // Read as statements, an input that is an expression gives no item.
    const { items, blocks } = blockOfStatements(grammar, paste(contents(input)));
    const inner: Written[] = blocks.some((block) => declaresImpls(block))
      ? [{ kind: 'impls', words: undefined, when }]
      : [];
    return [...items.map((item): Written => ({ kind: 'item', item, when })), ...inner];
  } catch (error) {
    if (error instanceof NotModelled) return [{ kind: 'unknown', problem: error.message, when }];
    throw error;
  }
}

/** A rule whose body is `@again(…)` hands a new input to the rules, as a recursive `macro_rules!` does. */
function transcribe(rules: readonly Token[], input: Token, via: Expansion): readonly Token[] | undefined {
  const body = tokenAt(input, 'group', '{', rules);
  const fuel = new Fuel('macro output');
  for (let next = input; ;) {
    const output = expandMacro({ body, hasLocalInnerMacros: false }, next, via, fuel);
    const [sign, word, group] = output ?? [];
    if (!group || !isFromTemplate(sign) || !is(sign, '@') || !is(word, 'again')) return output;
    next = group;
  }
}

function parse(tokens: readonly Token[], when: Condition, { grammar }: ExpansionHost): Written[] {
  return itemTreeOf(grammar, tokens).items.map((item) =>
    item.kind === 'unreadable'
      ? { kind: 'unknown', problem: `writes code that cannot be read (${item.reason})`, when }
      : { kind: 'item', item, when },
  );
}
