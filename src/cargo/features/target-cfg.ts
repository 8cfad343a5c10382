// What each `cfg` option means in one target: a feature, a fact about the platform, something that the Cargo
// configuration or a build script sets, or a flag that only the person who builds can give.
import { Query } from '../../base/caches.js';
import { cached } from '../../base/collections.js';
import { unreachable } from '../../base/errors.js';
import { ALWAYS, anyOf, diagramCaches, NEVER, not, or, type Condition } from '../../cfg/condition.js';
import { PLATFORM_CFGS } from '../../cfg/platform-text.js';
import { DEFAULT_TRIPLES, onPlatforms, platformsNamed, platformsOffering, platformsWith } from '../../cfg/platforms.js';
import { lowerPredicate, parsePredicate, printOption, type CfgOption, type CfgExpr } from '../../cfg/predicate.js';
import { substitute, withUnset } from '../../cfg/transform.js';
import { hasCodegenOption, type CargoConfig } from '../config/config.js';
import type { Rustflags } from '../config/rustflags.js';
import { buildScriptCanSet, buildScriptCanSetFeature } from '../manifest/build-script.js';
import { runsOnHost } from '../manifest/targets.js';
import type { Package, Settings, Target } from '../model.js';
import {
  buildScriptCfg,
  codegenAtom,
  DEBUG_ASSERTIONS,
  featureAtom,
  flag,
  isOfKind,
  meaningOf,
  testAtom,
  unknownCfg,
} from './variables.js';

const NIGHTLY_ONLY =
  /^(?:target_(?:thread_local|object_format|has_atomic\w*|has_reliable_\w+)|sanitize|sanitizer_cfi_\w+|relocation_model|fmt_debug|(?:overflow|ub|contract)_checks|emscripten_wasm_eh)$/;

function unknown(text: string): Condition {
  return unknownCfg(
    text,
    `\`cfg(${text.length > 80 ? `${text.slice(0, 80)}…` : text})\`, which stable Rust does not define`,
  );
}

/** The cfgs that rustc sets alike for every crate of a build. */
function compilerCondition(option: CfgOption): Condition | undefined {
  const { name, value } = option;
  if (value === undefined) {
    if (name === 'unix' || name === 'windows') return onPlatforms(platformsWith(name));
  } else if (PLATFORM_CFGS.includes(name)) {
    return onPlatforms(platformsWith(name, value));
  } else if (name === 'target_feature') {
    return platformsOffering(value) === 0n ? unknown(printOption(option)) : codegenAtom(option);
  } else if (name === 'panic') {
    const aborts = codegenAtom({ name, value: 'abort' });
    return value === 'abort' ? aborts : value === 'unwind' ? not(aborts) : NEVER;
  }
  return NIGHTLY_ONLY.test(name) ? unknown(printOption(option)) : undefined;
}

/** When the target is compiled with `cfg(test)`. */
export function testCondition(target: Target): Condition {
  if (target.package.origin === 'external') return NEVER;
  switch (target.kind) {
    case 'test':
    case 'bench':
      return ALWAYS;
    case 'build':
      return NEVER;
    case 'lib':
    case 'bin':
    case 'example':
      return testAtom(target);
    default:
      return unreachable(target.kind);
  }
}

function leftToBuildScript(pkg: Package, option: CfgOption): Condition {
  const text = printOption(option);
  return unknownCfg(text, `\`cfg(${text})\`, which the build script of \`${pkg.name}\` ${pkg.version} decides`);
}

/** The platforms on which the Cargo configuration passes `--cfg` for the option. */
function configuredCfg({ buildFlags, platformFlags }: CargoConfig, { name, value }: CfgOption): Condition {
  const sets = ({ cfgs }: Rustflags): boolean => cfgs.some((cfg) => cfg.name === name && cfg.value === value);
  const whereAny = (test: (flags: Rustflags) => boolean): Condition =>
    anyOf([...platformFlags].flatMap(([key, flags]) => (test(flags) ? platformKeyCondition(key) : [])));
  return or(whereAny(sets), sets(buildFlags) ? not(whereAny(() => true)) : NEVER);
}

