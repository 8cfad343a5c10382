// Groups of items that compile only because of what unseen code does to one of them: it drops or rewrites an impl, a
// member, a field or a macro, or it adds one. In each group's twin the unseen code does not help, and rustc objects.
import type { Draft } from './draft.js';
import type { Item } from './model.js';

interface Kit {
  readonly draft: Draft;
  readonly isFault: boolean;
  /** `input` under a macro that turns it into `output`, or in the twin leaves it alone. */
  readonly rewritten: (input: string | Item, ...output: string[]) => Item;
  /** Unseen code that declares `needed`, or in the twin `useless`. */
  readonly supplied: (needed: string, useless: string) => Item;
  /** `sound`, or in the twin `faulty`. */
  readonly either: (sound: string, faulty: string) => string;
}

/** Each stands in a module of its own, which has `trait P`. */
type Probe = (kit: Kit) => (string | Item)[];

const K = 'pub struct K;';
const IMPL = 'impl P for K {}';
const foreign = (type: string): string =>
  `impl ::std::fmt::Write for ${type} { fn write_str(&mut self, _: &str) -> ::std::fmt::Result { loop {} } }`;
const method = (name: string): string => `pub trait ${name} { fn go(&self) {} }`;
const CALL = 'pub fn call(k: K) { k.go() }';
const PROJECTION = 'pub trait Q { type Out; }';
const EQUALITY = 'impl ::std::cmp::PartialEq for K { fn eq(&self, _: &K) -> bool { true } }';

const IMPLS: readonly Probe[] = [
  ({ rewritten }) => [K, IMPL, rewritten(IMPL)],
  ({ rewritten }) => [K, IMPL, rewritten('impl<T> P for T {}', 'impl P for i8 {}')],
  ({ draft, rewritten }) => [K, IMPL, rewritten(draft.body(draft.text(IMPL)))],
  ({ draft, rewritten }) => [K, IMPL, rewritten(draft.module('inner', [draft.text('impl super::P for super::K {}')]))],
  ({ rewritten }) => [K, rewritten(foreign('i8'), foreign('K'))],
  ({ rewritten }) => [K, rewritten('impl<T> P for K {}', IMPL)],
  ({ rewritten }) => [K, rewritten('impl i8 {}', 'impl K {}')],
  ({ rewritten }) => [K, 'pub trait Q {}', 'impl<T: Q> P for T {}', IMPL, rewritten('impl Q for K {}')],
  ({ rewritten }) => [
    '#[derive(Clone, Copy)] pub struct K;',
    rewritten('impl ::std::ops::Drop for K { fn drop(&mut self) {} }'),
  ],
  ({ draft, rewritten }) => [K, draft.block('impl K', draft.text('fn f() {}'), rewritten('fn f() {}', 'fn g() {}'))],
  ({ draft, rewritten }) => [K, 'impl K { fn f() {} }', draft.block('impl K', rewritten('fn f() {}'))],
  ({ draft, rewritten }) => [
    K,
    'pub trait Q { fn f(); }',
    draft.block('impl Q for K', draft.text('fn f() {}'), rewritten('fn f() {}')),
  ],
];

