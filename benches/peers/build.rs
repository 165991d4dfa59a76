//! Generates the lelwel and lalrpop parsers.

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = std::env::var("OUT_DIR")?;
    // lelwel always writes `generated.rs`, so JSON's goes where `lelwel::build` puts it and Lua's in a folder.
    lelwel::build("src/lelwel_json/json.llw");
    let (lua, lua_dir) = ("src/lelwel_lua/lua.llw", format!("{out_dir}/lua"));
    std::fs::create_dir_all(&lua_dir)?;
    println!("cargo::rerun-if-changed={lua}");
    if !lelwel::compile(lua, &lua_dir, false, false, 0, false, false)? {
        return Err("lelwel refuses the Lua grammar".into());
    }
    lalrpop::Configuration::new().emit_rerun_directives(true).set_in_dir("src").set_out_dir(out_dir).process()
}
