// Which cfgs a build script can set. It is never run, so it can set any, unless it is so plain that its text shows all
// that it prints: one file, no build dependencies, no other program, and each line a literal that spells out its key.
import { Query } from '../../base/caches.js';
import type { Package } from '../model.js';

interface BuildScript {
  /** All the cfg names that it can set. Undefined if it is not plain. */
  readonly settable: ReadonlySet<string> | undefined;
  /** The words that stand where a cfg's name would. */
  readonly mentioned: ReadonlySet<string>;
  /** The names in its `feature="…"` texts; `''` for one that it computes. */
  readonly features: ReadonlySet<string>;
}

/** rustdoc, Miri and other tools own these. A script that sets one spells it out. */
const TOOL_CFGS = new Set(['doc', 'docsrs', 'doctest', 'miri', 'clippy', 'rustfmt', 'rust_analyzer', 'FALSE']);
/** Ways to bring in other code, or to reach standard output without `print!` or `println!`. */
const ESCAPES = new Set(['mod', 'include', 'macro_rules', 'extern', 'unsafe', 'Command', 'stdout', 'Stdout']);

const TOKEN = /\/\/.*|\/\*[^]*?\*\/|[bc]?r(#*)"[^]*?"\1|"(?:[^"\\]|\\[^])*"|'(?:[^'\\]|\\.)'|\p{ID_Continue}+|\S/gu;
const WORD = /\p{ID_Continue}+/gu;
const CFG_NAME = /rustc-cfg=\w+|rustc-check-cfg=.*|"\w+"|\w+\s*:\s*\{/g;
const FEATURE_CFG = /(?:rustc-cfg=|")feature\s*=\s*(?:\\?"([\w.+-]+)\\?")?/g;

/** The cfg names in the lines of a format string. Undefined if a placeholder or an escape could make more. */
function cfgsPrinted(literal: string): string[] | undefined {
  const text = /^(?:r#*)?"([^]*)"#*$/.exec(literal)?.[1];
  if (text === undefined || /\\[xu\n]/.test(text)) return undefined;
  const names: string[] = [];
  for (const line of text.split(/\\n|\n/).map((it) => it.trim())) {
    const name = /^cargo::?rustc-cfg=(\p{ID_Continue}+)\s*(?:=|$)/u.exec(line)?.[1];
    const key = /^[^=]*/.exec(line)?.[0] ?? '';
    if (name !== undefined) names.push(name);
    else if (key.includes('{') || key.endsWith('rustc-cfg')) return undefined;
  }
  return names;
}

function settableCfgs(tokens: readonly string[]): Set<string> | undefined {
  const names = new Set<string>();
  for (const [index, token] of tokens.entries()) {
    if (ESCAPES.has(token)) return undefined;
    if (token !== 'print' && token !== 'println') continue;
    const [bang, , format = ''] = tokens.slice(index + 1, index + 4);
    // What `print!` leaves unfinished, the next call continues.
    const isWholeLine = token === 'println' || format.endsWith('\\n"');
    const printed = bang !== '!' || !isWholeLine ? undefined : format === ')' ? [] : cfgsPrinted(format);
    if (!printed) return undefined;
    for (const name of printed) names.add(name);
  }
  return names;
}

const BUILD_SCRIPT = new Query<Package, BuildScript | null>();

function buildScriptOf(pkg: Package): BuildScript | null {
  return pkg.caches.get(BUILD_SCRIPT, pkg, () => {
    if (pkg.buildScript === undefined) return null;
    const content = pkg.files.read(pkg.buildScript);
    const text = content.kind === 'text' ? content.text : '';
    const code = text.replace(TOKEN, (token) => (/^\/[/*]/.test(token) ? ' ' : token));
    const isAlone = content.kind === 'text' && !pkg.dependencies.some(({ kind }) => kind === 'build');
    return {
      settable: isAlone ? settableCfgs(code.match(TOKEN) ?? []) : undefined,
      mentioned: new Set(code.match(CFG_NAME)?.join(' ').match(WORD)),
      features: new Set([...code.matchAll(FEATURE_CFG)].map(([, name = '']) => name)),
    };
  });
}

export function buildScriptCanSet(pkg: Package, name: string): boolean {
  const script = buildScriptOf(pkg);
  if (!script) return false;
  return script.settable?.has(name) ?? (!TOOL_CFGS.has(name) || script.mentioned.has(name));
}

/** A script can turn on `cfg(feature = "…")` behind Cargo's back, even for a feature that the manifest lacks. */
export function buildScriptCanSetFeature(pkg: Package, name: string): boolean {
  const features = buildScriptCanSet(pkg, 'feature') ? buildScriptOf(pkg)?.features : undefined;
  return features !== undefined && (features.has(name) || features.has(''));
}

/** Whether the package's `check-cfg` or its build script names the cfg. */
export function declaresCfg(pkg: Package, name: string): boolean {
  return pkg.declaredCfgs.has(name) || (buildScriptOf(pkg)?.mentioned.has(name) ?? false);
}
