//! Small pieces of HTML.

use crate::textbook::document::Grid;
pub use crate::textbook::drawing::escape_markup as text;

/// A doc comment as paragraphs. Nothing in it is markup but `code` in backticks.
pub fn prose(doc: &str) -> String {
    let paragraphs = doc.split("\n\n").filter(|paragraph| !paragraph.trim().is_empty());
    paragraphs.map(|paragraph| format!("<p class=\"doc\">{}</p>\n", with_code(paragraph.trim()))).collect()
}

pub fn with_code(line: &str) -> String {
    if line.matches('`').count() % 2 == 1 || line.contains("``") {
        return text(line);
    }
    let part = |(index, part)| if index % 2 == 1 { format!("<code>{}</code>", text(part)) } else { text(part) };
    line.split('`').enumerate().map(part).collect()
}

/// An `id` that differs for different names, and needs no escaping.
pub fn anchor(kind: &str, name: &str) -> String {
    let character =
        |c: char| if c.is_ascii_alphanumeric() || c == '_' { c.to_string() } else { format!("-{:x}-", c as u32) };
    format!("{kind}-{}", name.chars().map(character).collect::<String>())
}

pub fn count(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `header` is text, and `rows` are whole `<tr>` elements.
pub fn table<T: AsRef<str>>(class: &str, header: &[T], rows: &str) -> String {
    let header: String = header.iter().map(|cell| format!("<th scope=\"col\">{}</th>", text(cell.as_ref()))).collect();
    format!(
        "<div class=\"scroll {class}\" tabindex=\"0\"><table>\n<thead><tr>{header}</tr></thead>\n<tbody>\n{rows}</tbody>\n</table></div>\n"
    )
}

/// A cell for each text.
pub fn cells<T: AsRef<str>>(texts: &[T]) -> String {
    texts.iter().map(|cell| format!("<td>{}</td>", text(cell.as_ref()))).collect()
}

pub fn grid(grid: &Grid) -> String {
    let row = |row: &Vec<String>| format!("<tr><th scope=\"row\">{}</th>{}</tr>\n", text(&row[0]), cells(&row[1..]));
    table("symbols", &grid.header, &grid.rows.iter().map(row).collect::<String>())
}
