// Tells the compiler's own attributes from those that may be macros.
import { and, anyOf } from '../../cfg/condition.js';
import { attributePath } from '../../syntax/item-tree/attributes.js';
import type { Attribute } from '../../syntax/item-tree/item-tree.js';
import type { Declared, SpannedDoubt } from '../def-map/model.js';

/** The compiler's own attributes. None of them renames an item or changes an impl's header. */
const BUILT_IN = new Set(
  `allow automatically_derived bench cfg cfg_attr cold collapse_debuginfo const_trait coverage debugger_visualizer
  deny deprecated derive doc expect export_name feature forbid fundamental global_allocator ignore inline instruction_set
  lang link link_name link_ordinal link_section linkage macro_export macro_use marker may_dangle must_not_suspend must_use
  naked no_implicit_prelude no_link no_mangle no_sanitize non_exhaustive optimize panic_handler path proc_macro
  proc_macro_attribute proc_macro_derive repr should_panic stable target_feature test thread_local track_caller unstable
  used warn`.split(/\s+/),
);
const TOOLS = new Set(['clippy', 'diagnostic', 'miri', 'rust_analyzer', 'rustfmt']);

export function isInertAttribute(attribute: Attribute): boolean {
  const { name, path } = attribute;
  if (name !== '') return BUILT_IN.has(name) || name.startsWith('rustc_');
  return isToolName(path.segments[0]?.name ?? '') || isDerive(attribute);
}

export function isToolName(name: string): boolean {
  return TOOLS.has(name);
}

/** Macros write it as `::core::prelude::v1::derive`. */
export function isDerive({ name, path: { segments } }: Attribute): boolean {
  const isFromStd = segments[0]?.name === 'core' || segments[0]?.name === 'std';
  return name === 'derive' || (isFromStd && segments.at(-1)?.name === 'derive');
}

/** An import can hide these macros of the prelude. On an item that the prelude's would refuse, one must have. */
function isMisplaced({ name }: Attribute, kind: Declared['kind']): boolean {
  if (name === 'test' || name === 'bench') return kind !== 'function';
  return name === 'derive' ? kind !== 'adt' : name === 'global_allocator' && kind !== 'constant';
}

/** Where the item has an attribute that is not the compiler's, whatever that turns out to be. */
export function possibleRewrite({ attributes, when, kind }: Declared): SpannedDoubt | undefined {
  const macros = attributes.filter(({ attribute }) => !isInertAttribute(attribute) || isMisplaced(attribute, kind));
  const attribute = macros[0]?.attribute;
  if (!attribute) return undefined;
  const reason = `\`#[${attributePath(attribute)}]\` may rewrite the item`;
  return { when: and(when, anyOf(macros.map((macro) => macro.when))), reason, span: attribute.span };
}
