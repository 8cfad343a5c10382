use crate::Render;
use std::fmt::Display;

impl<T: Display> Render for T {
    fn render(&self) -> Vec<u8> {
        format!("<p>{self}</p>").into_bytes()
    }
}
