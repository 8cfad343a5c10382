/** An item on which a macro is tried. The type is always called `S`. */
export interface Sample {
  /** For a derive, the item without it. Otherwise the whole use, with `MACRO` for the macro's path. */
  readonly code: string;
  /** The type of the field, variant or `repr` that `$Field` stands for. */
  readonly field?: string;
  /** For a generic `S<T>`: an argument that has the derived trait. */
  readonly argument?: string;
  /** No field holds a `T`. */
  readonly isPhantom?: boolean;
  /** Two fields have one type, so the derive's impls conflict with each other. */
  readonly repeats?: boolean;
}

/** What a package needs in its manifest to be tried, and the module with its macros if that is not the root. */
export const SETUP: Readonly<Record<string, { features?: string[]; dependencies?: string; module?: string }>> = {
  bytemuck: { features: ['derive'] },
  clap: { features: ['derive'] },
  'derive_more@1': { features: ['full'] },
  'derive_more@2': { features: ['full'] },
  pyo3: { features: ['macros'] },
  serde: { features: ['derive'] },
  serde_with: { dependencies: 'serde = { version = "1", features = ["derive"] }' },
  strum: { features: ['derive'] },
  tokio: { features: ['macros', 'rt'] },
  'tokio-macros': { dependencies: 'tokio = { version = "1", features = ["rt"] }' },
  'wasm-bindgen': { module: 'prelude' },
};

const UNIT_ENUM = { code: '#[derive(Clone, Copy)] #[repr(u8)] pub enum S { A, B }', field: 'u8' };
const PLAIN_DATA = { code: '#[derive(Clone, Copy)] #[repr(C)] pub struct S(u8);' };
const newtype = (field: string): Sample => ({ code: `pub struct S(${field});`, field });
const WRAPPER = { code: 'pub struct S<T>(Vec<T>);', field: 'Vec<T>', argument: 'u8' };
const beside = (impls: string, sample: Sample): Sample => ({ ...sample, code: `${sample.code} ${impls}` });
const DISPLAY =
  'impl std::fmt::Display for S { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }';
const DEREF = 'impl std::ops::Deref for S { type Target = i32; fn deref(&self) -> &i32 { &self.0 } }';
const ADD = 'impl std::ops::Add for S { type Output = S; fn add(self, _: S) -> S { self } }';
const ZEROABLE = 'unsafe impl bytemuck::Zeroable for S {}';
const inBody = (call: string): Sample[] => [{ code: `pub fn f() { let _ = ${call}; }` }];

// Attributes are tried on items that hold an impl of `Kept` for `S`, and name the members that must survive.
const KEPT_STRUCT =
  '#[derive(Clone)] pub struct S { member: u8 } impl Kept for S {} fn f(s: &S) -> u8 { s.clone().member }';
const keptFunction = (attribute: string, signature: string, use = 'fn g() { let _ = f; }'): Sample[] => [
  { code: `pub struct S; #[${attribute}] ${signature} { impl Kept for S {} } ${use}` },
];

