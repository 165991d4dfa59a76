//! Who takes part in each comparison. ll1gen comes first.

use std::hint::black_box;
use std::time::{Duration, Instant};

use ll1gen_benches::{Result, json, lua};

#[derive(Clone, Copy)]
pub struct Contender {
    pub name: &'static str,
    /// How long a parse takes, or `None` if the text is rejected.
    time: fn(&str) -> Option<Duration>,
}

impl Contender {
    pub fn time(&self, name: &str, text: &str) -> Result<Duration> {
        (self.time)(text).ok_or_else(|| format!("{} rejects {name}", self.name).into())
    }

    pub fn accepts(&self, text: &str) -> bool {
        (self.time)(text).is_some()
    }
}

/// Times `parse` alone: its result is dropped after the clock stops.
pub fn timed<'text, T>(text: &'text str, parse: impl FnOnce(&'text str) -> T) -> (Duration, T) {
    let start = Instant::now();
    let result = black_box(parse(black_box(text)));
    (start.elapsed(), result)
}

macro_rules! contender {
    ($name:literal, $parse:expr) => {
        Contender {
            name: $name,
            time: |text| {
                let (time, result) = timed(text, $parse);
                result.map(|_| time)
            },
        }
    };
}

pub const JSON_TREE: [Contender; 3] = [
    contender!("ll1gen", |text| Some(json::parse(text)).filter(|tree| tree.errors().is_empty())),
    contender!("lelwel + logos", peers::lelwel_json::tree),
    contender!("pest", peers::pest_json::tree),
];

pub const JSON_VALIDATE: [Contender; 3] = [
    contender!("ll1gen", |text| json::validate(text).ok()),
    contender!("serde_json IgnoredAny", peers::serde_json_validate),
    contender!("lalrpop + logos", peers::lalrpop_json::validate),
];

pub const JSON_VALUE: [Contender; 3] = [
    contender!("ll1gen", crate::json_value::value),
    contender!("lalrpop + logos", peers::lalrpop_json::value),
    contender!("serde_json Value", peers::serde_json_value),
];

pub const LUA_TREE: [Contender; 4] = [
    contender!("ll1gen", |text| Some(lua::parse(text)).filter(|tree| tree.errors().is_empty())),
    contender!("lelwel + logos", peers::lelwel_lua::tree),
    contender!("tree-sitter-lua", peers::tree_sitter_lua_tree),
    contender!("full_moon", peers::full_moon_tree),
];
