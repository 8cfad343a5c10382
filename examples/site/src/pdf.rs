use crate::{Page, Render};

impl Render for Page {
    fn render(&self) -> Vec<u8> {
        format!("%PDF-1.7\n% {}", self.title).into_bytes()
    }
}
