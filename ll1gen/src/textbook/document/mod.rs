//! Headings, lines and tables of plain text, which each format escapes in its own way.

mod latex;
mod markdown;
mod text;

pub use text::width;

#[derive(Default)]
pub struct Document {
    pub blocks: Vec<Block>,
}

pub enum Block {
    Heading(String),
    Lines(Vec<String>),
    /// Lines whose columns matter, such as a tree.
    Verbatim(Vec<String>),
    Grid(Grid),
}

/// A table. Each row has a cell for each column.
#[derive(Default)]
pub struct Grid {
    pub header: Vec<String>,
    pub rows: Vec<Vec<String>>,
    /// The columns that are aligned to the right.
    pub right: Vec<usize>,
    /// Whether aligned text may break a long cell into lines.
    pub wraps: bool,
}

impl Grid {
    pub fn new<T: ToString>(header: impl IntoIterator<Item = T>) -> Self {
        Self { header: header.into_iter().map(|cell| cell.to_string()).collect(), ..Self::default() }
    }

    fn column_widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.header.len()];
        for row in std::iter::once(&self.header).chain(&self.rows) {
            widths.iter_mut().zip(row).for_each(|(widest, cell)| *widest = width(cell).max(*widest));
        }
        widths
    }

    /// How wide it is as aligned text.
    pub fn width(&self) -> usize {
        self.column_widths().iter().map(|width| width + text::GAP.len()).sum()
    }
}

impl Document {
    pub fn heading(&mut self, text: impl Into<String>) {
        self.blocks.push(Block::Heading(text.into()));
    }

    /// Puts a heading, if there is one, before all else.
    pub fn titled(mut self, title: Option<&str>) -> Self {
        self.blocks.splice(..0, title.map(|title| Block::Heading(title.to_owned())));
        self
    }

    pub fn line(&mut self, text: impl Into<String>) {
        self.lines(vec![text.into()]);
    }

    pub fn lines(&mut self, lines: Vec<String>) {
        if !lines.is_empty() {
            self.blocks.push(Block::Lines(lines));
        }
    }

    pub fn grid(&mut self, grid: Grid) {
        self.blocks.push(Block::Grid(grid));
    }

    pub fn to_text(&self) -> String {
        self.render(text::write)
    }

    pub fn to_markdown(&self) -> String {
        self.render(markdown::write)
    }

    pub fn to_latex(&self) -> String {
        self.render(latex::write)
    }

    fn render(&self, write: fn(&Block, &mut String)) -> String {
        let mut out = String::new();
        for block in &self.blocks {
            if !out.is_empty() {
                out.push('\n');
            }
            write(block, &mut out);
        }
        out
    }
}
