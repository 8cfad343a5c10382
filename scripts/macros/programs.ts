/** A crate that `verify:macros` compiles with the real packages, and the tests check with the engine. */
export interface MacroProgram {
  readonly name: string;
  /** Lines of `[dependencies]`. Every crate also has the feature `x`. */
  readonly dependencies: string;
  readonly code: string;
  /** The builds in which rustc gives E0119. In the others the crate compiles. */
  readonly conflicts: 'always' | 'with x' | 'without x' | 'never';
  /** The table does not say enough, so the engine must not give a verdict. */
  readonly isUndecided?: true;
}

const SERDE = 'serde = { version = "1", features = ["derive"] }';
const THISERROR = 'thiserror = "2"';
const DERIVE_MORE = 'derive_more = { version = "2", features = ["from", "display"] }';
const NUM_ENUM = 'num_enum = "0.7"';
const STRUM = 'strum = { version = "0.27", features = ["derive"] }';

const from = (source: string, type = 'S'): string =>
  `impl From<${source}> for ${type} { fn from(_: ${source}) -> Self { loop {} } }`;
const display = (type: string): string =>
  `impl std::fmt::Display for ${type} { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }`;
const serialize = (type: string): string =>
  `impl serde::Serialize for ${type} { fn serialize<W: serde::Serializer>(&self, _: W) -> Result<W::Ok, W::Error> { loop {} } }`;
/** Conflicts exactly when `type` has `bound`. */
const ifBound = (type: string, bound: string): string =>
  `trait P {}\nimpl<X: ${bound}> P for X {}\nimpl P for ${type} {}`;

const BARE = 'pub struct Bare;';
/** `Has` is `Clone` and `Lacks` is not. Each one's `A` is the other way round. */
const PROJECTING = `${BARE}
pub trait G { type A; }
#[derive(Clone)] pub struct Has; impl G for Has { type A = Bare; }
pub struct Lacks; impl G for Lacks { type A = u8; }`;

function programs(dependencies: string, ...rows: readonly Omit<MacroProgram, 'dependencies'>[]): MacroProgram[] {
  return rows.map((row) => ({ ...row, dependencies }));
}

