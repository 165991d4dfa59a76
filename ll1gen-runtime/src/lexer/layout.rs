//! The offside rule, as a pass over the tokens: it finds the logical lines, and then the blocks that they form.

use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

use super::{BYTE_ORDER_MARK, END, Fault, Lexed, Lexeme};

const TAB_STOP: usize = 8;

/// A grammar's `layout` declaration.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'g> {
    newline: u16,
    indent: u16,
    dedent: u16,
    brackets: &'g [(u16, u16)],
    block_openers: &'g [u16],
    comments: &'g [u16],
}

/// The white space that opens a line.
#[derive(Clone)]
struct Indentation {
    range: Range<usize>,
    width: usize,
    /// The width if a tab were one column. Where the two widths disagree, the meaning depends on the editor.
    length: usize,
}

/// One or more lines of text that end in a line end that counts.
struct Line {
    indentation: Indentation,
    first_token: usize,
    last_kind: u16,
    newline: Option<usize>,
}

struct Block {
    indentation: Indentation,
    /// A wrong width that was reported, and that now counts as this block's too.
    tolerated: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Bracket {
    None,
    Opener,
    Closer,
    Unclosed,
    Unopened,
}

impl<'g> Layout<'g> {
    /// The kinds of the three tokens, and the pairs of brackets between which line ends do not count.
    pub const fn new(newline: u16, indent: u16, dedent: u16, brackets: &'g [(u16, u16)]) -> Self {
        Self { newline, indent, dedent, brackets, block_openers: &[], comments: &[] }
    }

    /// Names the tokens that can end the line before a block, which guide recovery.
    #[must_use]
    pub const fn block_openers(self, block_openers: &'g [u16]) -> Self {
        Self { block_openers, ..self }
    }

    /// Names the trivia that must leave a final line end to the layout. Other trivia, such as `\` and a line end,
    /// join two lines.
    #[must_use]
    pub const fn comments(self, comments: &'g [u16]) -> Self {
        Self { comments, ..self }
    }

    pub(super) fn is_newline(&self, kind: u16) -> bool {
        kind == self.newline
    }

    #[inline]
    pub(super) fn length_of_trivia(&self, kind: u16, text: &str) -> usize {
        if !self.comments.contains(&kind) {
            return text.len();
        }
        match text.trim_end_matches(['\n', '\r']) {
            "" => text.len(),
            comment => comment.len(),
        }
    }

    /// Adds the empty tokens, and makes trivia of the line ends that do not count.
    pub(super) fn apply(&self, text: &str, mut lexed: Lexed) -> Lexed {
        let lines = self.lines(text, &mut lexed.tokens);
        let margin = Indentation { range: 0..0, width: 0, length: 0 };
        let mut blocks = vec![Block { indentation: margin, tolerated: None }];
        let tokens = Vec::with_capacity(lexed.tokens.len() + lines.len());
        let mut output =
            Output { input: &lexed, copied: 0, copied_faults: 0, lexed: Lexed { tokens, faults: Vec::new() } };
        for (index, line) in lines.iter().enumerate() {
            let depth = blocks.len();
            let problem = self.place(&mut blocks, line, lines.get(index + 1));
            // A block ends with its last line, and not after the comments and blank lines that follow it.
            output.insert(self.dedent, depth.saturating_sub(blocks.len()));
            output.copy_to(line.first_token);
            output.insert(self.indent, blocks.len().saturating_sub(depth));
            if let Some(message) = problem {
                let (span, token) = (line.indentation.range.clone(), output.lexed.tokens.len());
                let wanted = &text[blocks[blocks.len() - 1].indentation.range.clone()];
                let repair = (wanted != &text[span.clone()]).then(|| (span.clone(), wanted.into()));
                output.lexed.faults.push(Fault { token, span, message: message.into(), repair });
                output.copy_to(line.first_token + 1);
                output.lexed.tokens[token].flags |= Lexeme::FLAWED;
            }
            output.copy_to(line.newline.map_or(lexed.tokens.len() - 1, |newline| newline + 1));
            output.insert(self.newline, usize::from(line.newline.is_none()));
        }
        output.insert(self.dedent, blocks.len() - 1);
        output.copy_to(lexed.tokens.len());
        output.lexed
    }

