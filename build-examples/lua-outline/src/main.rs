//! Lists the functions of a Lua file, even a broken one: `cargo run -p lua-outline-example -- FILE`.

use std::fmt::Write as _;
use std::io::Write as _;
use std::process::ExitCode;

use ll1gen_runtime::LineIndex;

mod lua {
    ll1gen_runtime::include_parser!("lua");
}

use lua::{AnyNode, Funcbody, Functiondef, Visitor};

struct Outline<'t> {
    lines: LineIndex<'t>,
    /// How many functions the walk is inside.
    depth: usize,
    text: String,
}

impl Outline<'_> {
    fn add(&mut self, name: &str, body: Funcbody<'_>) {
        let (line, depth) = (self.lines.position(body.span().start).line, self.depth.min(40));
        let mut parameters = Vec::new();
        if let Some(list) = body.parameters() {
            parameters.extend(list.names().into_iter().flat_map(lua::Namelist::names).map(|name| name.text()));
            parameters.extend(list.rest().map(|dots| dots.text()));
        }
        let name = if name.is_empty() { "<anonymous>" } else { name };
        let remark = if body.has_errors() { "  (has errors)" } else { "" };
        _ = writeln!(self.text, "{line:>4}  {}{name}({}){remark}", "  ".repeat(depth), parameters.join(", "));
    }
}

impl<'t> Visitor<'t> for Outline<'t> {
    fn enter_function(&mut self, function: lua::Function<'t>) {
        let path: Vec<&str> = function.name().path().map(|part| part.text()).collect();
        let method = function.name().method().map(|method| format!(":{method}"));
        self.add(&(path.join(".") + &method.unwrap_or_default()), function.body());
    }

    fn enter_local_function(&mut self, function: lua::LocalFunction<'t>) {
        self.add(function.name().text(), function.body());
    }

    fn enter_functiondef(&mut self, function: Functiondef<'t>) {
        self.add(given_name(function).unwrap_or_default(), function.body());
    }

    fn enter_funcbody(&mut self, _: Funcbody<'t>) {
        self.depth += 1;
    }

    fn leave_funcbody(&mut self, _: Funcbody<'t>) {
        self.depth -= 1;
    }
}

/// The field or the variable that a function expression is stored in.
fn given_name(function: Functiondef<'_>) -> Option<&str> {
    let values = match AnyNode::from(function.syntax().parent()?) {
        AnyNode::NamedField(field) => return Some(field.name().text()),
        AnyNode::Explist(values) => values,
        _ => return None,
    };
    let place = values.values().position(|value| value == lua::Exp::Functiondef(function))?;
    match AnyNode::from(values.syntax().parent()?) {
        AnyNode::Assignment(it) => it.targets().variables().nth(place).map(lua::Var::text),
        AnyNode::Local(it) => it.names().names().nth(place).map(|name| name.text()),
        _ => None,
    }
}

fn main() -> ExitCode {
    let Some(path) = std::env::args().nth(1) else {
        eprintln!("usage: lua-outline-example FILE");
        return ExitCode::from(2);
    };
    show(&path).unwrap_or_else(|error| {
        eprintln!("error: {path}: {error}");
        ExitCode::from(2)
    })
}

fn show(path: &str) -> std::io::Result<ExitCode> {
    let text = std::fs::read_to_string(path)?;
    let tree = lua::parse(&text);
    let mut outline = Outline { lines: tree.line_index(), depth: 0, text: String::new() };
    outline.walk(tree.syntax());
    std::io::stdout().write_all(outline.text.as_bytes())?;
    for error in tree.errors() {
        eprint!("{}", error.render(path, &text));
    }
    Ok(if tree.errors().is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
