//! Procedural macros that do what the first string literal of their input says.
//!
//! The literal is a mode and then Rust text, or `#` and the same in hexadecimal. The mode `=` puts the text in place
//! of the input, `+` puts it after the input, and `>` puts it inside the input's last braces.
extern crate proc_macro;
use proc_macro::{Group, TokenStream, TokenTree};

fn literal(tokens: TokenStream) -> Option<String> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Literal(text) => Some(text.to_string().trim_matches('"').to_owned()),
        TokenTree::Group(group) => literal(group.stream()),
        _ => None,
    })
}

fn obey(order: TokenStream, input: TokenStream) -> TokenStream {
    let mut order = literal(order).unwrap_or("=".to_owned());
    if let Some(hex) = order.strip_prefix('#') {
        let byte = |at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap() as char;
        order = (0..hex.len()).step_by(2).map(byte).collect();
    }
    let text: TokenStream = order[1..].parse().unwrap();
    let mut tokens: Vec<TokenTree> = input.into_iter().collect();
    match &order[..1] {
        "=" => return text,
        "+" => tokens.extend(text),
        _ => {
            let Some(TokenTree::Group(body)) = tokens.pop() else { panic!("no braces") };
            tokens.push(Group::new(body.delimiter(), body.stream().into_iter().chain(text).collect()).into());
        }
    }
    tokens.into_iter().collect()
}

#[proc_macro]
pub fn emit(input: TokenStream) -> TokenStream { obey(input.clone(), input.into_iter().skip(1).collect()) }
#[proc_macro_attribute]
pub fn rewrite(order: TokenStream, item: TokenStream) -> TokenStream { obey(order, item) }
#[proc_macro_derive(Emit)]
pub fn derive(item: TokenStream) -> TokenStream { obey(item, TokenStream::new()) }

// The same under names that mean something else in std or in well-known crates.
#[proc_macro_attribute]
pub fn instrument(order: TokenStream, item: TokenStream) -> TokenStream { obey(order, item) }
#[proc_macro_derive(Serialize)]
pub fn serialize(item: TokenStream) -> TokenStream { obey(item, TokenStream::new()) }
#[proc_macro_derive(PartialEq)]
pub fn partial_eq(item: TokenStream) -> TokenStream { obey(item, TokenStream::new()) }