/** With a target named, Cargo keeps compiler flags from the crates that run during the build. */
function getsConfiguredFlags(target: Target): boolean {
  return !runsOnHost(target) || target.package.config.defaultTargets.length === 0;
}

function debugAssertions({ config }: Package): Condition {
  if (!hasCodegenOption(config, 'debug-assertions', 'opt-level')) return DEBUG_ASSERTIONS;
  return unknownCfg('debug_assertions', '`cfg(debug_assertions)`, which the flags of the Cargo configuration decide');
}

function optionCondition(target: Target, option: CfgOption): Condition {
  const configured = getsConfiguredFlags(target) ? configuredCfg(target.package.config, option) : NEVER;
  return configured === ALWAYS ? ALWAYS : or(configured, unconfiguredCondition(target, option));
}

function unconfiguredCondition(target: Target, option: CfgOption): Condition {
  const { name, value } = option;
  const pkg = target.package;
  if (value === undefined) {
    if (name === 'test') return testCondition(target);
    if (name === 'debug_assertions') return debugAssertions(pkg);
    if (name === 'proc_macro') return target.isProcMacro ? ALWAYS : NEVER;
  } else if (name === 'feature') {
    const byCargo = pkg.features.has(value) ? featureAtom(pkg, value) : NEVER;
    const isForced = target.kind !== 'build' && buildScriptCanSetFeature(pkg, value);
    return isForced ? or(byCargo, leftToBuildScript(pkg, option)) : byCargo;
  }
  const builtIn = compilerCondition(option);
  if (builtIn !== undefined) return builtIn;
  if (target.kind === 'build' || !buildScriptCanSet(pkg, name)) return flag(option);
  return pkg.origin === 'repository' ? buildScriptCfg(pkg.name, option) : leftToBuildScript(pkg, option);
}

const PARSED = new Query<string, CfgExpr>();
const CONDITIONS = new Query<Target, Map<string, Condition>>();

/**
 * When the text inside a `cfg(...)` of this target holds, over atoms.
 * @throws LimitReached
 */
export function conditionOf(target: Target, predicate: string): Condition {
  const { caches } = target.package;
  return cached(
    caches.get(CONDITIONS, target, () => new Map<string, Condition>()),
    predicate,
    () =>
      lowerPredicate(
        caches.get(PARSED, predicate, () => parsePredicate(predicate)),
        {
          option: (option) => optionCondition(target, option),
          unknown,
        },
      ),
  );
}

const PLATFORM_KEYS = new Query<string, Condition>();

/** When a `[target.KEY]` table applies. Cargo knows of no feature, test or profile there. */
export function platformKeyCondition(key: string | undefined): Condition {
  if (key === undefined) return ALWAYS;
  return diagramCaches.get(PLATFORM_KEYS, key, () => {
    const predicate = /^\s*cfg\s*\(([^]*)\)\s*$/.exec(key)?.[1];
    if (predicate === undefined) return onPlatforms(platformsNamed([key]));
    return lowerPredicate(parsePredicate(predicate), {
      option(option) {
        if (option.name === 'debug_assertions') return ALWAYS;
        if (['feature', 'test', 'proc_macro'].includes(option.name)) return NEVER;
        return compilerCondition(option) ?? flag(option);
      },
      unknown,
    });
  });
}

/** When a `[target.KEY.dependencies]` table of the package applies. Cargo sees the configured `--cfg` flags there. */
export function platformTableCondition({ config }: Package, key: string | undefined): Condition {
  return substitute(platformKeyCondition(key), (variable) => {
    const meaning = meaningOf(variable);
    return meaning.kind === 'flag' ? or(configuredCfg(config, meaning.option), flag(meaning.option)) : undefined;
  });
}

/** In order of preference for a command. */
export function checkedTriples({ targets, configuredTargets }: Settings): readonly string[] {
  return targets ?? [...configuredTargets, ...DEFAULT_TRIPLES];
}

export function onCheckedPlatform(settings: Settings): Condition {
  return onPlatforms(platformsNamed(checkedTriples(settings)));
}

const WITHOUT_TESTS = new Query<Condition, Condition>();

export function withoutTests(atoms: Condition): Condition {
  return diagramCaches.get(WITHOUT_TESTS, atoms, () => withUnset(atoms, isOfKind('test')));
}
