//! Generates the parser.

fn main() {
    ll1gen::build("../../grammars/json.ll1");
}