const DEFINITIONS: readonly Probe[] = [
  ({ rewritten }) => [rewritten('#[derive(Clone)] pub struct K;', K), 'impl<T: ::std::clone::Clone> P for T {}', IMPL],
  ({ rewritten }) => [rewritten('#[derive(::std::cmp::PartialEq)] pub struct K;', K), EQUALITY],
  ({ rewritten }) => [rewritten('pub struct K(i8);', 'pub struct K([i8]);'), 'impl<T> P for T {}', IMPL],
  ({ rewritten }) => [
    rewritten('pub struct L(i8);', 'pub struct L([i8]);'),
    'pub struct K(L);',
    'impl<T> P for T {}',
    IMPL,
  ],
  ({ either }) => [`pub struct K({{${either('[i8]', 'i8')}}});`, 'impl<T> P for T {}', IMPL],
  ({ rewritten }) => [rewritten('pub struct K<T = i8>(T);', 'pub struct K<T = i16>(T);'), IMPL, 'impl P for K<i8> {}'],
  ({ rewritten }) => [
    K,
    rewritten('pub trait Q<T = i8> {}', 'pub trait Q<T = i16> {}'),
    'impl Q for K {}',
    'impl Q<i8> for K {}',
  ],
  ({ rewritten }) => [rewritten('pub trait Q: P {}', 'pub trait Q {}'), 'impl P for dyn Q {}'],
  ({ rewritten }) => [
    rewritten('const N: usize = 1;', 'const N: usize = 2;'),
    'impl P for [i8; N + 1] {}',
    'impl P for [i8; 2] {}',
  ],
  ({ either }) => [
    `use ${either('@macros::Emit', '::std::cmp::PartialEq')} as PartialEq;`,
    '#[derive(PartialEq)] pub struct K;',
    EQUALITY,
  ],
  ({ either }) => [
    `use ${either('::dep::Emit', '::dep::StdPartialEq')} as PartialEq;`,
    '#[derive(PartialEq)] pub struct K;',
    EQUALITY,
  ],
];

const PROJECTIONS: readonly Probe[] = [
  ({ supplied }) => [
    K,
    PROJECTION,
    supplied('impl Q for K { type Out = K; }', 'impl Q for K { type Out = i8; }'),
    foreign('<K as Q>::Out'),
  ],
  ({ supplied }) => [
    K,
    PROJECTION,
    supplied('impl Q for K { type Out = i16; }', 'impl Q for K { type Out = i8; }'),
    'impl<T: Q<Out = i8>> P for T {}',
    IMPL,
  ],
  ({ supplied }) => [
    K,
    supplied('impl ::dep::Project for K { type Out = K; }', 'impl ::dep::Project for K { type Out = i8; }'),
    foreign('::dep::Projected<K>'),
  ],
  ({ draft, rewritten }) => [
    K,
    PROJECTION,
    draft.block('impl Q for K', rewritten('type Out = i8;', 'type Out = i16;')),
    'impl P for <K as Q>::Out {}',
    'impl P for i8 {}',
  ],
  ({ either }) => [K, foreign(`::dep::${either('Same', 'Listed')}<K>`)],
  ({ either }) => [K, `impl ::dep::${either('Same', 'Listed')}<K> {}`],
  ({ either }) => [K, IMPL, `impl P for ::dep::${either('Listed', 'Same')}<K> {}`],
  ({ either }) => [either(K, '#[derive(Clone)] pub struct K;'), 'impl ::dep::Cloned for K {}'],
  ({ either }) => [either(K, '#[derive(Clone)] pub struct K;'), 'impl<T: ::dep::Cloned> P for T {}', IMPL],
  ({ either }) => [`pub struct K(::dep::${either('Slice', 'Listed')}<i8>);`, 'impl<T> P for T {}', IMPL],
];

const MACROS: readonly Probe[] = [
  // A macro that an expansion defines may not shadow another, so the twins have only one.
  ({ either, rewritten }) => [
    either('macro_rules! pick { () => { i16 }; }', ''),
    rewritten('macro_rules! pick { () => { i8 }; }'),
    'impl P for pick!() {}',
    'impl P for i8 {}',
  ],
  ({ rewritten }) => [
    K,
    IMPL,
    rewritten(`macro_rules! again { () => { ${IMPL} }; }`, 'macro_rules! again { () => {}; }'),
    'again!();',
  ],
  ({ either, rewritten }) => [
    K,
    IMPL,
    either('macro_rules! again { () => {}; }', ''),
    rewritten(`#[macro_use] mod inner { macro_rules! again { () => { ${IMPL} }; } }`),
    'again!();',
  ],
  ({ rewritten }) => [K, IMPL, `macro_rules! again { () => { ${IMPL} }; }`, rewritten('again!();')],
  ({ either }) => [K, IMPL, `::dep::${either('discard', 'keep')}! { ${IMPL} }`],
  ({ either }) => [K, IMPL, `use ::dep::${either('discard', 'keep')} as cfg_if;`, `cfg_if! { ${IMPL} }`],
  ({ either }) => [K, IMPL, `impl P for {{${either('i8', 'K')}}} {}`],
  ({ either }) => [K, `impl<T> P for {{${either('(T,)', 'K')}}} {}`],
  ({ either }) => [K, foreign(`{{${either('K', 'i8')}}}`)],
];

