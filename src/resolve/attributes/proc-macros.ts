// What a derive, an attribute or a function-like procedural macro does at one use: from the compiler's rules, the
// `macros` setting or a model, or else unknown. Nothing here resolves a name.
import type { DescribedMacro } from '../../cargo/model.js';
import { and, anyOf, NEVER, without, type Condition } from '../../cfg/condition.js';
import { builtInImpl, isBuiltInDerive } from '../../expand/built-in/derives.js';
import type { ModelSearch } from '../../expand/proc-macros/catalog.js';
import { modelOfDescribed } from '../../expand/proc-macros/described.js';
import { expandModel, fieldsNeedingTrait, type MacroUse, type Written } from '../../expand/proc-macros/expand.js';
import { withUnknownBounds } from '../../expand/proc-macros/marks.js';
import { crateNameOf, type MacroKind } from '../../expand/proc-macros/model.js';
import type { FieldUse } from '../../expand/proc-macros/template/render.js';
import { attributePath, NONE } from '../../syntax/item-tree/attributes.js';
import type { Attribute, Item } from '../../syntax/item-tree/item-tree.js';
import type { Crate } from '../def-map/crate.js';
import type { Declared, Doubt, Res, Unknown, UnknownPackage } from '../def-map/model.js';
import { declaredHelpersOf, stdMacroName } from '../paths/macro-names.js';
import { activate, whenAttribute } from './active-attributes.js';
import { hostFor } from './macro-host.js';

export interface MacroOutput {
  /** The impls and declarations that it certainly writes. */
  readonly items: readonly { readonly item: Item; readonly when: Condition }[];
  /** Where nothing is known: it may declare any name, write any impl and rewrite its item. */
  readonly unknown: readonly Doubt[];
  /** It may also declare these names, or any. */
  readonly mayDeclare: readonly (Doubt & { readonly names: ReadonlySet<string> | undefined })[];
  /** It may also implement traits of these names, or any. */
  readonly mayImplement: readonly (Doubt & { readonly traits: readonly string[] | undefined })[];
  /** It may write inherent impls, for its item or for the types that it declares. */
  readonly mayAddMethods: readonly Doubt[];
  /** Where an attribute may drop or change its item. */
  readonly mayRewrite: readonly Doubt[];
  /** Where an attribute makes its item `pub`. */
  readonly publishes: Condition;
  /** False if an attribute may rename the items of its impl or trait. */
  readonly keepsMembers: boolean;
  /** The inert attributes that it owns. */
  readonly helpers: readonly string[] | 'unknown';
  /** For a derive: the fields whose types must have the trait that it implements. */
  readonly fieldsNeeding?: 'all' | (() => readonly FieldUse[]);
}

const NOTHING: MacroOutput = {
  items: NONE,
  unknown: NONE,
  mayDeclare: NONE,
  mayImplement: NONE,
  mayAddMethods: NONE,
  mayRewrite: NONE,
  publishes: NEVER,
  keepsMembers: true,
  helpers: NONE,
};

/** Whether it may write anything that is not among its items. */
export function writesMore({ unknown, mayDeclare, mayImplement, mayAddMethods }: MacroOutput): boolean {
  return [unknown, mayDeclare, mayImplement, mayAddMethods].some((doubts) => doubts.length > 0);
}

export function applyDerive(adt: Declared<'adt'>, name: Attribute, macro: Res, when: Condition): MacroOutput {
  const builtIn = stdMacroName(macro);
  if (builtIn !== undefined && isBuiltInDerive(builtIn)) return applyBuiltInDerive(adt, name, builtIn, when);
  const { span } = name;
  const use = { kind: 'derive', item: adt.item, span, when } as const;
  const output = apply(adt.scope.crate, `\`derive(${attributePath(name)})\``, macro, use);
  return { ...output, items: output.items.map((written) => ({ ...written, item: { ...written.item, span } })) };
}