    fn lines(&self, text: &str, tokens: &mut [Lexeme]) -> Vec<Line> {
        let brackets = self.match_brackets(tokens);
        let mut lines: Vec<Line> = Vec::new();
        let mut line_start = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
        // The first line end since the last token that rules can see.
        let mut line_end = None;
        let (mut depth, mut is_unclosed) = (0, false);
        // No closer without an opener has been sought from here on.
        let mut searched_to = if brackets.contains(&Bracket::Unopened) { 0 } else { usize::MAX };
        for index in 0..tokens.len() {
            let Lexeme { kind, flags, .. } = tokens[index];
            if kind == self.newline {
                tokens[index].flags |= Lexeme::TRIVIA;
                line_end = line_end.or(Some(index));
                line_start = tokens[index + 1].start as usize;
                continue;
            }
            if flags & Lexeme::TRIVIA != 0 {
                continue;
            }
            let newline = line_end.take();
            if lines.is_empty() || (newline.is_some() && depth == 0) {
                let indentation = Indentation::at(text, line_start);
                let goes_on = lines.last().is_some_and(|line| {
                    let is_deeper = indentation.width > line.indentation.width;
                    let is_inside = is_deeper && !self.block_openers.contains(&line.last_kind);
                    if is_inside && !is_unclosed && index >= searched_to && !self.block_openers.is_empty() {
                        searched_to = self.end_of_deeper_lines(text, tokens, &brackets, index, line.indentation.width);
                        is_unclosed = brackets[searched_to] == Bracket::Unopened;
                    }
                    is_unclosed && kind != END && (is_inside || brackets[index] == Bracket::Unopened)
                });
                if !goes_on {
                    if let (Some(line), Some(newline)) = (lines.last_mut(), newline) {
                        line.newline = Some(newline);
                        tokens[newline].flags &= !Lexeme::TRIVIA;
                    }
                    if kind == END {
                        break;
                    }
                    lines.push(Line { indentation, first_token: index, last_kind: kind, newline: None });
                    is_unclosed = false;
                }
            }
            if let Some(line) = lines.last_mut() {
                line.last_kind = kind;
            }
            match brackets[index] {
                Bracket::Opener => depth += 1,
                Bracket::Closer => depth -= 1,
                Bracket::Unclosed => is_unclosed = true,
                Bracket::Unopened => is_unclosed = false,
                Bracket::None => {}
            }
        }
        lines
    }

    /// The first token from `start` on that closes nothing, or that opens a line no deeper than `width`. The former
    /// shows that the lines before it are inside brackets whose opener is missing.
    fn end_of_deeper_lines(
        &self,
        text: &str,
        tokens: &[Lexeme],
        brackets: &[Bracket],
        start: usize,
        width: usize,
    ) -> usize {
        let mut line_start = None;
        for index in start..tokens.len() {
            if tokens[index].kind == self.newline {
                line_start = Some(tokens[index + 1].start as usize);
            } else if tokens[index].flags & Lexeme::TRIVIA == 0 {
                let is_shallow = line_start.take().is_some_and(|at| Indentation::at(text, at).width <= width);
                if is_shallow || brackets[index] == Bracket::Unopened {
                    return index;
                }
            }
        }
        tokens.len() - 1
    }

