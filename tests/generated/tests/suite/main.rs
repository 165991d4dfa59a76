//! Tests of compiled parsers, linked as one program to keep the build short.

mod deep;
mod differential;
mod own_lexer;
