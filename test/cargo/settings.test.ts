import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { SETTING_KEYS } from '../../src/cargo/manifest/settings.js';
import { DEFAULT_TRIPLES } from '../../src/cfg/platforms.js';
import { RULE_NAMES } from '../../src/rules/registry.js';
import { library, load, member } from './support/workspace.js';

const FEATURES = '[features]\nopenssl = []\nrustls = []\n';
const withSettings = (text: string, folder = '') =>
  load(library(folder, 'app', `${FEATURES}[package.metadata.rust-coherence]\n${text}`)).members[0].settings;

test.each([
  ['target = []', 'unknown setting `target`; the nearest valid one is `targets`'],
  ['exclusive_features = []', 'unknown setting `exclusive_features`; the nearest valid one is `exclusive-features`'],
  ['rules.orphan-impls = "off"', 'unknown rule `orphan-impls`; the nearest valid one is `orphan-impl`'],
  ['rules.orphan-impl = "warn"', 'unknown level `warn`; the nearest valid one is `warning`'],
  ['rules.constructor = "off"', 'unknown rule `constructor`'],
  ['rules."a\\n::error::b" = "off"', 'unknown rule `a ::error::b`'],
  ['rules.orphan-impl = { level = "off" }', 'expected the name of a level'],
  ['rules = ["orphan-impl"]', 'expected a table of rules'],
  ['targets = ["x86_64-linux-gnu"]', 'unknown target `x86_64-linux-gnu`; the nearest valid one is `x86_64-'],
  ['targets = ["wasm32-unknown"]', 'unknown target `wasm32-unknown`; the nearest valid one is `wasm32'],
  ['targets = "wasm32-wasip1"', 'expected a list of target triples'],
  ['targets = []', 'an empty list would check nothing'],
  ['exclusive-features = [["openssl", "rustl"]]', 'unknown feature `rustl`; the nearest valid one is `rustls`'],
  ['exclusive-features = "openssl"', 'expected lists of feature names'],
  ['ignore = "src"', 'expected a list of globs'],
  ['ignore = [""]', 'expected a glob'],
])('%s is refused', (text, message) => {
  expect(() => withSettings(text)).toThrow(InputError);
  expect(() => withSettings(text)).toThrow(message);
  expect(() => withSettings(text)).toThrow(/^Cargo\.toml, in .*\[package\.metadata\.rust-coherence\]: [^\n]+$/);
});

test.each(['true', '[]', '"off"'])('settings of %s are refused', (value) => {
  expect(() => load(library('', 'app', `metadata.rust-coherence = ${value}`))).toThrow('expected a table');
});

test('a package overrides its workspace rule by rule, and other keys whole', () => {
  const workspace = load({
    'Cargo.toml': `[workspace]\nmembers = ["a", "b"]\n[workspace.metadata.rust-coherence]
rules = { method-clash = "error", breaking-impl = "off" }\ntargets = ["wasm32-wasip1"]\nexclusive-features = ["openssl", "rustls"]`,
    ...library('a', 'a', FEATURES),
    ...library(
      'b',
      'b',
      '[package.metadata.rust-coherence]\nrules.method-clash = "off"\ntargets = ["aarch64-apple-ios"]',
    ),
  });
  expect(member(workspace, 'a').settings).toMatchObject({
    targets: ['wasm32-wasip1'],
    exclusiveFeatures: [['openssl', 'rustls']],
  });
  const { rules, targets, written } = member(workspace, 'b').settings;
  expect([rules, targets]).toEqual([{ 'method-clash': 'off', 'breaking-impl': 'off' }, ['aarch64-apple-ios']]);
  expect(written).toContainEqual({ file: 'b/Cargo.toml', text: 'rules.method-clash = "off"' });
  expect(written).toContainEqual({ file: 'Cargo.toml', text: 'rules.breaking-impl = "off"' });
});

test.each(['', 'crates/app', 'my (old) café [1]', 'a😀b'])('`ignore` is relative to a manifest in %j', (folder) => {
  const { ignores } = withSettings('ignore = ["src/generated", "**/*.pb.rs", "/tests/ui/"]', folder);
  const paths = ['src/generated/a/b.rs', 'src/.x/api.pb.rs', 'tests/ui/a.rs', 'src/generated.rs', 'src/tests/ui/a.rs'];
  expect(paths.map((path) => ignores(folder ? `${folder}/${path}` : path))).toEqual([true, true, true, false, false]);
  expect(ignores('elsewhere/src/generated/a.rs')).toBe(false);
});

test('an empty `ignore` covers nothing', () => {
  expect(withSettings('ignore = []').ignores('src/lib.rs')).toBe(false);
});

test('the manual has every setting, rule and default platform, and its examples are valid', () => {
  const manual = readFileSync(new URL('../../docs/settings.md', import.meta.url), 'utf8');
  for (const name of [...SETTING_KEYS, ...RULE_NAMES, ...DEFAULT_TRIPLES]) expect(manual).toContain(`\`${name}\``);
  const examples = [...manual.matchAll(/```toml\n([^]*?)```/g)].map(([, text]) => text);
  expect(examples).not.toEqual([]);
  for (const text of examples)
    expect(load(library('', 'app', FEATURES + text)).members[0].settings.written).not.toEqual([]);
});
