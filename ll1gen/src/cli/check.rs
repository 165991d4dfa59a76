//! `ll1gen check`.

use serde_json::{Value, json};

use super::{Console, GrammarArguments, Outcome, Status};
use crate::diagnostic::{self, Diagnostic, Severity};
use crate::grammar::Loaded;
use crate::pipeline;
use crate::source::Sources;
use crate::textbook::ambiguity;

/// Report a grammar's errors and warnings
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ll1gen check lua.ll1
  ll1gen check exercise.bnf --ambiguity 10
  ll1gen check exercise.bnf --greedy else --format json")]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarArguments,

    /// Also look for a shortest ambiguous sentence of up to N tokens
    #[arg(long, value_name = "N")]
    ambiguity: Option<usize>,

    /// How to show the diagnostics
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// With excerpts, on standard error
    Text,
    /// One line on standard output
    Json,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let Loaded { sources, grammar, mut diagnostics } = arguments.grammar.read()?;
    if let Some(grammar) = &grammar {
        let max_tokens = arguments.ambiguity.filter(|_| !diagnostic::has_errors(&diagnostics));
        let compiles = pipeline::compile(grammar, &mut diagnostics).is_some();
        diagnostics.extend(max_tokens.map(|max_tokens| ambiguity::search(grammar, max_tokens, compiles)));
    }
    match arguments.format {
        Format::Text => console.show_diagnostics(&diagnostics, &sources),
        Format::Json => {
            let diagnostics: Vec<_> = diagnostics.iter().map(|diagnostic| to_json(diagnostic, &sources)).collect();
            writeln!(console, "{}", json!({ "diagnostics": diagnostics }))?;
        }
    }
    Ok(Status::errors_if(diagnostic::has_errors(&diagnostics)))
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let span = diagnostic.primary.span;
    let (line, column) = sources.line_column(span);
    let severity = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    };
    let mut value = json!({
        "severity": severity,
        "code": diagnostic.code,
        "message": diagnostic.message,
        "file": sources.file(span.file).path.to_string_lossy(),
        "line": line,
        "column": column,
        "notes": diagnostic.notes,
    });
    for (key, text) in [("help", &diagnostic.help), ("example", &diagnostic.example)] {
        if let Some(text) = text {
            value[key] = json!(text);
        }
    }
    value
}
