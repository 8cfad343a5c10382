// Turns an entry of the `macros` setting into a model.
import type { DescribedMacro } from '../../cargo/model.js';
import type { MacroKind, MacroModel } from './model.js';

/** A path that starts with a crate's name finds that crate, whatever the names in scope. */
function rooted(path: string): string {
  return path.replace(/^(?:::)?(?!(?:crate|self|super)::)(\w+)(?=::)/, '$$$1');
}

export function modelOfDescribed(
  { implements: traits, declares, keepsItem }: DescribedMacro,
  kind: MacroKind,
): MacroModel {
  const named = (text: string): string =>
    text.replace(/(\w*)\{\}(\w*)/g, (_, before: string, after: string) => `[<"${before}" $name "${after}">]`);
  const items = [
    ...declares.map((name) => `pub struct ${named(name)} { .. }`),
    ...traits.map((trait) => `impl ${named(rooted(trait))} for $Self {}`),
  ].join('\n');
  const writes = kind === 'function-like' ? `($($input:tt)*) => { ${items} }` : items;
  return { kind, writes, helpers: {}, args: '*', keepsItem, keepsMembers: keepsItem, releases: [] };
}
