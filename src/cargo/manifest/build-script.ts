import { Query } from '../../base/caches.js';
import type { Package } from '../model.js';

interface Script {
  readonly words: ReadonlySet<string>;
  /** The words that stand where a cfg's name would. */
  readonly cfgNames: ReadonlySet<string>;
  /** Whether it can set names that its text does not show. */
  readonly isOpaque: boolean;
  /** The names in its `rustc-cfg=feature="…"` lines; `''` for one that it computes. */
  readonly features: ReadonlySet<string>;
}

/** Set by a tool or by nothing, unless a script spells them out. */
const CONVENTIONAL = new Set(['doc', 'docsrs', 'doctest', 'miri', 'clippy', 'rustfmt', 'rust_analyzer', 'FALSE']);
const WORD = /\p{ID_Continue}+/gu;
const COMPUTED_NAME = /rustc-cfg=?(?:\w*\{|")|\bmod\s+\w+\s*;|\binclude(?:_str)?\s*!/;
const CFG_NAME = /rustc-cfg=\w+|rustc-check-cfg=.*|"\w+"|\w+\s*:\s*\{/g;
const FEATURE_CFG = /rustc-cfg=feature\s*=\s*(?:\\?"([\w.+-]+)\\?")?/g;

const SCRIPT = new Query<Package, Script | null>();

function scriptOf(pkg: Package): Script | null {
  return pkg.caches.get(SCRIPT, pkg, () => {
    if (pkg.buildScript === undefined) return null;
    const content = pkg.files.read(pkg.buildScript);
    const code = content.kind === 'text' ? content.text.replace(/^[ \t]*\/\/.*/gm, '') : '';
    return {
      words: new Set(code.match(WORD)),
      cfgNames: new Set(code.match(CFG_NAME)?.join(' ').match(WORD)),
      features: new Set([...code.matchAll(FEATURE_CFG)].map(([, name = '']) => name)),
      isOpaque:
        content.kind !== 'text' || COMPUTED_NAME.test(code) || pkg.dependencies.some(({ kind }) => kind === 'build'),
    };
  });
}

export function buildScriptCanSet(pkg: Package, name: string): boolean {
  const script = scriptOf(pkg);
  if (!script) return false;
  return CONVENTIONAL.has(name) ? script.cfgNames.has(name) : script.isOpaque || script.words.has(name);
}

/** A script can turn on `cfg(feature = "…")` behind Cargo's back, even for a feature that the manifest lacks. */
export function buildScriptCanSetFeature(pkg: Package, name: string): boolean {
  const features = scriptOf(pkg)?.features;
  return features !== undefined && (features.has(name) || features.has(''));
}

/** Whether the package's `check-cfg` or its build script names the cfg. */
export function declaresCfg(pkg: Package, name: string): boolean {
  return pkg.declaredCfgs.has(name) || (scriptOf(pkg)?.cfgNames.has(name) ?? false);
}
