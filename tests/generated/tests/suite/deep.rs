//! Depth costs heap, never stack.

use std::fmt::Write;

use ll1gen_generated::json;

const DEPTH: usize = 1_000_000;

/// Counts what is written to it.
struct Length(usize);

impl Write for Length {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0 += text.len();
        Ok(())
    }
}

fn on_a_small_stack(work: fn()) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_million_brackets_parse_print_clone_and_drop() {
    on_a_small_stack(|| {
        let text = "[".repeat(DEPTH) + &"]".repeat(DEPTH);
        let tree = json::parse(&text).clone();
        assert_eq!(tree.errors(), []);
        assert_eq!(tree.tokens().len(), 2 * DEPTH);
        let mut printed = Length(0);
        write!(printed, "{tree}").unwrap();
        assert!((3 * DEPTH..200 * DEPTH).contains(&printed.0), "{} bytes", printed.0);
    });
}

#[test]
fn brackets_that_never_close_are_completed() {
    on_a_small_stack(|| {
        let text = "[".repeat(DEPTH / 10);
        let tree = json::parse(&text);
        assert_eq!(tree.errors().len(), 1);
        assert_eq!(tree.tokens().filter(|token| token.name() == "]").count(), DEPTH / 10);
        assert!(json::validate(&text).is_err());
    });
}
