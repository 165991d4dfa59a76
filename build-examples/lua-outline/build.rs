//! Generates the parser.

fn main() {
    ll1gen::build("../../grammars/lua.ll1");
}