/** By `package::macro`, then by package. */
const SAMPLES: Readonly<Record<string, readonly Sample[]>> = {
  serde: [
    { code: '#[serde(rename_all = "lowercase")] pub enum S { A, B(u8) }' },
    { code: '#[serde(transparent)] pub struct S(u8);' },
    { code: '#[serde(bound = "")] pub struct S { #[serde(default)] a: u8, #[serde(skip)] b: u8 }' },
    WRAPPER,
    { code: '#[serde(untagged)] pub enum S<T> { A { #[serde(flatten)] a: Option<T> }, B([T; 1]) }', argument: 'u8' },
    { code: 'pub struct S<T>(u8, Vec<std::marker::PhantomData<T>>);', argument: 'u8', isPhantom: true },
  ],
  thiserror: [
    { code: '#[derive(Debug)] pub enum S { #[error("a")] A(#[from] std::io::Error) }', field: 'std::io::Error' },
    { code: '#[derive(Debug)] #[error("a")] pub struct S(#[from] Option<std::io::Error>);', field: 'std::io::Error' },
    {
      code: '#[derive(Debug)] #[error("a")] pub struct S<T>(#[from] Box<T>);',
      field: 'Box<T>',
      argument: 'std::io::Error',
    },
    { code: `#[derive(Debug)] pub struct S; ${DISPLAY}` },
  ],
  derive_more: [newtype('i32')],
  'derive_more::DerefMut': [beside(DEREF, newtype('i32'))],
  'derive_more::Error': [{ code: `#[derive(Debug)] pub struct S; ${DISPLAY}` }],
  'derive_more::From': [
    newtype('i32'),
    newtype('(u8, u8)'),
    WRAPPER,
    { code: 'pub enum S { A(u8), B { b: u16 } }', field: 'u16' },
    { code: 'pub enum S { A(u8), B(u8) }', repeats: true },
    { code: 'pub enum S<T> { A(Vec<T>), B, C(u8, u8) }', field: 'Vec<T>', argument: 'u8' },
  ],
  'derive_more::Into': [newtype('i32'), newtype('(u8, u8)'), WRAPPER],
  'derive_more::IsVariant': [UNIT_ENUM],
  'derive_more::LowerExp': [newtype('f32')],
  'derive_more::Pointer': [newtype("&'static u8")],
  'derive_more::Sum': [beside(ADD, newtype('i32'))],
  'derive_more::Unwrap': [UNIT_ENUM],
  'derive_more::UpperExp': [newtype('f32')],
  strum: [
    UNIT_ENUM,
    {
      code: '#[derive(Clone, Copy)] #[strum(serialize_all = "snake_case")] pub enum S { #[strum(serialize = "x")] A }',
    },
  ],
  clap: [UNIT_ENUM],
  'clap::Args': [{ code: 'pub struct S { name: String }' }],
  'clap::Parser': [{ code: 'pub struct S { name: String }' }, UNIT_ENUM],
  num_enum: [UNIT_ENUM],
  'num_enum::FromPrimitive': [{ code: '#[repr(u8)] pub enum S { A, #[num_enum(default)] B }', field: 'u8' }],
  bytemuck: [PLAIN_DATA],
  'bytemuck::ByteEq': [beside('unsafe impl bytemuck::NoUninit for S {}', PLAIN_DATA)],
  'bytemuck::ByteHash': [beside('unsafe impl bytemuck::NoUninit for S {}', PLAIN_DATA)],
  'bytemuck::Contiguous': [UNIT_ENUM],
  'bytemuck::Pod': [beside(ZEROABLE, PLAIN_DATA)],

  'async-recursion': keptFunction('MACRO', 'async fn f()'),
  'async-trait': [
    { code: 'pub struct S; #[MACRO] impl Kept for S {}' },
    {
      code: 'pub struct S; impl Kept for S {} #[MACRO] trait T { async fn m(&self); } #[MACRO] impl T for S { async fn m(&self) {} } fn f() { let _ = S.m(); }',
    },
  ],
  enum_dispatch: [
    {
      code: '#[MACRO] trait T { fn m(&self) {} } #[derive(Clone)] struct A; impl T for A {} #[MACRO(T)] #[derive(Clone)] enum S { A } impl Kept for S {} fn f(s: &S) { S::clone(s).m() }',
    },
  ],
  'pin-project': [{ code: `#[MACRO] ${KEPT_STRUCT}` }],
  pyo3: [{ code: `#[MACRO] ${KEPT_STRUCT}` }],
  serde_with: [{ code: `#[MACRO] ${KEPT_STRUCT}` }],
  'test-case': keptFunction('MACRO(1)', 'fn f(_n: u8)'),
  'tokio::main': keptFunction('MACRO(flavor = "current_thread")', 'async fn f()'),
  'tokio::test': keptFunction('MACRO', 'async fn f()'),
  'tokio-macros::main': keptFunction('MACRO(flavor = "current_thread")', 'async fn f()'),
  'tokio-macros::test': keptFunction('MACRO', 'async fn f()'),
  'tracing::instrument': [...keptFunction('MACRO', 'fn f()'), ...keptFunction('MACRO(skip(n))', 'async fn f(n: u8)')],
  'wasm-bindgen': [{ code: `#[MACRO] ${KEPT_STRUCT} #[MACRO] impl S { pub fn m(&self) {} } fn g(s: S) { s.m() }` }],

  bitflags: [{ code: 'use MACRO; bitflags! { pub struct S: u8 { const A = 1; } }' }],
  'cfg-if': [{ code: 'MACRO! { if #[cfg(unix)] { pub struct S; } else { pub enum S {} } }' }],
  lazy_static: [{ code: 'MACRO! { static ref S: u8 = 1; }' }],
  log: inBody('MACRO!("text")'),
  'log::log': inBody('MACRO!(log::Level::Info, "text")'),
  'pin-project-lite': [{ code: 'MACRO! { #[project = P] pub struct S { #[pin] member: u8 } }' }],
  static_assertions: [{ code: 'MACRO!(u8, i8);' }],
  'static_assertions::assert_impl_all': [{ code: 'MACRO!(u8: Send);' }],
  'static_assertions::assert_not_impl_any': [{ code: 'MACRO!(String: Copy);' }],
  'static_assertions::assert_obj_safe': [{ code: 'MACRO!(std::fmt::Debug);' }],
  'static_assertions::const_assert': [{ code: 'MACRO!(true);' }],
  'static_assertions::const_assert_eq': [{ code: 'MACRO!(1, 1);' }],
  'static_assertions::const_assert_ne': [{ code: 'MACRO!(1, 2);' }],
  tracing: inBody('MACRO!("text")'),
  'tracing::event': inBody('MACRO!(tracing::Level::INFO, "text")'),
  'tracing::span': inBody('MACRO!(tracing::Level::INFO, "text")'),
};

export function samplesOf(packageName: string, macroName: string): readonly Sample[] {
  const samples = SAMPLES[`${packageName}::${macroName}`] ?? SAMPLES[packageName];
  if (!samples) throw new Error(`${packageName}::${macroName} has no sample in scripts/macros/samples.ts`);
  return samples;
}