const BOTH = [K, method('Q'), method('R'), 'impl Q for K {}'];

const CALLS: readonly Probe[] = [
  ({ supplied }) => [...BOTH, 'impl R for K {}', supplied('impl K { fn go(&self) {} }', 'impl K {}'), CALL],
  ({ supplied }) => [
    ...BOTH,
    'impl R for K {}',
    supplied('trait S: Sized { fn go(self) {} } impl S for K {}', 'trait S {}'),
    CALL,
  ],
  ({ rewritten }) => [...BOTH, 'impl R for K {}', rewritten(CALL)],
  ({ rewritten }) => [...BOTH, rewritten('impl R for K {}'), CALL],
  ({ rewritten }) => [
    K,
    method('Q'),
    rewritten(method('R'), 'pub trait R {}'),
    'impl Q for K {}',
    'impl R for K {}',
    CALL,
  ],
  ({ draft, rewritten }) => [
    ...BOTH,
    'impl R for K {}',
    draft.module('user', [draft.text('use super::{K, Q};'), rewritten('use super::R;'), draft.text(CALL)]),
  ],
  ({ draft, supplied }) => [
    ...BOTH,
    'impl R for K {}',
    draft.module('user', [draft.text('use super::*;'), supplied('struct R {}', 'struct S {}'), draft.text(CALL)]),
  ],
  ({ draft, isFault }) => [
    ...BOTH,
    'impl R for K {}',
    draft.block('impl K', {
      ...draft.adding(draft.text(`fn ${isFault ? 'stop' : 'go'}(&self) {}`)),
      carrier: 'call',
      items: [],
    }),
    CALL,
  ],
];

const PROBES = [...IMPLS, ...DEFINITIONS, ...PROJECTIONS, ...MACROS, ...CALLS];

export function addItemProbe(draft: Draft, isFault: boolean): void {
  const item = (it: string | Item): Item => (typeof it === 'string' ? draft.text(it) : it);
  const either = (sound: string, faulty: string): string => (isFault ? faulty : sound);
  const items = draft.random.pick(PROBES)({
    draft,
    isFault,
    either,
    rewritten: (input, ...output) => draft.rewriting(item(input), isFault ? 'kept' : output.map(item)),
    supplied: (needed, useless) => draft.adding(item(either(needed, useless))),
  });
  draft.add(draft.crate.id, draft.module(`probe${draft.id()}`, ['pub trait P {}', ...items].map(item)));
}

/** What the probes and the carriers need of the crate `dep`. */
export const LIBRARY_ITEMS: readonly string[] = [
  'pub use @macros::{emit, rewrite, Emit};',
  'pub use ::std::cmp::PartialEq as StdPartialEq;',
  'pub type Same<T> = T;',
  'pub type Listed<T> = ::std::vec::Vec<T>;',
  'pub type Slice<T> = [T];',
  'pub trait Project { type Out; }',
  'pub type Projected<T> = <T as Project>::Out;',
  'pub trait Cloned {} impl<T: ::std::clone::Clone> Cloned for T {}',
  '#[macro_export] macro_rules! keep { ($($t:tt)*) => { $($t)* }; }',
  '#[macro_export] macro_rules! discard { ($($t:tt)*) => {}; }',
  '#[macro_export] macro_rules! generate { ($order:tt) => { $crate::emit! { $order } }; }',
];
