//! Generates the parser.

fn main() {
    ll1gen::build("../../grammars/calc.ll1");
}
