//! Steady speed in one process.

use ll1gen_benches::{Input, Inputs, Result};

use crate::contenders::{Contender, JSON_TREE, JSON_VALIDATE, JSON_VALUE, LUA_TREE};
use crate::race::{print_speeds, race, rounds};

pub fn run(inputs: &Inputs) -> Result {
    for file in &inputs.json {
        for (work, contenders) in [("tree", &JSON_TREE), ("validate", &JSON_VALIDATE), ("value", &JSON_VALUE)] {
            compare(&format!("JSON {work}: {}", file.name), contenders, &[file])?;
        }
        if crate::json_value::value(&file.text) != peers::lalrpop_json::value(&file.text) {
            return Err(format!("ll1gen and lalrpop build different values from {}", file.name).into());
        }
    }
    if !inputs.lua.is_empty() {
        let corpus = accepted_by_all(&inputs.lua)?;
        compare(&format!("Lua tree: {} files", corpus.len()), &LUA_TREE, &corpus)?;
    }
    Ok(())
}

/// Leaves out, and names, each file that a peer rejects. One that ll1gen rejects is an error.
fn accepted_by_all(files: &[Input]) -> Result<Vec<&Input>> {
    let [ll1gen, peers @ ..] = &LUA_TREE;
    let mut corpus = Vec::new();
    for file in files {
        ll1gen.time(&file.name, &file.text)?;
        match peers.iter().find(|peer| !peer.accepts(&file.text)) {
            Some(peer) => println!("left out: {} rejects {}", peer.name, file.name),
            None => corpus.push(file),
        }
    }
    if corpus.is_empty() { Err("no Lua file is left".into()) } else { Ok(corpus) }
}

fn compare(title: &str, contenders: &[Contender], files: &[&Input]) -> Result {
    let times = race(contenders, rounds(31), |contender| {
        files.iter().map(|file| contender.time(&file.name, &file.text)).sum()
    })?;
    let bytes = files.iter().map(|file| file.text.len()).sum();
    print_speeds(title, bytes, contenders.iter().map(|contender| contender.name), &times);
    Ok(())
}
