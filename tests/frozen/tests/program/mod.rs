//! Uses `crate::parser` and the runtime as a user of version 0.1.0 may have.

mod actions;
mod entries;
mod errors;
mod tree;
mod views;
