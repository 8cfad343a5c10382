import { describe, expect, test } from 'vitest';
import { alternativesIn, joinsAlternatives } from '../../src/cargo/builds/build-history.js';
import { buildsOf } from '../../src/cargo/builds/builds.js';
import { conditionOf } from '../../src/cargo/features/target-cfg.js';
import { and, NEVER, without } from '../../src/cfg/condition.js';
import { library, load, targetOf, verdictOn } from './support/workspace.js';

const [A, B, C] = ['a', 'b', 'c'].map((name) => `feature = "${name}"`);
const FEATURES = '[features]\na = []\nb = []\nc = ["a"]\n';
const SETTINGS = '[package.metadata.rust-coherence]\n';
const declaring = (...names: string[]) =>
  `[lints.rust]\nunexpected_cfgs = { level = "warn", check-cfg = ['cfg(${names.join(', ')})'] }`;
const script = (...cfgs: string[]) => ({
  'build.rs': `fn main() { ${cfgs.map((cfg) => `if probe() { println!(${JSON.stringify(`cargo:rustc-cfg=${cfg}`)}); }`).join(' ')} }`,
});

function verdict(predicates: string[], { rest = '', files = {}, kind = 'lib', stoppedBy = 'false' } = {}) {
  const workspace = load({ ...library('', 'app', FEATURES + rest), ...files });
  return verdictOn(workspace, targetOf(workspace, 'app', kind), predicates, { stoppedBy });
}

describe('features', () => {
  test('any two can meet', () => {
    expect(verdict([A, B])).toEqual({
      kind: 'proved',
      condition: 'all(feature = "a", feature = "b")',
      conditionText: 'It happens only with the features `a` and `b` together',
      notes: [],
      reproduce: 'cargo check -p app --no-default-features --features a,b',
    });
  });

  test('a fault in every build has no condition', () => {
    expect(verdict(['all()', 'true'])).toMatchObject({ condition: null, reproduce: 'cargo check -p app' });
  });

  test.each([
    ['an implication', [C, `not(${A})`], {}],
    ['the lack of such a feature', ['feature = "gone"', 'true'], {}],
    ['`exclusive-features`', [C, B], { rest: `${SETTINGS}exclusive-features = [["a", "b"]]` }],
    ['`compile_error!`', [C, B], { stoppedBy: `all(${A}, ${B})` }],
    ['`required-features`', [`not(${A})`, B], { rest: '[[bin]]\nname = "x"\nrequired-features = ["c"]', kind: 'bin' }],
    ['being a test', ['not(test)', 'true'], { files: { 'tests/t.rs': '' }, kind: 'test' }],
    ['running on the host', ['target_arch = "wasm32"', 'true'], { rest: '[lib]\nproc-macro = true' }],
  ])('%s rules a build out', (_, predicates, options) => {
    expect(verdict(predicates, options)).toEqual({ kind: 'none' });
  });

  test('an implication does not run backwards', () => {
    expect(verdict([A, `not(${C})`]).kind).toBe('proved');
  });

  test('a feature that the build script may force is never certainly off', () => {
    const files = script('feature="a"');
    expect(verdict([`not(${A})`, B], { files }).kind).toBe('undecided');
    expect(verdict([A, `not(${B})`], { files }).kind).toBe('proved');
  });

  test.each([40, 400])('%i independent features, each with an alias, stay within the limits', (count) => {
    const numbers = Array.from({ length: count }, (_, index) => index);
    const group = JSON.stringify(numbers.map((it) => `f${it}`));
    const features = `[features]\n${numbers.map((it) => `f${it} = []\nalias${it} = ["f${it}"]`).join('\n')}\n`;
    const list = (prefix: string) => numbers.map((it) => `feature = "${prefix}${it}"`).join();
    const judged = (rest: string, predicates: string[]) => {
      const workspace = load(library('', `wide${count}`, features + rest));
      return verdictOn(workspace, workspace.members[0].targets[0], predicates);
    };
    expect(judged('', [`any(${list('alias')})`]).kind).toBe('proved');
    expect(judged('', [`all(${list('f')})`]).reproduce.split(',')).toHaveLength(count);
    expect(judged(`${SETTINGS}exclusive-features = [${group}]`, ['feature = "f1"', 'feature = "alias30"']).kind).toBe(
      'none',
    );
  });
});

