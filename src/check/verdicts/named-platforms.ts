// The platforms that a package shows it cares for. Most code was never meant for some platform or other, so a wrong gate
// is reported only where its authors have written for the system, the family or the architecture.
import { Query } from '../../base/caches.js';
import { unreachable } from '../../base/errors.js';
import { USUAL_TRIPLE } from '../../cargo/builds/reproduce.js';
import type { Package } from '../../cargo/model.js';
import { platformsNamed, platformsWith, type PlatformSet } from '../../cfg/platforms.js';
import { parsePredicate, type CfgExpr } from '../../cfg/predicate.js';
import { branchesOfCfgSelect } from '../../expand/built-in/cfg-branches.js';
import type { Analysis } from '../../resolve/analysis.js';
import { contentsOf } from '../../resolve/crates/contents.js';
import { contents, lex } from '../../syntax/lexer/lexer.js';
import { tokenText } from '../../syntax/lexer/token-text.js';
import { is, splitAtCommas, type SourceFile, type Token } from '../../syntax/lexer/tokens.js';

const NAMED = new Query<Package, PlatformSet>();
const PLATFORM_WORD = /\b(?:unix|windows|target_(?:os|family|arch))\b/;
const KEYS: readonly string[] = ['target_os', 'target_family', 'target_arch'];

/** x86-64 Linux, the configured targets, and those that a `cfg` or a target table of the package names outside a `not`. */
export function platformsCaredFor(pkg: Package, analysis: Analysis): PlatformSet {
  return analysis.caches.get(NAMED, pkg, () => {
    const sources = pkg.targets.flatMap((target) => {
      const crate = analysis.crateOf(target);
      contentsOf(crate, 'own');
      return [...crate.files.values()];
    });
    return union([
      platformsNamed([USUAL_TRIPLE, ...pkg.settings.configuredTargets]),
      ...pkg.dependencies.map(({ platformKey }) => (platformKey === undefined ? 0n : namedByKey(platformKey))),
      ...[...new Set(sources)].map(namedInFile),
    ]);
  });
}

/** Whether the files `after` name a platform that the files `before` do not. */
export function nameMorePlatforms(after: readonly SourceFile[], before: readonly SourceFile[]): boolean {
  const named = union(after.map(namedInFile));
  return named !== 0n && (named & ~union(before.map(namedInFile))) !== 0n;
}

function union(sets: readonly PlatformSet[]): PlatformSet {
  return sets.reduce((all, set) => all | set, 0n);
}

function namedByKey(key: string): PlatformSet {
  const predicate = /^\s*cfg\s*\(([^]*)\)\s*$/.exec(key)?.[1];
  return predicate === undefined ? platformsNamed([key]) : namedBy(parsePredicate(predicate));
}

function namedInFile(source: SourceFile): PlatformSet {
  if (!PLATFORM_WORD.test(source.text)) return 0n;
  return union(predicatesIn(lex(source).tokens).map((tokens) => namedBy(parsePredicate(tokenText(tokens)))));
}

/** Those of `cfg`, `cfg!`, `cfg_attr` and `cfg_select!`, at any depth. */
function predicatesIn(tokens: readonly Token[]): (readonly Token[])[] {
  return tokens.flatMap((token, at) => {
    if (token.kind !== 'group') return [];
    const name = tokens[is(tokens[at - 1], '!') ? at - 2 : at - 1];
    const inside = contents(token);
    if (is(name, 'cfg')) return [inside];
    const own = is(name, 'cfg_attr')
      ? splitAtCommas(inside).slice(0, 1)
      : is(name, 'cfg_select')
        ? (branchesOfCfgSelect(token) ?? []).map(({ predicate }) => predicate ?? [])
        : [];
    return [...own, ...predicatesIn(inside)];
  });
}

function namedBy(predicate: CfgExpr): PlatformSet {
  switch (predicate.kind) {
    case 'option': {
      const { name, value } = predicate;
      const isTelling = value === undefined ? name === 'unix' || name === 'windows' : KEYS.includes(name);
      return isTelling ? platformsWith(name, value) : 0n;
    }
    case 'all':
    case 'any':
      return union(predicate.parts.map(namedBy));
    case 'not':
    case 'constant':
    case 'unknown':
      return 0n;
    default:
      return unreachable(predicate);
  }
}
