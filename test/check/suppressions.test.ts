import { describe, expect, test } from 'vitest';
import { checkChange, checkProgram } from '../support/check.js';
import { manifest } from '../support/repository.js';

const ALLOW = '// rust-coherence: allow(conflicting-impls) a known fault';
const IMPL = 'impl Tag for u8 {}';
const lib = (...lines: string[]) => ['pub trait Tag {}', ...lines].join('\n');

describe('a suppression comment', () => {
  test.each([
    ['above the finding', lib(IMPL, ALLOW, IMPL), 3],
    ['above its other place', lib(ALLOW, IMPL, IMPL), 2],
    ['above an attribute', lib(IMPL, ALLOW, '#[allow(unused)]', IMPL), 3],
    ['that names several rules', lib(IMPL, ALLOW.replace('(', '(orphan-impl, '), IMPL), 3],
  ])('%s is counted, with its reason', (_, program, line) => {
    const { findings, suppressed } = checkProgram(program);
    expect(findings).toEqual([]);
    expect(suppressed).toEqual([{ rule: 'conflicting-impls', file: 'src/lib.rs', line, reason: 'a known fault' }]);
  });

  test.each([
    ['for another rule', lib(IMPL, ALLOW.replace('conflicting-impls', 'orphan-impl'), IMPL)],
    ['above a blank line', lib(IMPL, ALLOW, '', IMPL)],
    ['inside a string', lib(IMPL, 'const TEXT: &str = "', ALLOW, `"; ${IMPL}`)],
  ])('%s suppresses nothing', (_, program) => {
    const { findings, suppressed } = checkProgram(program);
    expect([findings.length, suppressed]).toEqual([1, []]);
  });

  test('that misspells its rule is refused, with the nearest one', () => {
    expect(() => checkProgram(lib(ALLOW.replace('impls', 'impl'), IMPL))).toThrow(/src\/lib\.rs:2.*conflicting-impls/);
  });

  test('is listed when the change adds it, and not when the change only moves it', () => {
    const added = checkChange(lib(IMPL), lib(IMPL, ALLOW, IMPL));
    expect(added.loosened).toEqual([{ kind: 'suppression', file: 'src/lib.rs', line: 3, text: ALLOW }]);
    expect(checkChange(lib(IMPL, ALLOW, IMPL), lib(ALLOW, IMPL, IMPL)).loosened).toEqual([]);
  });
});

describe('a setting', () => {
  const withSettings = (settings: string) => ({
    'Cargo.toml': manifest('demo', `[package.metadata.rust-coherence]\n${settings}\n`),
    'src/lib.rs': lib(IMPL, IMPL),
  });

  test.each([
    ['', ['error'], 0],
    ['rules = { conflicting-impls = "warning" }', ['warning'], 0],
    ['rules = { conflicting-impls = "off" }', [], 0],
    ['ignore = ["src/*.rs"]', [], 1],
  ])('%j decides what is reported', (settings, severities, suppressed) => {
    const report = checkProgram(withSettings(settings));
    expect(report.findings.map(({ severity }) => severity)).toEqual(severities);
    expect(report.suppressed).toHaveLength(suppressed);
  });

  test('is listed when the change adds it', () => {
    const { loosened } = checkChange(withSettings(''), withSettings('rules = { conflicting-impls = "off" }'));
    expect(loosened).toMatchObject([{ kind: 'setting', file: 'Cargo.toml', line: 6 }]);
  });
});