    /// Pairs the brackets up first, so that one without a partner cannot suspend the layout of all that follows.
    fn match_brackets(&self, tokens: &[Lexeme]) -> Vec<Bracket> {
        let mut roles = vec![Bracket::None; tokens.len()];
        let mut open: Vec<usize> = Vec::new();
        let mut open_counts = vec![0usize; self.brackets.len()];
        let pair_opened_by = |kind| self.brackets.iter().position(|pair| pair.0 == kind);
        for (index, token) in tokens.iter().enumerate() {
            if !self.brackets.iter().any(|pair| pair.0 == token.kind || pair.1 == token.kind) {
                continue;
            }
            let closes = |opener| self.brackets.contains(&(opener, token.kind));
            if self.brackets.iter().zip(&open_counts).any(|(pair, &count)| count > 0 && closes(pair.0)) {
                while let Some(opener) = open.pop() {
                    open_counts[pair_opened_by(tokens[opener].kind).unwrap_or(0)] -= 1;
                    if closes(tokens[opener].kind) {
                        (roles[opener], roles[index]) = (Bracket::Opener, Bracket::Closer);
                        break;
                    }
                    roles[opener] = Bracket::None;
                }
            } else if let Some(pair) = pair_opened_by(token.kind) {
                roles[index] = Bracket::Unclosed;
                open.push(index);
                open_counts[pair] += 1;
            } else {
                roles[index] = Bracket::Unopened;
            }
        }
        roles
    }

    /// Opens or closes blocks so that the last one is that of `line`. Returns what is wrong with its indentation.
    fn place(&self, blocks: &mut Vec<Block>, line: &Line, next: Option<&Line>) -> Option<&'static str> {
        const MIXED: &str = "this line mixes tabs and spaces differently from the lines above it";
        let Indentation { width, length, .. } = line.indentation;
        let mut inner = None;
        while blocks.last().is_some_and(|block| block.indentation.width > width && block.tolerated != Some(width)) {
            inner = blocks.pop();
        }
        let outer = blocks.last_mut()?;
        if outer.tolerated == Some(width) {
            return None;
        }
        if outer.indentation.width == width {
            let is_mixed = outer.indentation.length != length;
            outer.tolerated = is_mixed.then_some(width);
            return is_mixed.then_some(MIXED);
        }
        let Some(mut inner) = inner else {
            let is_mixed = length <= outer.indentation.length;
            blocks.push(Block { indentation: line.indentation.clone(), tolerated: None });
            return is_mixed.then_some(MIXED);
        };
        // The line lies between two blocks. The next line hints at which one was meant; failing that, the nearer.
        let (next_width, inner_width) = (next.map_or(0, |next| next.indentation.width), inner.indentation.width);
        let stays_inside = if self.block_openers.contains(&line.last_kind) {
            next_width > inner_width
        } else {
            next_width == inner_width || inner_width - width <= width - outer.indentation.width
        };
        if stays_inside {
            inner.tolerated = Some(width);
            blocks.push(inner);
        } else {
            outer.tolerated = Some(width);
        }
        Some("this line's indentation matches no enclosing block")
    }
}

impl Indentation {
    fn at(text: &str, start: usize) -> Self {
        let mut indentation = Self { range: start..start, width: 0, length: 0 };
        for byte in &text.as_bytes()[start..] {
            (indentation.width, indentation.length) = match byte {
                b' ' => (indentation.width + 1, indentation.length + 1),
                b'\t' => ((indentation.width / TAB_STOP + 1) * TAB_STOP, indentation.length + 1),
                // A form feed starts a new page, at its left edge.
                b'\x0c' => (0, 0),
                _ => break,
            };
            indentation.range.end += 1;
        }
        indentation
    }
}

/// Copies tokens, and their faults, while empty ones are put between them.
struct Output<'a> {
    input: &'a Lexed,
    copied: usize,
    copied_faults: usize,
    lexed: Lexed,
}

impl Output<'_> {
    fn copy_to(&mut self, end: usize) {
        let shift = self.lexed.tokens.len() - self.copied;
        self.lexed.tokens.extend_from_slice(&self.input.tokens[self.copied..end]);
        self.copied = end;
        while let Some(fault) = self.input.faults.get(self.copied_faults).filter(|fault| fault.token < end) {
            self.lexed.faults.push(Fault { token: fault.token + shift, ..fault.clone() });
            self.copied_faults += 1;
        }
    }

    fn insert(&mut self, kind: u16, count: usize) {
        let token = Lexeme { start: self.input.tokens[self.copied].start, kind, flags: 0 };
        self.lexed.tokens.resize(self.lexed.tokens.len() + count, token);
    }
}