export function applyAttribute(declared: Declared, attribute: Attribute, macro: Res, when: Condition): MacroOutput {
  if (stdMacroName(macro) !== undefined) return NOTHING;
  const use = { kind: 'attribute', item: declared.item, attribute, span: attribute.span, when } as const;
  return apply(declared.scope.crate, `\`#[${attributePath(attribute)}]\``, macro, use);
}

export function applyCall({ item, scope }: Declared<'macro-call'>, macro: Res, when: Condition): MacroOutput {
  const use = { kind: 'function-like', input: item.call.input, span: item.span, when } as const;
  return apply(scope.crate, `\`${item.call.path.segments.at(-1)?.name ?? ''}!\``, macro, use);
}

function applyBuiltInDerive(adt: Declared<'adt'>, name: Attribute, trait: string, when: Condition): MacroOutput {
  const { crate } = adt.scope;
  const site = { grammar: crate.analysis.grammar, adt: adt.item, span: name.span, core: crate.analysis.std('core') };
  const packed = and(when, whenAttribute(adt.attributes, 'repr', ['packed']));
  const items = [packed, without(when, packed)].flatMap((applies, at) => {
    if (applies === NEVER) return [];
    const { impl, boundsFrom } = builtInImpl(site, trait, at === 0);
    const attributes =
      boundsFrom === 'unknown' ? [] : boundsFrom.flatMap((it) => [it.variantAttributes, it.attributes]);
    const sure = boundsFrom === 'unknown' ? NEVER : activate(attributes.flat(), crate, applies).when;
    const exact = sure === NEVER ? [] : [{ item: impl, when: sure }];
    if (sure === applies) return exact;
    // With only the type's own bounds, it is in doubt wherever the real impl could apply.
    return [
      ...exact,
      { item: withUnknownBounds({ ...impl, generics: adt.item.generics }), when: without(applies, sure) },
    ];
  });
  // A union is cloned as a whole, and an enum's default is a variant without fields.
  const usesFields = adt.item.form === 'struct' || (adt.item.form === 'enum' && trait !== 'Default');
  const fieldsNeeding = usesFields ? 'all' : undefined;
  return { ...NOTHING, items, fieldsNeeding, helpers: trait === 'Default' ? ['default'] : NONE };
}

/** `doubt` says why the macro is unknown, and starts with its `label`. */
function asRewrite(label: string, { when, reason }: Doubt): Doubt {
  return { when, reason: `${label} may rewrite the item: it${reason.slice(label.length)}` };
}

function unknownOutput(kind: MacroKind, label: string, doubt: Doubt): MacroOutput {
  const isAttribute = kind === 'attribute';
  const mayRewrite = isAttribute ? [asRewrite(label, doubt)] : NONE;
  return { ...NOTHING, unknown: [doubt], mayRewrite, keepsMembers: !isAttribute, helpers: 'unknown' };
}

/** `label` is the use as a message shows it. */
function apply(crate: Crate, label: string, macro: Res, use: MacroUse): MacroOutput {
  const { kind, when } = use;
  const reached = macro.kind === 'unknown' ? macro.package : undefined;
  if (macro.kind !== 'unknown' || !reached) {
    const cause = macro.kind === 'unknown' ? macro.reason : 'it is no procedural macro';
    return unknownOutput(kind, label, { when, reason: `${label} is not expanded: ${cause}` });
  }
  const described = descriptionOf(crate, macro, reached);
  const search = reached.modelAt(macro.path);
  const found = !described && search.kind === 'found' && search.model.macro.kind === kind ? search.model : undefined;
  const model = described ? modelOfDescribed(described, kind) : found?.macro;
  if (!model) {
    const output = unknownOutput(kind, label, { when, reason: whyNoModel(label, macro, reached, search) });
    return { ...output, helpers: declaredHelpersOf(macro) ?? 'unknown' };
  }
  const inUse = {
    name: found?.name ?? macro.path.at(-1) ?? '',
    macro: model,
    templates: found?.owner.templates ?? {},
    versions: found?.versions ?? NONE,
    tokensOf: (template: string) => crate.analysis.macroModels.tokensOf(template),
  };
  const output = outputOf(expandModel(inUse, use, hostFor(crate, reached, found)), label);
  const rewriting = model.keepsItem
    ? output.unknown.map((doubt) => asRewrite(label, doubt))
    : [{ when, reason: `${label} may rewrite the item` }];
  return {
    ...output,
    mayRewrite: kind === 'attribute' ? rewriting : NONE,
    ...(model.fieldsNeed !== undefined && {
      fieldsNeeding: () => fieldsNeedingTrait(inUse, use, hostFor(crate, reached, found)),
    }),
    keepsMembers: kind !== 'attribute' || model.keepsMembers,
    helpers: described ? (declaredHelpersOf(macro) ?? 'unknown') : Object.keys(model.helpers),
  };
}

