//! Every pair and triple of levels, against a parser that climbs precedence by recursion.

use ll1gen_runtime::Options;

use super::{build, shape};

#[derive(Clone, Copy, PartialEq, Debug)]
enum Kind {
    Left,
    Right,
    NonAssoc,
    Prefix,
    Postfix,
    Mixfix,
    Index,
}

const KINDS: [Kind; 7] =
    [Kind::Left, Kind::Right, Kind::NonAssoc, Kind::Prefix, Kind::Postfix, Kind::Mixfix, Kind::Index];
const SIGNS: [&str; 3] = ["+", "*", "^"];

impl Kind {
    fn fixity(self) -> &'static str {
        ["left", "right", "nonassoc", "prefix", "postfix", "right", "postfix"][self as usize]
    }

    /// What stands between its sign and its right operand, in a grammar and in input.
    fn middle(self) -> (&'static str, &'static [&'static str]) {
        if matches!(self, Self::Mixfix | Self::Index) { (r#"e ":""#, &["x", ":"]) } else { ("", &[]) }
    }

    fn has_right_operand(self) -> bool {
        !matches!(self, Self::Postfix | Self::Index)
    }
}

fn grammar(levels: &[Kind]) -> String {
    let (mut table, mut alternatives) = (String::new(), String::new());
    for (kind, sign) in levels.iter().zip(SIGNS) {
        table += &format!("{} \"{sign}\"; ", kind.fixity());
        let (left, right) =
            (if *kind == Kind::Prefix { "" } else { "e" }, if kind.has_right_operand() { "e" } else { "" });
        alternatives += &format!("| {left} \"{sign}\" {} {right}", kind.middle().0);
    }
    format!("precedence {{ {table} }} e -> \"x\" {alternatives};")
}

/// Every well-formed run of tokens that goes on from `so_far` with exactly `count` more operators.
fn inputs(
    levels: &[Kind],
    so_far: &[&'static str],
    wants_operand: bool,
    count: usize,
    all: &mut Vec<Vec<&'static str>>,
) {
    if wants_operand {
        inputs(levels, &[so_far, &["x"]].concat(), false, count, all);
    } else if count == 0 {
        all.push(so_far.to_vec());
    }
    for (kind, sign) in
        levels.iter().zip(SIGNS).filter(|(kind, _)| count > 0 && (**kind == Kind::Prefix) == wants_operand)
    {
        inputs(levels, &[so_far, &[sign], kind.middle().1].concat(), kind.has_right_operand(), count - 1, all);
    }
}

fn climb(levels: &[Kind], tokens: &mut &[&str], loosest: usize) -> Option<String> {
    let level_of = |token: Option<&&str>| SIGNS.iter().position(|sign| Some(sign) == token);
    let mut left = match level_of(tokens.split_off_first()) {
        Some(level) => format!("e[{} {}]", SIGNS[level], climb(levels, tokens, level + 1)?),
        None => "e[x]".into(),
    };
    while let Some(level) = level_of(tokens.first()).filter(|&level| level >= loosest) {
        let kind = levels[level];
        *tokens = &tokens[1 + kind.middle().1.len()..];
        left = format!("e[{left} {}{}", SIGNS[level], if kind.middle().1.is_empty() { "" } else { " e[x] :" });
        if kind.has_right_operand() {
            left += &format!(" {}", climb(levels, tokens, level + usize::from(kind.fixity() != "right"))?);
        }
        left.push(']');
        if kind == Kind::NonAssoc && tokens.first() == Some(&SIGNS[level]) {
            return None;
        }
    }
    Some(left)
}

fn check(levels: &[Kind]) {
    let built = build(&grammar(levels));
    let interpreter = built.interpreter();
    let mut all = Vec::new();
    (1..=3).for_each(|count| inputs(levels, &[], true, count, &mut all));
    for tokens in all {
        let input = tokens.join(" ");
        assert_eq!(
            shape(&interpreter.parse(&input, &Options::new())),
            climb(levels, &mut &tokens[..], 0),
            "{levels:?}: {input}"
        );
    }
}

#[test]
fn every_pair_and_triple_of_levels() {
    for first in KINDS {
        for second in KINDS {
            check(&[first, second]);
            KINDS.into_iter().for_each(|third| check(&[first, second, third]));
        }
    }
}

#[test]
fn an_operator_without_a_level_is_a_conflict() {
    for extra in [r#"e "*" e"#, r#""-" e"#, r#"e "!""#] {
        assert_eq!(
            build(&format!(r#"precedence {{ left "+"; }} e -> "x" | e "+" e | {extra};"#)).codes(),
            ["conflict"]
        );
    }
}

#[test]
fn a_sum_of_a_million_terms_keeps_the_stack_shallow() {
    let built = build(r#"precedence { left "+"; left "*"; } inline e -> e ("+" | "*") e => Binary | "x";"#);
    let (interpreter, input) = (built.interpreter(), "x+".repeat(999_999) + "x");
    let tree = interpreter.parse(&input, &Options::new().max_depth(4));
    assert_eq!(tree.errors(), []);
    assert_eq!(std::iter::successors(Some(tree.syntax()), |node| node.child_nodes().next()).count(), 999_999);
}
