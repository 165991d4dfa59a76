//! End-to-end, snapshot and property tests, linked as one program to keep the build short.

#[cfg(unix)]
mod docs;
mod fences;
mod format;
mod lsp;
mod lsp_client;
mod support;
