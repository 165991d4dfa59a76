//! Tools for the authors of grammars. No build script needs them.

pub mod format;
pub mod lsp;