function outputOf(parts: readonly Written[], label: string): MacroOutput {
  const ofKind = <Kind extends Written['kind']>(kind: Kind): (Written & { kind: Kind })[] =>
    parts.filter((part): part is Written & { kind: Kind } => part.kind === kind);
  return {
    ...NOTHING,
    items: ofKind('item'),
    publishes: anyOf(ofKind('public').map(({ when }) => when)),
    unknown: ofKind('unknown').map(({ when, problem }) => ({ when, reason: `${label} ${problem}` })),
    mayDeclare: ofKind('names').map(({ when, words }) => ({ when, names: words, reason: `${label} may declare it` })),
    mayImplement: ofKind('impls').map(({ when, words }) => ({
      when,
      traits: words && [...words],
      reason: `${label} may write impls that are not known`,
    })),
    mayAddMethods: ofKind('methods').map(({ when }) => ({ when, reason: `${label} may write methods` })),
  };
}

/** An entry may name the macro by the package that defines it or by one that re-exports it. */
function descriptionOf(crate: Crate, { path }: Unknown, reached: UnknownPackage): DescribedMacro | undefined {
  const user = crate.target?.package;
  if (!user || user.settings.macros.size === 0) return undefined;
  const { macros } = user.settings;
  const own = crateNameOf(reached.name);
  const exact = macros.get([own, ...path].join('::'));
  if (exact) return exact;
  const reexports = user.dependencies.filter((dependency) => {
    const below = dependency.inRepository()?.dependencies.map(({ packageName }) => packageName);
    const names =
      below ??
      dependency
        .locked()
        ?.dependencies()
        .map(({ name }) => name) ??
      [];
    return dependency.packageName === reached.name || (reached.hasOnlyMacros && names.includes(reached.name));
  });
  const related = [
    reached.source?.targets[0]?.name ?? own,
    ...reexports.flatMap(({ key, packageName }) => [key, packageName]),
    ...(reached.hasOnlyMacros ? [] : (reached.release.locked?.dependencies() ?? []).map(({ name }) => name)),
  ].map(crateNameOf);
  const isIt = ([first = '', ...rest]: readonly string[]): boolean =>
    related.includes(first) && rest.at(-1) === path.at(-1);
  return [...macros].find(([key]) => isIt(key.split('::')))?.[1];
}

function whyNoModel(
  label: string,
  { path }: Unknown,
  { name, release }: UnknownPackage,
  { kind }: ModelSearch,
): string {
  const advice = `the \`macros\` setting can describe \`${[crateNameOf(name), ...path].join('::')}\``;
  switch (kind) {
    case 'other release':
      return `${label} has no model for \`${name}\` ${release.version ?? release.requirement ?? '*'}; ${advice}`;
    case 'not published':
      return `${label} has a model only for the registry's \`${name}\`, not for a path or git copy; ${advice}`;
    case 'no model':
    case 'found':
      return `${label} has no model; ${advice}`;
  }
}
