//! `ll1gen fmt`.

use std::path::{Path, PathBuf};

use clap::ValueHint;

use super::{Console, Failure, Outcome, Status};
use crate::diagnostic::render;
use crate::grammar::{decode_file, read_file, read_limited};
use crate::output_file::write_if_changed;
use crate::source::{FileId, Source, Sources};
use crate::tools::format::format;

/// Rewrite grammars in the standard layout
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ll1gen fmt json.ll1            Rewrite one file
  ll1gen fmt --check grammars    Fail if a grammar in the folder is not formatted
  ll1gen fmt - < json.ll1        Print the result instead")]
pub struct Arguments {
    /// Grammars, folders of them (without subfolders), or - for standard input
    #[arg(required = true, value_name = "GRAMMAR", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,

    /// Change nothing, and fail if a file is not formatted
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments, console: &mut Console) -> Outcome {
    let mut worst = Status::Fine;
    for path in &arguments.paths {
        for file in grammars_at(path)? {
            let outcome = format_file(&file, arguments.check, console);
            worst = worst.max(outcome.unwrap_or_else(|failure| console.report_failure(&failure)));
        }
    }
    Ok(worst)
}

fn grammars_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files: Vec<PathBuf> = entries.map_err(|error| Failure::reading(path, &error))?;
    files.retain(|file| file.is_file() && file.extension().is_some_and(|it| it == "ll1" || it == "bnf"));
    if files.is_empty() {
        return Err(Failure::usage(format_args!("there is no .ll1 or .bnf file in {}", path.display())));
    }
    files.sort();
    Ok(files)
}

fn format_file(path: &Path, only_check: bool, console: &mut Console) -> Outcome {
    let is_piped = path.as_os_str() == "-";
    let path = if is_piped { Path::new("<stdin>") } else { path };
    let bytes = if is_piped { read_limited(&mut std::io::stdin()) } else { read_file(path) };
    let bytes = bytes.map_err(|error| Failure::reading(path, &error))?;
    let (text, fault) = decode_file(FileId::default(), &bytes, bytes.len());
    let sources = Sources { files: vec![Source::new(path.to_owned(), text)] };
    let source = &sources.files[0];
    let formatted = match fault.map_or_else(|| format(source), |fault| Err(vec![fault])) {
        Ok(formatted) => formatted,
        Err(diagnostics) => {
            console.report(&render(&diagnostics, &sources, console.reports_in_colour()));
            return Err(Failure::errors(format_args!("{} is left as it is", path.display())));
        }
    };
    if only_check && formatted != source.text {
        let same = source.text.bytes().zip(formatted.bytes()).take_while(|(old, new)| old == new).count();
        console.note(format_args!("{}:{}: not formatted", path.display(), source.line_of(same) + 1));
        return Ok(Status::Errors);
    }
    if !only_check && is_piped {
        console.print(&formatted)?;
    } else if !only_check {
        write_if_changed(path, &encode_like(&bytes, formatted)).map_err(|error| Failure::writing(path, &error))?;
    }
    Ok(Status::Fine)
}

/// A file in UTF-16 stays so.
fn encode_like(original: &[u8], text: String) -> Vec<u8> {
    match original {
        [0xff, 0xfe, ..] => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        [0xfe, 0xff, ..] => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into_bytes(),
    }
}