export const MACRO_PROGRAMS: readonly MacroProgram[] = [
  ...programs(
    '',
    {
      name: 'a built-in derive bounds a parameter that no field holds',
      code: `${BARE}\n#[derive(Clone)] pub struct S<T>(std::marker::PhantomData<T>);\n${ifBound('S<Bare>', 'Clone')}`,
      conflicts: 'never',
    },
    {
      name: 'a built-in derive applies where its bound holds',
      code: `#[derive(Clone)] pub struct S<T>(T);\n${ifBound('S<u8>', 'Clone')}`,
      conflicts: 'always',
    },
    {
      name: 'a built-in derive bounds `T::A`',
      code: `${PROJECTING}\n#[derive(Clone)] pub struct S<T: G>(Vec<T::A>);\n${ifBound('S<Has>', 'Clone')}`,
      conflicts: 'never',
    },
    {
      name: 'a built-in derive bounds `T` beside `T::A`',
      code: `${PROJECTING}\n#[derive(Clone)] pub struct S<T: G>(T::A);\n${ifBound('S<Lacks>', 'Clone')}`,
      conflicts: 'never',
    },
    {
      name: 'a built-in derive does not bound `<T as G>::A`',
      code: `${PROJECTING}\n#[derive(Clone)] pub struct S<T: G>(*const <T as G>::A);\n${ifBound('S<Has>', 'Clone')}`,
      conflicts: 'always',
    },
    {
      name: 'a projection in a field under `cfg` is bounded only with the field',
      code: `${PROJECTING}\n#[derive(Clone)] pub struct S<T: G>(T, #[cfg(feature = "x")] T::A);\n${ifBound('S<Has>', 'Clone')}`,
      conflicts: 'without x',
      isUndecided: true,
    },
    {
      name: '`Default` on an enum has no bounds',
      code: `${BARE}\n#[derive(Default)] pub enum S<T> { #[default] A, B(T) }\n${ifBound('S<Bare>', 'Default')}`,
      conflicts: 'always',
    },
    {
      name: 'a packed struct also needs `Copy`',
      code: `${PROJECTING}\n#[derive(Clone)] #[cfg_attr(feature = "x", repr(packed))] pub struct S<T>(T);\n${ifBound('S<Has>', 'Clone')}`,
      conflicts: 'without x',
    },
  ),
  ...programs(
    SERDE,
    {
      name: 'serde meets a written impl',
      code: `#[cfg_attr(feature = "x", derive(serde::Serialize))] pub struct S;\n${serialize('S')}`,
      conflicts: 'with x',
    },
    {
      name: 'serde with `remote` writes no impl',
      code: `pub struct R;\n#[derive(serde::Serialize)] #[serde(remote = "R")] pub struct S;\n${serialize('S')}`,
      conflicts: 'never',
    },
    {
      name: 'serde bounds a parameter that a field holds',
      code: `${BARE}\n#[derive(serde::Serialize)] pub struct S<T>(T);\n${serialize('S<Bare>')}`,
      conflicts: 'never',
    },
    {
      name: 'serde does not bound a parameter in `PhantomData`',
      code: `${BARE}\n#[derive(serde::Serialize)] pub struct S<T>(std::marker::PhantomData<T>);\n${serialize('S<Bare>')}`,
      conflicts: 'always',
    },
    {
      name: 'serde bounds a projection in place of its parameter',
      code: `${BARE}\npub trait G { type A; }\n#[derive(serde::Serialize)] pub struct Has; impl G for Has { type A = Bare; }
#[derive(serde::Serialize)] pub struct S<T: G>(T::A);\n${serialize('S<Has>')}`,
      conflicts: 'never',
      isUndecided: true,
    },
    {
      name: 'serde does not bound a skipped field',
      code: `${BARE}\n#[derive(serde::Serialize)] pub struct S<T> { #[serde(skip)] t: T }\n${serialize('S<Bare>')}`,
      conflicts: 'always',
      isUndecided: true,
    },
    {
      name: "a `&'static str` field is not deserialized for every lifetime",
      code: `#[derive(serde::Deserialize)] pub struct S(&'static str);\n${ifBound('S', "for<'de> serde::Deserialize<'de>")}`,
      conflicts: 'never',
      isUndecided: true,
    },
  ),
  ...programs(
    THISERROR,
    {
      name: 'two `#[from]` fields of one type',
      code: `#[derive(Debug, thiserror::Error)] pub enum S {
#[error("a")] A(#[from] std::io::Error),
#[cfg(feature = "x")] #[error("b")] B(#[from] std::io::Error) }`,
      conflicts: 'with x',
    },
    {
      name: '`#[from]` under `cfg_attr`',
      code: `#[derive(Debug, thiserror::Error)] #[error("a")] pub struct S(#[cfg_attr(feature = "x", from)] std::io::Error);
${from('std::io::Error')}`,
      conflicts: 'with x',
    },
    {
      name: '`#[from] Option<E>` converts from `E`',
      code: `#[derive(Debug, thiserror::Error)] #[error("a")] pub struct S(#[from] Option<std::io::Error>);\n${from('std::io::Error')}`,
      conflicts: 'always',
    },
    {
      name: '`#[from] Option<E>` does not convert from the option',
      code: `#[derive(Debug, thiserror::Error)] #[error("a")] pub struct S(#[from] Option<std::io::Error>);
${from('Option<std::io::Error>')}`,
      conflicts: 'never',
    },
    {
      name: 'thiserror writes `Display` only with `#[error]`',
      code: `#[derive(Debug, thiserror::Error)] #[cfg_attr(feature = "x", error("a"))] pub struct S;\n${display('S')}`,
      conflicts: 'with x',
    },
  ),
  ...programs(
    DERIVE_MORE,
    {
      name: 'derive_more converts from a variant with one field',
      code: `#[derive(derive_more::From)] pub enum S { A(u8), #[cfg(feature = "x")] B { b: u16 } }\n${from('u16')}`,
      conflicts: 'with x',
    },
    {
      name: 'derive_more does not convert from one of two fields',
      code: `#[derive(derive_more::From)] pub enum S { A(u8, u16) }\n${from('u8')}`,
      conflicts: 'never',
    },
    {
      name: 'derive_more skips a marked variant',
      code: `#[derive(derive_more::From)] pub enum S { A(u8), #[from(skip)] B(u8) }`,
      conflicts: 'never',
    },
    {
      name: 'importing a derive does not hide the trait of its name',
      code: `use derive_more::From;\n#[derive(From)] pub struct S(u8);\n${from('u8')}`,
      conflicts: 'always',
    },
    {
      name: 'bounds that the table cannot say',
      code: `${BARE}\n#[derive(derive_more::Display)] pub struct S<T>(T);\n${display('S<Bare>')}`,
      conflicts: 'never',
      isUndecided: true,
    },
  ),
  ...programs(
    NUM_ENUM,
    {
      name: 'num_enum converts to the `repr` of each build',
      code: `#[derive(num_enum::IntoPrimitive)] #[cfg_attr(feature = "x", repr(u16))] #[cfg_attr(not(feature = "x"), repr(u8))]
pub enum S { A }\n${from('S', 'u8')}`,
      conflicts: 'without x',
    },
    {
      name: "num_enum's `TryFrom` meets the one that std gives with `From`",
      code: `#[derive(num_enum::TryFromPrimitive)] #[repr(u8)] pub enum S { A }\n${from('u8')}`,
      conflicts: 'always',
    },
  ),
  ...programs(STRUM, {
    name: 'a derive is known under another name',
    code: `use strum::Display as Show;\n#[derive(Show)] pub enum S { A }\n${display('S')}`,
    conflicts: 'always',
  }),
  ...programs('thiserror = { package = "derive_more", version = "2", features = ["from", "error"] }', {
    name: 'a derive is known by its package, not by its path',
    code: `extern crate thiserror as derive_more;\n#[derive(Debug, thiserror::Error)] #[error(ignore)] pub struct S;\n${display('S')}`,
    conflicts: 'never',
  }),
  ...programs('diesel_derives = "=2.3.10"', {
    name: 'a glob brings an item in the builds where an attribute makes it public',
    code: `mod m { #[diesel_derives::__diesel_public_if(feature = "x")] struct String { a: u8 } }
use m::*;\npub trait P {}\nimpl P for String {}\nimpl P for ::std::string::String {}`,
    conflicts: 'without x',
  }),
  ...programs('async-trait = "0.1"', {
    name: 'an attribute that keeps the header',
    code: 'pub trait P {}\n#[async_trait::async_trait] impl P for u8 {}\nimpl P for u8 {}',
    conflicts: 'always',
  }),
];

export function filesOf({ dependencies, code }: MacroProgram): Record<string, string> {
  const heading = '[package]\nname = "probe"\nversion = "0.0.0"\nedition = "2021"\n[workspace]\n[features]\nx = []';
  return { 'Cargo.toml': `${heading}\n[dependencies]\n${dependencies}\n`, 'src/lib.rs': `${code}\n` };
}
