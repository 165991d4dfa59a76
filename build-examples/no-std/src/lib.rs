//! A parser in a library that has `alloc` but no `std`.

#![no_std]

extern crate alloc;

use alloc::vec::Vec;

use ll1gen_runtime::SyntaxError;

mod settings {
    ll1gen_runtime::include_parser!("settings");
}

/// The numbers that the last setting of this name has, or none if there is no such setting.
pub fn numbers(text: &str, name: &str) -> Result<Vec<u32>, SyntaxError> {
    let tree = settings::parse(text);
    if let Some(error) = tree.errors().first() {
        return Err(error.clone());
    }
    let setting = tree.root().settings().filter(|setting| setting.name().text() == name).last();
    let too_large = |span| SyntaxError::new(&tree.line_index(), span, "this number is too large");
    let numbers = setting.into_iter().flat_map(settings::Setting::numbers);
    numbers.map(|number| number.text().parse().map_err(|_| too_large(number.span()))).collect()
}
