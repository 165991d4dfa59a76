//! A compiled parser for each grammar in the repository's grammars/ and in this package's.

include!(concat!(env!("OUT_DIR"), "/public_modules.rs"));
include!(concat!(env!("OUT_DIR"), "/for_each_grammar.rs"));

#[cfg(doctest)]
mod manual {
    include!(concat!(env!("OUT_DIR"), "/doctests.rs"));
}
