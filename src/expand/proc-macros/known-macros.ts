import { ATTRIBUTE_PACKAGES } from './attributes.js';
import { DERIVE_MORE_PACKAGES } from './derive-more.js';
import { DERIVE_PACKAGES } from './derives.js';
import { FUNCTION_LIKE_PACKAGES } from './function-like.js';
import type { KnownMacro, MacroPackage } from './model.js';

export type { KnownDerive, KnownImpl, KnownMacro } from './model.js';

/** What well-known macros write. After a change, run `npm run verify:macros`: a wrong entry makes a false error. */
export const MACRO_PACKAGES: readonly MacroPackage[] = [
  ...DERIVE_PACKAGES,
  ...DERIVE_MORE_PACKAGES,
  ...ATTRIBUTE_PACKAGES,
  ...FUNCTION_LIKE_PACKAGES,
];

/** Without a version, the answer is what all the listed releases that have the macro agree on. */
export function knownMacro(
  packageName: string,
  macroName: string,
  version: string | undefined,
): KnownMacro | undefined {
  const [first, ...others] = entriesWith(packageName, macroName, version).map((entry) => entry.macros[macroName]);
  return others.every((other) => other === first) ? first : undefined;
}

/** Whether the package has only a macro at `path`, so that importing it hides no trait or type. */
export function isMacroOnly(packageName: string, path: readonly string[], version: string | undefined): boolean {
  const name = path.at(-1) ?? '';
  const entries = entriesWith(packageName, name, version);
  if (path.length > 1) return entries.some(({ macroModule }) => macroModule === path.slice(0, -1).join('::'));
  return (
    entries.length > 0 &&
    entries.every((entry) => !sameName(entry.name, packageName) || !entry.alsoItems?.includes(name))
  );
}

function entriesWith(packageName: string, macroName: string, version: string | undefined): MacroPackage[] {
  return MACRO_PACKAGES.filter(
    (entry) =>
      Object.hasOwn(entry.macros, macroName) &&
      (sameName(entry.name, packageName) || sameName(entry.implementation, packageName)) &&
      (version === undefined || entry.releases.some((release) => `${version}.`.startsWith(`${release}.`))),
  );
}

/** The registry does not tell `-` from `_`. */
function sameName(listed: string | undefined, asked: string): boolean {
  return listed?.replaceAll('-', '_') === asked.replaceAll('-', '_');
}