describe('platforms', () => {
  test('a fault on some checked platforms names them and the setting', () => {
    expect(verdict(['windows', 'target_arch = "aarch64"'])).toMatchObject({
      reproduce: 'cargo check -p app --target aarch64-pc-windows-msvc',
      notes: [expect.stringMatching(/fails on `aarch64-pc-windows-msvc`\. The `targets` setting/)],
    });
  });

  test('a fault elsewhere is an error only if it is inescapable', () => {
    expect(verdict(['unix', 'target_os = "freebsd"']).reproduce).toBe(
      'cargo check -p app --target x86_64-unknown-freebsd',
    );
    const undecided = { kind: 'undecided', reason: expect.stringContaining('`targets`') };
    expect(verdict(['unix', 'target_arch = "wasm32"'])).toEqual(undecided);
    expect(verdict([A, 'target_os = "freebsd"'])).toEqual(undecided);
  });

  test('`targets` replaces the list', () => {
    const rest = `${SETTINGS}targets = ["wasm32-unknown-emscripten"]`;
    expect(verdict(['unix', 'target_arch = "wasm32"'], { rest }).reproduce).toMatch(
      /--target wasm32-unknown-emscripten$/,
    );
    expect(verdict(['unix', 'target_os = "freebsd"'], { rest }).kind).toBe('none');
    expect(verdict(['windows', 'true'], { rest }).kind).toBe('none');
  });
});

describe("cfgs outside Cargo's control", () => {
  test.each([
    ['both impls need it', ['loom', 'loom'], {}, 'proved'],
    ['`check-cfg` names it', ['loom', 'true'], { rest: declaring('loom') }, 'proved'],
    ['the build script names it', ['has_x', 'true'], { files: script('has_x') }, 'proved'],
    ['nothing sets it, and the fault needs it unset', ['not(loom)', A], {}, 'proved'],
    ['no build does without it', ['loom', A], { stoppedBy: 'not(loom)' }, 'proved'],
    ['nothing names it', ['loom', 'true'], {}, 'undecided'],
    ['a lone impl needs it and nothing names it', ['loom'], {}, 'undecided'],
    ['it is FALSE', ['FALSE', 'FALSE'], {}, 'undecided'],
    ['the fault can be escaped', ['loom', A], { rest: declaring('loom') }, 'undecided'],
    [
      'the build script may set just one of two',
      ['ssl_old', 'ssl_new'],
      { files: script('ssl_old', 'ssl_new') },
      'undecided',
    ],
    [
      'the build script may always set one of two',
      ['not(ssl_old)', 'not(ssl_new)'],
      { files: script('ssl_old', 'ssl_new') },
      'undecided',
    ],
    [
      'the configuration sets it',
      ['not(loom)', A],
      { files: { '.cargo/config.toml': 'build.rustflags = ["--cfg", "loom"]' } },
      'none',
    ],
    [
      'the configuration sets it with no space',
      ['not(loom)', A],
      { files: { '.cargo/config.toml': 'build.rustflags = "--cfg=loom"' } },
      'none',
    ],
    ['only nightly has it', ['version("1.80")', 'version("1.80")'], {}, 'undecided'],
  ])('where %s', (_, predicates, options, kind) => {
    expect(verdict(predicates, options).kind).toBe(kind);
  });

  test('the command sets the cfg, and the reason names it', () => {
    expect(verdict(['loom', 'loom']).reproduce).toBe(`cargo check -p app --config 'build.rustflags=["--cfg","loom"]'`);
    expect(verdict(['loom', 'true']).reason).toBe('it depends on `cfg(loom)`, which Cargo does not control');
  });
});

describe('base and head', () => {
  function tree(features: string) {
    const workspace = load(library('', 'app', `[features]\n${features}`));
    const target = targetOf(workspace, 'app');
    const builds = buildsOf(workspace, target);
    return { builds, when: (text: string) => and(builds.of(conditionOf(target, text)), builds.supported) };
  }
  const base = tree('a = []\nb = []');
  const both = `all(${A}, ${B})`;

  test('one `--features` list is one build, however the manifest is ordered', () => {
    expect(tree('b = []\nz = []\na = []').when(both)).toBe(base.when(both));
  });

  test('a new implication makes an old fault reach new builds', () => {
    expect(without(tree('a = ["b"]\nb = []').when(both), base.when(both))).not.toBe(NEVER);
  });

  test('only a fault that other feature sets avoid marks features as alternatives', () => {
    expect(alternativesIn([base.when(both)], base.builds)).toBe(base.when(both));
    expect(alternativesIn([base.when('windows'), base.when('true')], base.builds)).toBe(NEVER);
  });

  test.each([
    ['a new feature that clashes with them', 'c = []', `all(${A}, any(${B}, ${C}))`, true],
    ['a new feature that fails alone', 'c = []', `any(${both}, ${C})`, false],
    ['a wider clash of the old features', 'c = []', A, false],
    ['new defaults that fail', 'default = ["a", "b"]', both, false],
  ])('%s', (_, added, fault, joins) => {
    const head = tree(`a = []\nb = []\n${added}`);
    expect(joinsAlternatives(head.when(fault), base.when(both), head.builds, base.builds)).toBe(joins);
  });
});
