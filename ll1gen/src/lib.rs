//! A build-time LL(1) parser generator.

mod diagnostic;
mod output_file;
mod source;

mod grammar;
mod syntax;

mod analysis;
mod lexer;

#[cfg(feature = "cli")]
mod tools;

mod tables;

mod codegen;

#[cfg(feature = "cli")]
mod interpreter;
mod pipeline;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
