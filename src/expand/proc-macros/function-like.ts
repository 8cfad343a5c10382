import type { MacroPackage } from './model.js';

function calls(...names: string[]): MacroPackage['macros'] {
  return Object.fromEntries(names.map((name) => [name, { kind: 'function-like' }]));
}

const LEVELS = ['error', 'warn', 'info', 'debug', 'trace'];

export const FUNCTION_LIKE_PACKAGES: readonly MacroPackage[] = [
  { name: 'bitflags', releases: ['1', '2'], macros: calls('bitflags') },
  { name: 'cfg-if', releases: ['0.1', '1'], macros: calls('cfg_if') },
  { name: 'lazy_static', releases: ['1'], macros: calls('lazy_static') },
  { name: 'log', releases: ['0.4'], macros: calls(...LEVELS, 'log') },
  { name: 'pin-project-lite', releases: ['0.2'], macros: calls('pin_project') },
  {
    name: 'static_assertions',
    releases: ['1'],
    macros: calls(
      'assert_eq_align',
      'assert_eq_size',
      'assert_impl_all',
      'assert_not_impl_any',
      'assert_obj_safe',
      'const_assert',
      'const_assert_eq',
      'const_assert_ne',
    ),
  },
  {
    name: 'tracing',
    releases: ['0.1'],
    macros: calls(...LEVELS, ...LEVELS.map((level) => `${level}_span`), 'event', 'span'),
    alsoItems: ['event', 'span'],
  },
];
