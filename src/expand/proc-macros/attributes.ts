import type { KnownAttribute, MacroPackage } from './model.js';

const TRANSPARENT: KnownAttribute = { kind: 'attribute', keepsMemberNames: true, writesMore: false };
const ADDS_ITEMS: KnownAttribute = { kind: 'attribute', keepsMemberNames: true, writesMore: true };

export const ATTRIBUTE_PACKAGES: readonly MacroPackage[] = [
  { name: 'async-recursion', releases: ['1'], macros: { async_recursion: TRANSPARENT } },
  { name: 'async-trait', releases: ['0.1'], macros: { async_trait: TRANSPARENT } },
  { name: 'enum_dispatch', releases: ['0.3'], macros: { enum_dispatch: ADDS_ITEMS } },
  { name: 'pin-project', implementation: 'pin-project-internal', releases: ['1'], macros: { pin_project: ADDS_ITEMS } },
  {
    name: 'pyo3',
    implementation: 'pyo3-macros',
    releases: ['0.25', '0.26', '0.27', '0.28'],
    macros: { pyclass: ADDS_ITEMS },
    alsoItems: ['pyclass'],
  },
  {
    name: 'serde_with',
    implementation: 'serde_with_macros',
    releases: ['3'],
    macros: { serde_as: TRANSPARENT, skip_serializing_none: TRANSPARENT },
  },
  { name: 'test-case', implementation: 'test-case-macros', releases: ['3'], macros: { test_case: ADDS_ITEMS } },
  { name: 'tokio', releases: ['1'], macros: { main: TRANSPARENT, test: TRANSPARENT } },
  { name: 'tokio-macros', releases: ['1', '2'], macros: { main: TRANSPARENT, test: TRANSPARENT } },
  {
    name: 'tracing',
    implementation: 'tracing-attributes',
    releases: ['0.1'],
    macros: { instrument: TRANSPARENT },
    alsoItems: ['instrument'],
  },
  {
    name: 'wasm-bindgen',
    implementation: 'wasm-bindgen-macro',
    releases: ['0.2'],
    macros: { wasm_bindgen: ADDS_ITEMS },
  },
];
