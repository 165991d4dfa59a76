//! A calculator with variables, one statement a line: `cargo run -p calc-example`.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

mod calc {
    ll1gen_runtime::include_parser!("calc");
}

use calc::{Terminal, TokenKind};

#[derive(Clone, Default)]
struct Calculator {
    variables: HashMap<String, f64>,
}

impl calc::Actions<'_> for Calculator {
    type Error = String;
    type Statement = f64;
    type Expr = f64;

    fn assign(&mut self, name: Terminal, value: f64, _: Range<usize>) -> Result<f64, String> {
        self.variables.insert(name.text().to_owned(), value);
        Ok(value)
    }

    fn print(&mut self, value: f64, _: Range<usize>) -> Result<f64, String> {
        Ok(value)
    }

    fn binary(&mut self, lhs: f64, op: Terminal, rhs: f64, _: Range<usize>) -> Result<f64, String> {
        match op.kind() {
            TokenKind::Plus => Ok(lhs + rhs),
            TokenKind::Minus => Ok(lhs - rhs),
            TokenKind::Star => Ok(lhs * rhs),
            TokenKind::Slash if rhs == 0.0 => Err("division by zero".into()),
            TokenKind::Slash => Ok(lhs / rhs),
            _ => Ok(lhs.powf(rhs)),
        }
    }

    fn negate(&mut self, operand: f64, _: Range<usize>) -> Result<f64, String> {
        Ok(-operand)
    }

    fn expr_number(&mut self, number: Terminal, _: Range<usize>) -> Result<f64, String> {
        number.text().parse().map_err(|_| format!("`{number}` is not a number"))
    }

    fn expr_name(&mut self, name: Terminal, _: Range<usize>) -> Result<f64, String> {
        self.variables.get(name.text()).copied().ok_or_else(|| format!("`{name}` has no value"))
    }
}

fn main() -> io::Result<()> {
    let (mut calculator, mut out) = (Calculator::default(), io::stdout());
    loop {
        if io::stdin().is_terminal() {
            write!(out, "> ")?;
            out.flush()?;
        }
        let Some(line) = io::stdin().lines().next().transpose()? else { return Ok(()) };
        if line.trim().is_empty() {
            continue;
        }
        // Actions run up to a mistake, so `x = 1 2` would assign if they worked on the real variables.
        let mut trial = calculator.clone();
        match calc::evaluate(&line, &mut trial) {
            Ok(value) => {
                calculator = trial;
                writeln!(out, "{value}")?;
            }
            Err(error) => eprint!("{}", error.render("input", &line)),
        }
    }
}
