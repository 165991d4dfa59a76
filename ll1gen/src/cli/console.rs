//! Standard output for results and standard error for diagnostics. Commands print through nothing else.

use std::borrow::Cow;
use std::fmt::{self, Display};
use std::io::{self, BufWriter, IsTerminal, Stdout, Write};
use std::path::Path;

use super::{Failure, Outcome, Status};
use crate::diagnostic::{self, Diagnostic};
use crate::output_file;
use crate::source::Sources;

/// Takes `write!` and `writeln!`, whose failures `?` passes on.
pub struct Console {
    out: BufWriter<Stdout>,
    out_is_terminal: bool,
    colour_is_wanted: bool,
}

impl Console {
    pub fn new() -> Self {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        Self {
            out: BufWriter::with_capacity(1 << 16, io::stdout()),
            out_is_terminal: io::stdout().is_terminal(),
            colour_is_wanted: variable("NO_COLOR").is_empty() && variable("TERM") != "dumb",
        }
    }

    /// Prints a result: byte for byte to a file or a pipe, and with control characters escaped to a terminal.
    pub fn print(&mut self, text: &str) -> Result<(), Failure> {
        let text = if self.out_is_terminal { escape_controls(text, false) } else { Cow::Borrowed(text) };
        self.out.write_all(text.as_bytes()).map_err(Failure::printing)
    }

    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Result<(), Failure> {
        if self.out_is_terminal {
            return self.print(&text.to_string());
        }
        self.out.write_fmt(text).map_err(Failure::printing)
    }

    /// Writes a result to the file that `-o` names, or prints it where there is none or the name is `-`.
    pub fn deliver(&mut self, text: &str, output: Option<&Path>, sources: &Sources) -> Result<(), Failure> {
        let Some(path) = output.filter(|path| path.as_os_str() != "-") else { return self.print(text) };
        if sources.files.iter().any(|source| output_file::is_same_file(&source.path, path)) {
            let path = path.display();
            return Err(Failure::usage(format_args!("refusing to overwrite the grammar {path}; give -o another file")));
        }
        output_file::write_if_changed(path, text.as_bytes()).map_err(|error| Failure::writing(path, &error))?;
        Ok(())
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.out.flush().map_err(Failure::printing)
    }

    /// Whether text for [`Self::report`] may be coloured.
    pub fn reports_in_colour(&self) -> bool {
        self.colour_is_wanted && io::stderr().is_terminal()
    }

    /// Prints whole lines to standard error. Logs are read on terminals too, so control characters are always escaped.
    pub fn report(&mut self, text: &str) {
        self.write_error_stream(&escape_controls(text, self.reports_in_colour()));
    }

    /// Prints one line to standard error. Unlike [`Self::report`], it takes text that may hold a user's escape codes.
    pub fn note(&mut self, line: impl Display) {
        self.write_error_stream(&escape_controls(&format!("{line}\n"), false));
    }

    pub fn show_diagnostics(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        self.report(&diagnostic::render(diagnostics, sources, self.reports_in_colour()));
    }

    /// Prints plain lines to standard error, and colours the word `error` that opens them.
    pub fn report_error(&mut self, lines: &str) {
        let lines = escape_controls(lines, false);
        match lines.strip_prefix("error").filter(|_| self.reports_in_colour()) {
            Some(rest) => self.write_error_stream(&format!("\x1b[1;91merror\x1b[0m{rest}")),
            None => self.write_error_stream(&lines),
        }
    }

    pub fn report_failure(&mut self, failure: &Failure) -> Status {
        if let Some(message) = &failure.message {
            self.report_error(&format!("error: {message}\n"));
        }
        failure.status
    }

    /// Prints the help, the version, or what is wrong with the call.
    pub fn show_usage(&mut self, message: &clap::Error) -> Outcome {
        let text = message.render();
        if message.use_stderr() {
            self.report(&if self.reports_in_colour() { text.ansi().to_string() } else { text.to_string() });
            return Ok(Status::Trouble);
        }
        if self.colour_is_wanted && self.out_is_terminal {
            write!(self.out, "{}", text.ansi()).map_err(Failure::printing)?;
        } else {
            write!(self, "{text}")?;
        }
        Ok(Status::Fine)
    }

    fn write_error_stream(&mut self, text: &str) {
        // Results go out first to keep the two streams in order. If that fails, so does the last flush, which reports it.
        let _ = self.out.flush();
        // There is nowhere left to report a failure of standard error itself.
        let _ = io::stderr().write_all(text.as_bytes());
    }
}

/// Spells out every control character but tabs and line ends, and with `keep_colour` the codes that set a colour.
fn escape_controls(text: &str, keep_colour: bool) -> Cow<'_, str> {
    let is_harmless = |at: usize, character: char| match character {
        '\n' | '\t' => true,
        '\r' => text[at..].starts_with("\r\n"),
        '\x1b' => keep_colour && starts_with_colour_code(&text[at + 1..]),
        _ => !diagnostic::is_unprintable(character),
    };
    if text.char_indices().all(|(at, character)| is_harmless(at, character)) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::with_capacity(text.len() + 8);
    for (at, character) in text.char_indices() {
        if is_harmless(at, character) {
            escaped.push(character);
        } else {
            escaped.extend(character.escape_default());
        }
    }
    Cow::Owned(escaped)
}

fn starts_with_colour_code(text: &str) -> bool {
    let is_parameter = |character: char| character.is_ascii_digit() || character == ';';
    text.strip_prefix('[').is_some_and(|code| code.trim_start_matches(is_parameter).starts_with('m'))
}

#[cfg(test)]
mod tests {
    use super::escape_controls;

    #[test]
    fn only_colours_and_line_ends_reach_a_terminal() {
        let text = "a\tb\r\n\x1b[1;31mc\x1b[2J\r\u{9b}\x07";
        assert_eq!(escape_controls(text, true), "a\tb\r\n\x1b[1;31mc\\u{1b}[2J\\r\\u{9b}\\u{7}");
        assert!(!escape_controls(text, false).contains('\x1b'));
    }
}
