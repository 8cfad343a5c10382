import { expect, test } from 'vitest';
import { openCargoHome } from '../../src/source/cargo/cargo-home.js';
import { tempFolder } from '../support/repository.js';

const COMMIT = '0123456789abcdef0123456789abcdef01234567';
const REGISTRY = 'registry+https://one.example/index';

function manifestOf(name: string, version: string, source: string, path = 'Cargo.toml') {
  const CARGO_HOME = tempFolder({
    'registry/src/one.example-1a2b/shape-1.0.0/Cargo.toml': 'from one',
    'registry/src/two.example-3c4d/shape-1.0.0/Cargo.toml': 'from two',
    'registry/src/mirror.example-5e6f/colour-2.0.0/Cargo.toml': 'from the mirror',
    'git/checkouts/tools-7a8b/0123456/Cargo.toml': 'from git',
    'stray-1.0.0/Cargo.toml': 'outside the registries',
  });
  const content = openCargoHome({ CARGO_HOME }).open({ name, version, source })?.read(path);
  return content?.kind === 'text' ? content.text : content?.kind;
}

test('a package comes from the registry that the lockfile names, or else from a mirror', () => {
  expect(manifestOf('shape', '1.0.0', REGISTRY)).toBe('from one');
  expect(manifestOf('shape', '1.0.0', 'sparse+https://two.example/')).toBe('from two');
  expect(manifestOf('colour', '2.0.0', REGISTRY)).toBe('from the mirror');
  expect(manifestOf('shape', '1.0.1', REGISTRY)).toBeUndefined();
});

test('a git dependency is found by its commit', () => {
  expect(manifestOf('tools', '0.1.0', `git+https://git.example/tools#${COMMIT}`)).toBe('from git');
  expect(manifestOf('tools', '0.1.0', `git+https://git.example/tools#${'f'.repeat(40)}`)).toBeUndefined();
});

test("neither a lockfile's names nor a package's paths lead out of its folder", () => {
  expect(manifestOf('../../../stray', '1.0.0', REGISTRY)).toBeUndefined();
  expect(manifestOf('shape', '1.0.0', REGISTRY, '../../../../stray-1.0.0/Cargo.toml')).toBe('unreadable');
});
