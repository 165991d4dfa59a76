//! Sets of bytes, each a sorted list, as Rust.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

/// Up to this many comparisons, testing eight bytes at once beats a table.
const MAX_WORD_TESTS: usize = 4;

/// An expression that marks the first byte of `word` that is not in `set`, if a few comparisons can tell.
pub fn stops_in_word(set: &[u8]) -> Option<TokenStream> {
    let mut tests = Vec::new();
    if set.is_ascii() {
        let has_letters = (b'a'..=b'z').chain(b'A'..=b'Z').all(|letter| set.contains(&letter));
        let others: Vec<u8> = set.iter().copied().filter(|byte| !has_letters || !byte.is_ascii_alphabetic()).collect();
        tests.extend(has_letters.then(|| quote!(v1::no_letter(word))));
        if let [(first, last)] = ranges(set)[..] {
            let (first, last) = (byte(first), byte(last));
            return Some(quote!(v1::first_outside(word, #first, #last)));
        }
        for (first, last) in ranges(&others) {
            let (first, last) = (byte(first), byte(last));
            tests.push(quote!(v1::outside(word, #first, #last)));
        }
        return (tests.len() <= MAX_WORD_TESTS).then(|| quote!(#(#tests)&*));
    }
    // The set has every byte past ASCII, so it is told by what it lacks.
    let limit = byte(set[0]);
    let mut stops = (set[0]..0x80).filter(|stop| !set.contains(stop)).peekable();
    match stops.next_if(|&stop| set[0].is_power_of_two() && stop < 2 * set[0]).map(byte) {
        Some(stop) => tests.push(quote!(v1::below_or_equal(word, #limit, #stop))),
        None => tests.extend((set[0] > 0).then(|| quote!(v1::below(word, #limit)))),
    }
    for stop in stops.map(byte) {
        tests.push(quote!(v1::equal(word, #stop)));
    }
    (set[0].is_ascii() && tests.len() <= MAX_WORD_TESTS).then(|| quote!(#(#tests)|*))
}

pub fn byte(byte: u8) -> Literal {
    Literal::byte_character(byte)
}

/// Matches `Some` of any of the bytes.
pub fn pattern(bytes: &[u8]) -> TokenStream {
    let ranges = ranges(bytes).into_iter().map(|(first, last)| match (byte(first), byte(last), last - first) {
        (only, _, 0) => quote!(#only),
        (first, last, 1) => quote!(#first | #last),
        (first, last, _) => quote!(#first..=#last),
    });
    quote!(Some(#(#ranges)|*))
}

/// The first and the last of each run of consecutive bytes.
pub fn ranges(bytes: &[u8]) -> Vec<(u8, u8)> {
    bytes.chunk_by(|a, b| a + 1 == *b).map(|run| (run[0], run[run.len() - 1])).collect()
}
