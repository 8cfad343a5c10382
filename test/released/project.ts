// A project that uses every setting and a suppression, and a change to it that trips each rule of format version 1.
import { manifest } from '../support/repository.js';

const SETTINGS = `[features]
html = []
pdf = []
openssl = []
rustls = []

[package.metadata.rust-coherence]
rules = { shadowed-method = "error", duplicate-item = "warning", pending-conflict = "off" }
targets = ["x86_64-unknown-linux-gnu", "x86_64-pc-windows-msvc"]
exclusive-features = [["openssl", "rustls"]]
ignore = ["src/generated.rs"]
`;

const MODULES = ['conflicts', 'others', 'methods', 'quiet', 'generated'];

export const BASE = {
  'Cargo.toml': manifest('site', SETTINGS),
  'src/lib.rs': `${MODULES.map((name) => `pub mod ${name};\n`).join('')}
pub trait Render { fn render(&self) {} }
pub trait Print { fn render(&self) {} }
pub trait Named { fn name(&self) {} }
pub trait Open {}
pub struct Page;
pub struct Post;
pub struct Note;
impl Named for Note {}
pub fn label(note: &Note) { note.name() }
`,
  ...Object.fromEntries(MODULES.map((name) => [`src/${name}.rs`, ''])),
};

export const CHANGE = {
  'src/conflicts.rs': `use crate::{Page, Post};

#[cfg(feature = "html")]
impl From<u8> for Page { fn from(_: u8) -> Self { Page } }
#[cfg(feature = "pdf")]
impl From<u8> for Page { fn from(_: u8) -> Self { Page } }

#[derive(Debug, Default)]
pub struct Sheet;
impl Default for Sheet { fn default() -> Self { Sheet } }

macro_rules! convert {
    ($($from:ty),*) => { $(impl From<$from> for Post { fn from(_: $from) -> Self { Post } })* };
}
convert!(u16, u16);

#[cfg(windows)]
impl From<u32> for Post { fn from(_: u32) -> Self { Post } }
impl From<u32> for Post { fn from(_: u32) -> Self { Post } }
`,
  'src/others.rs': `use crate::{Open, Page};

impl std::fmt::Display for Vec<Page> { fn fmt(&self, _: &mut std::fmt::Formatter) -> std::fmt::Result { Ok(()) } }
impl String { pub fn shout(&self) {} }
impl<T> Page {}
impl Page { pub fn title(&self) {} }
impl Page { pub fn title(&self) {} }
impl<T: std::fmt::Debug> Open for T {}
`,
  'src/methods.rs': `use crate::{Note, Page, Post, Print, Render};

impl Render for Page {}
impl Print for Page {}
pub fn show(page: &Page) { page.render() }

pub trait Save { fn store(&self) {} }
pub trait Cache { fn store(&self) {} }
impl Save for Post {}
impl Cache for Post {}

impl Note { pub fn name(&self) {} }
`,
  'src/quiet.rs': `pub trait Tls {}
#[cfg(feature = "openssl")]
impl Tls for u8 {}
#[cfg(feature = "rustls")]
impl Tls for u8 {}

#[cfg(target_os = "macos")]
impl Tls for u16 {}
impl Tls for u16 {}

impl Tls for u32 {}
// rust-coherence: allow(conflicting-impls, orphan-impl) kept for the migration
impl Tls for u32 {}
`,
  'src/generated.rs': 'pub trait Wire {}\nimpl Wire for u8 {}\nimpl Wire for u8 {}\n',
};
