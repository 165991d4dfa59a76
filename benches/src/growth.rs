//! What ten times the input costs.

use ll1gen_benches::{Inputs, Result, repeat_json, repeat_lua};

use crate::contenders::{Contender, JSON_TREE, LUA_TREE};
use crate::race::{race, rounds};

pub fn run(inputs: &Inputs) -> Result {
    println!("Time for ten times the input");
    for file in &inputs.json {
        compare(&file.name, JSON_TREE[0], [1, 10].map(|times| repeat_json(&file.text, times)))?;
    }
    if !inputs.lua.is_empty() {
        compare("the Lua files as one", LUA_TREE[0], [1, 10].map(|times| repeat_lua(&inputs.lua, times)))?;
    }
    Ok(())
}

fn compare(name: &str, ll1gen: Contender, texts: [String; 2]) -> Result {
    let times = race(&texts, rounds(15), |text| ll1gen.time(name, text))?;
    let (small, large) = (times[0].median, times[1].median);
    println!("  {name:<24}{small:>10.2?}{large:>10.2?}{:>8.1}x", large.div_duration_f64(small));
    Ok(())
}
