import type { Files } from '../support/scratch.js';

/** A generated crate. Its findings are checked on every run, so that skipped work cannot pass for speed. */
export interface Workload {
  readonly files: Files;
  /** The rules of its findings. */
  readonly findings: readonly string[];
}

const CONFLICT = ['conflicting-impls'];

function repeated(count: number, line: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
}

function crate(library: string, features = 0): Files {
  const table = repeated(features, (index) => `f${index} = []`);
  return {
    'Cargo.toml': `[package]\nname = "bench"\nversion = "0.1.0"\nedition = "2021"\n[features]\n${table}`,
    'src/lib.rs': library,
  };
}

export function manyFiles(count: number): Workload {
  const module = (index: number): [string, string] => [
    `src/m${index}.rs`,
    `use crate::{Shape, m${Math.max(index - 1, 0)} as earlier};
#[derive(Clone, Debug)]
pub struct Item<T>(pub T);
impl<T: Clone> Shape for Item<T> {}
impl<T> From<earlier::Item<T>> for Item<Vec<T>> { fn from(item: earlier::Item<T>) -> Self { Item(vec![item.0]) } }
impl<T> Item<T> { pub fn get(&self) -> &T { &self.0 } }
`,
  ];
  const modules = Array.from({ length: count }, (_, index) => module(index + 1));
  const library = `pub trait Shape {}
pub mod m0 { pub struct Item<T>(pub T); }
${repeated(count, (index) => `pub mod m${index + 1};`)}impl Shape for m${count}::Item<u8> {}
`;
  return { files: { ...crate(library), ...Object.fromEntries(modules) }, findings: CONFLICT };
}

/** Half of the impls share their outermost type, and one is a blanket impl that each other must be compared with. */
export function manyImpls(count: number): Workload {
  const type = (index: number): string => (index % 2 === 0 ? `S${index}` : `Wrap<S${index}>`);
  const library = `pub trait Shape {}
pub trait Marked {}
pub struct Wrap<T>(T);
impl<T: Marked> Shape for T {}
${repeated(count, (index) => `pub struct S${index};\nimpl Shape for ${type(index)} {}`)}impl Marked for S0 {}
`;
  return { files: crate(library), findings: CONFLICT };
}

/** `groups` sets of items, each behind a feature of its own if there are `features`. */
export function manyFeatures(groups: number, hasFeatures: boolean): Workload {
  const on = (index: number): string => (hasFeatures ? `#[cfg(feature = "f${index}")] ` : '');
  const group = (index: number): string => `pub struct S${index};
${on(index)}impl Marked for S${index} {}
${on(index)}impl Shape for Wrap<S${index}> {}
${on(index)}impl Wrap<S${index}> { pub fn get(&self) {} }
${on(index)}pub mod m${index} { pub struct T${index}; impl crate::Shape for T${index} {} }
${on(index)}pub use m${index}::*;`;
  const library = `pub trait Shape {}
pub trait Marked {}
pub struct Wrap<T>(T);
impl<T: Marked> Shape for T {}
${repeated(groups, group)}${on(groups - 1)}impl Shape for S0 {}
`;
  return { files: crate(library, hasFeatures ? groups : 0), findings: CONFLICT };
}

/** Functions under twenty features, each called under its own gate. Only the last call lacks it. */
export function manyGatedUses(count: number): Workload {
  const pair = (index: number): string => {
    const gate = `#[cfg(feature = "f${index % 20}")]`;
    return `${gate} pub fn gated${index}() {}\npub fn user${index}() { ${index < count - 1 ? gate : ''} gated${index}(); }`;
  };
  return { files: crate(repeated(count, pair), 20), findings: ['gated-name'] };
}

export function manyMacroCalls(count: number): Workload {
  const library = `pub trait Shape {}
macro_rules! shape { ($($name:ident),*) => { $(pub struct $name; impl Shape for $name {})* }; }
${repeated(count, (index) => `shape!(A${index}, B${index});`)}impl Shape for A0 {}
`;
  return { files: crate(library), findings: CONFLICT };
}

/** One type with `count` traits, of which the first and the last have a method of one name. */
export function manyMethods(count: number): Workload {
  const trait = (index: number): string =>
    `pub trait T${index} { fn m${index % (count - 1)}(&self); }\nimpl T${index} for S { fn m${index % (count - 1)}(&self) {} }`;
  return { files: crate(`pub struct S;\n${repeated(count, trait)}`), findings: ['method-clash'] };
}

export const USES_STD: Workload = {
  files: crate(`use std::fmt::{self, Display};
pub trait Render {}
pub struct Page;
impl Display for Page { fn fmt(&self, _: &mut fmt::Formatter) -> fmt::Result { Ok(()) } }
impl From<Vec<u8>> for Page { fn from(_: Vec<u8>) -> Page { Page } }
impl<T: Display> Render for T {}
impl Render for Page {}
`),
  findings: CONFLICT,
};

/** A conflict that is decided without loading std's data. */
export const OWN_NAMES_ONLY: Workload = {
  files: crate('pub trait Render {}\npub struct Page;\nimpl Render for Page {}\nimpl Render for Page {}\n'),
  findings: CONFLICT,
};
