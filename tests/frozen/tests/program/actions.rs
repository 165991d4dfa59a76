//! Actions, during a parse and over a tree.

use std::ops::Range;

use ll1gen_runtime::{EvaluationError, Options};

use crate::parser::{self, Actions, Terminal, TokenKind};

/// Writes a program with each operator after its operands. It refuses to divide by a literal zero.
struct Postfix;

type Text = Result<String, &'static str>;

/// Methods that take these arguments and a span, and give the text on the right.
macro_rules! methods {
    ($($method:ident($($argument:ident: $type:ty),*) => $text:expr;)*) => {
        $(fn $method(&mut self, $($argument: $type,)* _: Range<usize>) -> Text { Ok($text) })*
    };
}

impl<'t> Actions<'t> for Postfix {
    type Error = &'static str;
    type Program = String;
    type Formula = (String, Range<usize>);
    type Line = String;
    type Stmt = String;
    type Names = String;
    type Type = String;
    type Expr = String;
    type Part = String;
    type ListTypeComma = String;
    type ListExprComma = String;

    fn formula(&mut self, value: String, span: Range<usize>) -> Result<Self::Formula, Self::Error> {
        Ok((value, span))
    }

    fn binary(&mut self, lhs: String, op: Terminal<'t>, rhs: String, span: Range<usize>) -> Text {
        assert!(span.contains(&op.span().start) && !op.is_missing() && !op.has_errors());
        if op.kind() == TokenKind::Slash && rhs == "0" {
            return Err("division by zero");
        }
        Ok(format!("{lhs} {rhs} {}", op.text()))
    }

    methods! {
        program(lines: Vec<String>) => lines.join(" / ");
        simple(statements: Vec<String>) => statements.join("; ");
        r#while(cond: String, body: Vec<String>) => format!("{cond} {{{}}} while", body.join(" / "));
        r#let(name: Terminal<'t>, r#type: Option<String>, value: String) =>
            format!("{value} {}{} let", name.text(), r#type.unwrap_or_default());
        alias(name: Terminal<'t>, r#type: String) => format!("{}{} alias", name.text(), r#type);
        r#if(cond: String, then: String, otherwise: Option<String>) =>
            format!("{cond} {{{then}}} {{{}}} if", otherwise.unwrap_or_default());
        print(value: String) => value + " print";
        function(name: Terminal<'t>, names: String, rest: Option<Terminal<'t>>, body: String) =>
            format!("{names}{} {{{body}}} {} fn", rest.map_or("", Terminal::text), name.text());
        names(names: Vec<Terminal<'t>>) => names.into_iter().map(Terminal::text).collect();
        r#type(name: Terminal<'t>, arguments: Option<String>) =>
            format!(":{}{}", name.text(), arguments.unwrap_or_default());
        shift(lhs: String, rhs: String) => format!("{lhs} {rhs} shift");
        negate(operand: String) => operand + " negate";
        call(callee: String, arguments: Vec<String>) => format!("{} {callee} call", arguments.join(" "));
        field(owner: String, field: Terminal<'t>) => format!("{owner} .{}", field.text());
        array(elements: String) => format!("[{elements}]");
        template(parts: Vec<String>) => parts.join("|");
        expr_name(name: Terminal<'t>) => name.text().into();
        expr_number(number: Terminal<'t>) => if number.is_missing() { "?" } else { number.text() }.into();
        expr_string(string: Terminal<'t>) => string.text().into();
        expr_raw(raw: Terminal<'t>) => raw.text().into();
        expr_blob(blob: Terminal<'t>) => blob.text().into();
        part_text(text: Terminal<'t>) => text.text().into();
        part_number(number: Terminal<'t>) => number.text().into();
        part_at() => "at".into();
        hole(value: String) => value;
        list_type_comma(items: Vec<String>) => format!("<{}>", items.concat());
        list_expr_comma(items: Vec<String>) => items.join(", ");
    }
}

#[test]
fn each_way_to_run_actions_gives_the_same_value() {
    let text = "let a: l<v> = (1 + 2) * -3; type t = u\nwhile a >> 1:\n  if a then print f(a.b, [`x@{1}`, \"s\"])\nfn g(a, b, ...) -> [=[]=]";
    let expected = "1 2 + 3 negate * a:l<:v> let; t:u alias / a 1 shift {a {a .b [x|at|1, \"s\"] f call print} {} if} while / \
                    ab... {[=[]=]} g fn";
    let (tree, options) = (parser::parse(text), Options::new());
    for value in [
        parser::evaluate(text, &mut Postfix),
        parser::evaluate_with(text, &options, &mut Postfix),
        parser::evaluate_program(text, &mut Postfix),
        parser::evaluate_program_with(text, &options, &mut Postfix),
        parser::fold(&tree, &mut Postfix),
        parser::fold_program(&tree, &mut Postfix),
    ] {
        assert_eq!(value.as_deref(), Ok(expected));
    }
    for value in [
        parser::evaluate_formula("1 - 2", &mut Postfix),
        parser::evaluate_formula_with("1 - 2", &options, &mut Postfix),
        parser::fold_formula(&parser::parse_formula("1 - 2"), &mut Postfix),
    ] {
        assert_eq!(value, Ok(("1 2 -".to_owned(), 0..5)));
    }
}

#[test]
fn a_failed_action_gives_its_error_and_its_place() {
    let text = "print 1 + 2 / 0";
    let failure = parser::evaluate(text, &mut Postfix).unwrap_err();
    assert!(matches!(&failure, EvaluationError::Action { error: "division by zero", span, .. } if *span == (10..15)));
    assert!(failure.render("a.txt", text).contains("a.txt:1:11") && failure.to_string().contains("division by zero"));
}

#[test]
fn broken_input_fails_evaluation_but_can_be_folded() {
    let text = "print (1 + )";
    let tree = parser::parse(text);
    assert_eq!(parser::evaluate(text, &mut Postfix), Err(EvaluationError::Syntax(tree.errors().to_vec())));
    assert_eq!(parser::fold(&tree, &mut Postfix).as_deref(), Ok("1 ? + print"));
}
