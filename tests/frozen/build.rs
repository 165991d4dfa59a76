//! Generates the frozen grammar afresh.

fn main() {
    ll1gen::build("grammar/everything.ll1");
}
