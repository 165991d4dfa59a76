//! Keeps names in other scripts clear of rustc's lints about look-alikes, which only a crate's root can turn off.

use std::ops::RangeInclusive;

/// Greek and Cyrillic letters, and at the same places the Latin ones that they look like.
const LOOK_ALIKES: &str = "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧαγινορσυАВЕКМНОРСТУХІЈЅагеорсухіјѕ";
const LATIN: &str = "ABEZHIKMNOPTYXayivopouABEKMHOPCTYXIJSareopcyxijs";

/// Blocks of Unicode, each with letters of its script that look like no other script's.
const WITNESSES: [(RangeInclusive<char>, &str); 10] = [
    ('\u{370}'..='\u{3ff}', "ξψω"),
    ('\u{400}'..='\u{4ff}', "джц"),
    ('\u{530}'..='\u{58f}', "ջճթ"),
    ('\u{590}'..='\u{5ff}', "שלם"),
    ('\u{600}'..='\u{6ff}', "شجر"),
    ('\u{900}'..='\u{97f}', "कमल"),
    ('\u{e00}'..='\u{e7f}', "กงจ"),
    ('\u{10a0}'..='\u{10ff}', "აბგ"),
    ('\u{3040}'..='\u{30ff}', "あネ"),
    ('\u{3400}'..='\u{9fff}', "語"),
];

/// The name in Latin letters, if it looks as if it were.
pub fn as_latin(name: &str) -> Option<String> {
    let latin = |letter| LOOK_ALIKES.chars().zip(LATIN.chars()).find(|pair| pair.0 == letter).map(|pair| pair.1);
    name.chars().map(|letter| if letter.is_ascii() { Some(letter) } else { latin(letter) }).collect()
}

/// An item for each script in `code`. rustc warns of a script that a crate uses only for look-alikes.
pub fn script_witnesses(code: &str) -> String {
    let lines = code.lines().filter(|line| !line.is_ascii() && !line.trim_start().starts_with("///"));
    let letters: Vec<char> = lines.flat_map(str::chars).collect();
    let used = WITNESSES.iter().filter(|(block, _)| letters.iter().any(|letter| block.contains(letter)));
    used.map(|(_, word)| format!("\n/// Shows rustc that this script is meant.\nconst _{word}: () = ();\n")).collect()
}
