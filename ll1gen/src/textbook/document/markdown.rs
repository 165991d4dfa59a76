//! Markdown, with GitHub's tables.

use super::Block;
use crate::textbook::join;

pub fn write(block: &Block, out: &mut String) {
    match block {
        Block::Heading(text) => out.extend(["## ", &escape(text), "\n"]),
        Block::Lines(lines) => {
            let bullet = if lines.len() > 1 { "- " } else { "" };
            lines.iter().for_each(|line| out.extend([bullet, &escape_line(line), "\n"]));
        }
        Block::Verbatim(lines) => {
            let longest_run = lines.iter().flat_map(|line| line.split(|c| c != '`')).map(str::len).max().unwrap_or(0);
            let fence = "`".repeat(longest_run.max(2) + 1);
            out.extend([&fence, "text\n", &lines.join("\n"), "\n", &fence, "\n"]);
        }
        Block::Grid(grid) => {
            let row = |cells: &[String]| format!("| {} |\n", join(cells.iter().map(|cell| escape(cell)), " | "));
            let rule = (0..grid.header.len()).map(|column| if grid.right.contains(&column) { "--:|" } else { "---|" });
            out.extend([&row(&grid.header), "|", &join(rule, ""), "\n"]);
            out.extend(grid.rows.iter().map(|cells| row(cells)));
        }
    }
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        if "\\`*_[]<>|$&~#".contains(character) {
            escaped.push('\\');
        }
        escaped.push(character);
    }
    escaped
}

/// Also keeps the start of the line from opening a list.
fn escape_line(line: &str) -> String {
    let mut escaped = escape(line.trim_start());
    let rest = escaped.trim_start_matches(|c: char| c.is_ascii_digit());
    if rest.starts_with(['+', '-', '.', ')', '=']) {
        escaped.insert(escaped.len() - rest.len(), '\\');
    }
    escaped
}
