import { expect, test } from 'vitest';
import { cliReport, placesOf } from '../support/cli.js';
import { createRepository, manifest, tempFolder, type Files } from '../support/repository.js';

const SOURCE = 'registry+https://registry.invalid/index';
const BLANKET = 'impl<T: std::fmt::Debug> Encode for T {}';

function lockfile(version: string): Files {
  return {
    'Cargo.lock': `version = 4
[[package]]
name = "app"
version = "0.1.0"
dependencies = ["codec"]

[[package]]
name = "codec"
version = "${version}"
source = "${SOURCE}"
`,
  };
}

function app(lib: string): Files {
  return { 'Cargo.toml': manifest('app', '[dependencies]\ncodec = "1"\n'), 'src/lib.rs': lib, ...lockfile('1.0.0') };
}

function codec(folder: string, version: string, lib: string, toml = ''): Files {
  return {
    [`${folder}/Cargo.toml`]: manifest('codec', toml).replace('0.1.0', version),
    [`${folder}/src/lib.rs`]: `pub trait Encode {}\n${lib}`,
  };
}

/** Cargo's home, holding each version's library. */
function downloaded(versions: Record<string, string>, toml = '') {
  const packages = Object.entries(versions).map(([version, lib]) =>
    codec(`registry/src/registry.invalid-00/codec-${version}`, version, lib, toml),
  );
  return { CARGO_HOME: tempFolder(Object.assign({}, ...packages)) };
}

const ENCODES = '#[derive(Debug)]\npub struct Id;\nimpl codec::Encode for Id {}\n';

test.each([
  ['blanket impl', BLANKET, ENCODES, 'E0119 src/lib.rs:3:1'],
  [
    'alias',
    'pub type Word = u32;',
    'pub trait Tag {}\nimpl Tag for u32 {}\nimpl Tag for codec::Word {}',
    'E0119 src/lib.rs:3:1',
  ],
  [
    'macro',
    '#[macro_export] macro_rules! encode { ($t:ty) => { impl $crate::Encode for $t {} } }',
    `${ENCODES}codec::encode!(Id);`,
    'E0119 src/lib.rs:4:1',
  ],
])("a dependency's %s counts once it is downloaded, and is undecided until then", (_, upstream, lib, place) => {
  const root = tempFolder(app(lib));
  const fetched = cliReport(root, [], downloaded({ '1.0.0': upstream }));
  expect([placesOf(fetched), fetched.notices]).toEqual([[place], []]);

  const { findings, undecided, notices } = cliReport(root);
  expect(findings).toEqual([]);
  expect(undecided[0].reason).toContain('the source of `codec` is not available');
  expect(notices).toEqual([expect.stringContaining('`--fetch`')]);
});

test('a repeated impl and a plain orphan need no source', () => {
  const lib = `${ENCODES}impl codec::Encode for Id {}\nimpl codec::Encode for String {}`;
  expect(placesOf(cliReport(tempFolder(app(lib))))).toEqual(['E0119 src/lib.rs:4:1', 'E0117 src/lib.rs:5:1']);
});

test('a vendor folder is read', () => {
  const config = '[source.crates-io]\nreplace-with = "vendored"\n[source.vendored]\ndirectory = "third-party"\n';
  const files = { ...app(ENCODES), '.cargo/config.toml': config, ...codec('third-party/codec', '1.0.0', BLANKET) };
  expect(placesOf(cliReport(tempFolder(files)))).toEqual(['E0119 src/lib.rs:3:1']);
});

test('a lockfile bump that brings a conflict is blamed on the new version', () => {
  const repository = createRepository(app(ENCODES)).write(lockfile('1.1.0'));
  const report = cliReport(repository.root, ['--base', 'HEAD'], downloaded({ '1.0.0': '', '1.1.0': BLANKET }));
  expect(placesOf(report)).toEqual(['E0119 Cargo.lock:9:1']);
  expect(report.findings[0].related).toContainEqual(expect.objectContaining({ file: 'src/lib.rs', line: 3 }));
});

test("an impl behind a dependency's feature counts only if some build turns it on", () => {
  const home = downloaded({ '1.0.0': `#[cfg(feature = "all")] ${BLANKET}` }, '[features]\nall = []\n');
  expect(cliReport(tempFolder(app(ENCODES)), [], home).findings).toEqual([]);

  const toml = manifest('app', '[dependencies]\ncodec = "1"\n[features]\nfull = ["codec/all"]\n');
  const [finding] = cliReport(tempFolder({ ...app(ENCODES), 'Cargo.toml': toml }), [], home).findings;
  expect(finding.reproduce).toContain('--features full');
});

test('`--fetch` is not advised for an option that the lockfile leaves out', () => {
  const toml = '[dependencies]\nextra = { version = "1", optional = true }\n';
  const home = downloaded({ '1.0.0': '#[cfg(feature = "extra")] impl<T> extra::Extra for Box<T> {}' }, toml);
  const { undecided, notices } = cliReport(tempFolder(app(`${ENCODES}unknown!();`)), [], home);
  expect([undecided.length > 0, notices]).toEqual([true, []]);
});
