import { type Files, manifest } from '../support/repository.js';

export const CLEAN = 'pub trait Render {}\npub struct Page;\nimpl Render for Page {}\n';

/** E0119, on line 4. */
export const CONFLICT = `${CLEAN}impl Render for Page {}\n`;

/** A `method-clash`, which is a warning. */
export const CLASH = `pub struct Page;
pub trait Html { fn render(&self) {} }
pub trait Pdf { fn render(&self) {} }
impl Html for Page {}
impl Pdf for Page {}
`;

/** The package `site`, in `folder`. */
export function site(lib: string | Buffer, { folder = '', toml = '' } = {}): Files {
  return { [`${folder}Cargo.toml`]: manifest('site', `publish = false\n${toml}`), [`${folder}src/lib.rs`]: lib };
}
