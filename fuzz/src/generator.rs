//! From the text of a grammar to Rust, and on to a few parses.

use ll1gen::fuzzing::Built;
use ll1gen_runtime::{Options, Recovery};

use crate::{EVERYTHING, assert_printable, tree};

/// `bytes` is a grammar in either notation, and then inputs, each after a zero byte.
pub fn check(bytes: &[u8]) {
    let mut parts = bytes.split(|&byte| byte == 0);
    let built = match Built::new(&[("fuzz", parts.next().unwrap_or_default()), EVERYTHING[1]]) {
        Ok(built) => built,
        Err(report) => {
            assert!(report.contains("error["), "refused without an error");
            return assert_printable(&report);
        }
    };
    let code = built.generate();
    assert_printable(&code);
    syn::parse_file(&code).unwrap_or_else(|error| panic!("{error} in:\n{code}"));

    let mut inputs: Vec<String> = parts.take(3).map(|part| String::from_utf8_lossy(part).into()).collect();
    let samples = built.samples(2);
    // Halves of two sentences make a mistake that is close to the language.
    if let [first, second] = &samples[..] {
        inputs.push(first.chars().take(first.len() / 2).chain(second.chars().skip(second.len() / 3)).collect());
    }
    inputs.extend(samples.into_iter().chain([String::new()]));

    let interpreter = built.interpreter();
    for (turn, text) in inputs.iter().enumerate() {
        let verdicts = [Recovery::Repair, Recovery::Panic, Recovery::Stop].map(|recovery| {
            let tree = interpreter.parse_from(turn % built.start_count(), text, &Options::new().recovery(recovery));
            tree::check(&tree, text);
            tree.errors().is_empty()
        });
        assert_eq!(verdicts, [verdicts[0]; 3], "the strategies disagree on whether {text:?} is valid");
    }
}
