//! Typed views and the visitor.

use crate::parser::{
    self, AnyNode, Call, Expr, Line, NodeKind, Operator, Part, Program, Stmt, SyntaxNode, SyntaxToken, Type, Visitor,
    While,
};

fn joined<T>(items: impl Iterator<Item = T>, show: impl Fn(T) -> String) -> String {
    items.map(show).collect::<Vec<_>>().join(" ")
}

fn line(it: Line<'_>) -> String {
    match it {
        Line::Simple(it) => joined(it.statements(), stmt) + it.newline().text(),
        Line::While(it) => {
            assert!(it.newline().span().end <= it.indent().span().start && it.dedent().text().is_empty());
            format!("(while {} {})", expr(it.cond()), joined(it.body(), line))
        }
    }
}

fn stmt(it: Stmt<'_>) -> String {
    match it {
        Stmt::Let(it) => format!("(let {} {:?} {})", it.name(), it.r#type().map(r#type), expr(it.value())),
        Stmt::Alias(it) => format!("(alias {} {})", it.name(), r#type(it.r#type())),
        Stmt::If(it) => {
            format!("(if {} {} {})", expr(it.cond()), stmt(it.then()), it.otherwise().map_or("_".into(), stmt))
        }
        Stmt::Print(it) => format!("(print {})", expr(it.value())),
        Stmt::Function(it) => {
            let names = joined(it.names().name().chain(it.rest()), |name| name.to_string());
            format!("(fn {} {names} {} {})", it.name(), it.arrow(), expr(it.body()))
        }
    }
}

fn r#type(it: Type<'_>) -> String {
    it.arguments().map_or(it.name().to_string(), |list| format!("{}[{}]", it.name(), joined(list.items(), r#type)))
}

fn expr(it: Expr<'_>) -> String {
    match it {
        Expr::Binary(it) => format!("({} {} {})", operator(it.op()), expr(it.lhs()), expr(it.rhs())),
        Expr::Shift(it) => format!("(shift {} {})", expr(it.lhs()), expr(it.rhs())),
        Expr::Unequal(it) => format!("(unequal {} {})", expr(it.lhs()), expr(it.rhs())),
        Expr::Negate(it) => format!("(negate {})", expr(it.operand())),
        Expr::Call(it) => format!("(call {} {})", expr(it.callee()), joined(it.arguments(), expr)),
        Expr::Field(it) => format!("(field {} {})", expr(it.owner()), it.field()),
        Expr::Group(it) => expr(it.inner()),
        Expr::Array(it) => format!("[{}]", joined(it.elements().items(), expr)),
        Expr::Template(it) => format!("{}{}{}", it.open(), joined(it.parts(), part), it.close()),
        Expr::Name(it) | Expr::Number(it) | Expr::String(it) | Expr::Raw(it) | Expr::Blob(it) => it.to_string(),
    }
}

fn operator(it: Operator<'_>) -> SyntaxToken<'_> {
    use Operator::{Caret, EqEq, Gt, Lt, Minus, Plus, Slash, Star};
    let (Lt(token) | Gt(token) | EqEq(token) | Plus(token) | Minus(token) | Star(token) | Slash(token) | Caret(token)) =
        it;
    token
}

fn part(it: Part<'_>) -> String {
    match it {
        Part::Hole(it) => format!("{}{}{}", it.hole(), expr(it.value()), it.resume()),
        Part::Text(it) | Part::Number(it) | Part::At(it) => it.to_string(),
    }
}

#[test]
fn accessors_reach_every_part() {
    for (text, expected) in [
        ("let a: m<k, l<v>,> = 1; let b = 2", r#"(let a Some("m[k l[v]]") 1) (let b None 2)"#),
        ("type type = t<u<v>>", "(alias type t[u[v]])"),
        ("if a then if b then PRINT 1 else print 2", "(if a (if b (print 1) (print 2)) _)"),
        ("fn f(a, b, ...) -> a.b.c(1, (2))", "(fn f a b ... -> (call (field (field a b) c) 1 2))"),
        ("while a:\n  while b:\n    print 1\nprint 2", "(while a (while b (print 1)\n)) (print 2)"),
        ("print -1 ^ 2 ^ 3 - 4 - 5 / 6", "(print (- (- (negate (^ 1 (^ 2 3))) 4) (/ 5 6)))"),
        ("print a >> b > c", "(print (> (shift a b) c))"),
        ("print [\"s\",\n [=[]]]=], `a@1{ b }`,]", "(print [\"s\" [=[]]]=] `a @ 1 {b}`])"),
    ] {
        let tree = parser::parse(text);
        assert!(tree.errors().is_empty(), "{tree:?}");
        let program: Program<'_> = tree.root();
        assert_eq!(joined(program.lines(), line), expected);
    }
}

#[test]
fn views_and_nodes_convert_both_ways() {
    let tree = parser::parse_formula("f(x)");
    let node = tree.syntax().child_nodes().next().unwrap();
    let call = Call::cast(node).unwrap();
    assert_eq!((call.syntax(), call.span(), call.text(), call.to_string()), (node, 0..4, "f(x)", "f(x)".to_owned()));
    assert_eq!((Expr::cast(node), While::cast(node)), (Some(Expr::Call(call)), None));
    assert_eq!(Expr::cast(tree.token_at(2).unwrap()), call.arguments().next());
    assert!(matches!(AnyNode::from(node), AnyNode::Call(it) if it == call));
    assert!(matches!(AnyNode::from(tree.syntax()), AnyNode::Formula(root) if root.value() == tree.root()));
    assert!(format!("{call:?}").starts_with("Call"));
}

#[derive(Default)]
struct Calls<'t>(Vec<&'t str>);

impl<'t> Visitor<'t> for Calls<'t> {
    fn should_descend(&mut self, node: SyntaxNode<'t>) -> bool {
        node.kind() != NodeKind::Array
    }

    fn enter_call(&mut self, call: Call<'t>) {
        self.0.push(call.callee().text());
    }

    fn leave_call(&mut self, _: Call<'t>) {
        self.0.push("done");
    }

    fn token(&mut self, token: SyntaxToken<'t>) {
        self.0.extend((token.name() == "NUMBER").then(|| token.text()));
    }
}

#[test]
fn a_visitor_sees_what_it_descends_into() {
    let tree = parser::parse("print f(g(1), [h(2)])");
    let mut calls = Calls::default();
    calls.walk(tree.syntax());
    assert_eq!(calls.0, ["f", "g", "1", "done", "done"]);
}
