//! Builds with the feature `html`, and with the feature `pdf`, but not with both.

#[cfg(feature = "html")]
mod html;
mod page;
#[cfg(feature = "pdf")]
mod pdf;

pub use page::Page;

pub trait Render {
    fn render(&self) -> Vec<u8>;
}
