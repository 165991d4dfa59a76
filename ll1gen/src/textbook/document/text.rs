//! Aligned text.

use unicode_width::UnicodeWidthStr;

use super::{Block, Grid};

pub const GAP: &str = "  ";

/// A grid wider than this breaks its long cells.
const PAGE_WIDTH: usize = 120;
const CELL_WIDTH: usize = 44;

/// How many columns of a terminal the text fills.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

pub fn write(block: &Block, out: &mut String) {
    match block {
        Block::Heading(text) => out.extend([text, "\n"]),
        Block::Lines(lines) | Block::Verbatim(lines) => lines.iter().for_each(|line| out.extend([GAP, line, "\n"])),
        Block::Grid(grid) if grid.wraps && grid.width() > PAGE_WIDTH => write_grid(&wrapped(grid), out),
        Block::Grid(grid) => write_grid(grid, out),
    }
}

fn write_grid(grid: &Grid, out: &mut String) {
    let widths = grid.column_widths();
    let rule: Vec<String> = widths.iter().map(|&width| "─".repeat(width)).collect();
    for row in [&grid.header, &rule].into_iter().chain(&grid.rows) {
        for (column, cell) in row.iter().enumerate() {
            let padding = " ".repeat(widths[column] - width(cell));
            out.extend(if grid.right.contains(&column) { [GAP, &padding, cell] } else { [GAP, cell, &padding] });
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
    }
}

fn wrapped(grid: &Grid) -> Grid {
    let mut rows = Vec::new();
    for row in &grid.rows {
        let cells: Vec<Vec<String>> = row.iter().map(|cell| break_at_spaces(cell)).collect();
        for line in 0..cells.iter().map(Vec::len).max().unwrap_or(0) {
            rows.push(cells.iter().map(|cell| cell.get(line).cloned().unwrap_or_default()).collect());
        }
    }
    Grid { header: grid.header.clone(), rows, right: grid.right.clone(), wraps: false }
}

fn break_at_spaces(cell: &str) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in cell.split(' ') {
        match lines.last_mut() {
            Some(line) if width(line) + width(word) < CELL_WIDTH => line.extend([" ", word]),
            Some(_) => lines.push(format!(" {word}")),
            None => lines.push(word.to_owned()),
        }
    }
    lines
}
