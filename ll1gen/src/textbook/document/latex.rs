//! LaTeX for the body of a document. It needs no package.

use super::Block;
use crate::textbook::join;

pub fn write(block: &Block, out: &mut String) {
    match block {
        Block::Heading(text) => out.extend(["\\subsection*{", &escape(text), "}\n"]),
        Block::Lines(lines) => {
            out.extend(["\\noindent ", &join(lines.iter().map(|line| escape(line)), "\\\\\n"), "\n"]);
        }
        // A `verbatim` environment could be ended by the text in it.
        Block::Verbatim(lines) => {
            let line = |line: &String| format!("\\mbox{{{}}}", escape(line).replace(' ', "~"));
            out.extend(["\\noindent{\\ttfamily ", &join(lines.iter().map(line), "\\\\\n"), "\\par}\n"]);
        }
        Block::Grid(grid) => {
            let row = |cells: &[String]| format!("{} \\\\\n", join(cells.iter().map(|cell| escape(cell)), " & "));
            let columns = (0..grid.header.len()).map(|column| if grid.right.contains(&column) { "r|" } else { "l|" });
            out.extend(["\\noindent\\begin{tabular}{|", &join(columns, ""), "}\n\\hline\n"]);
            out.extend([&row(&grid.header), "\\hline\n"]);
            out.extend(grid.rows.iter().map(|cells| row(cells)));
            out.push_str("\\hline\n\\end{tabular}\n");
        }
    }
}

/// Characters that pdfLaTeX knows only as commands in mathematics.
const MATHEMATICS: &str = "ε varepsilon ϵ epsilon α alpha β beta γ gamma δ delta λ lambda μ mu π pi σ sigma τ tau \
    φ varphi ω omega → rightarrow ← leftarrow ↑ uparrow ↓ downarrow ↔ leftrightarrow ⇒ Rightarrow ⇔ Leftrightarrow \
    ∅ emptyset ∈ in ∪ cup ∩ cap ⊆ subseteq ≤ leq ≥ geq ≠ neq ∧ wedge ∨ vee ¬ neg ∀ forall ∃ exists × times ÷ div \
    · cdot ∗ ast ⊥ bot ⊤ top ⊢ vdash ⊣ dashv ⟨ langle ⟩ rangle … ldots";

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', character]),
            // After `\\` the first two would be read as its options, and dashes would join into one.
            '[' | '*' | '-' => escaped.extend(['{', character, '}']),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '<' => escaped.push_str("\\textless{}"),
            '>' => escaped.push_str("\\textgreater{}"),
            '|' | '│' | '├' => escaped.push_str("\\textbar{}"),
            '`' | '└' => escaped.push_str("\\textasciigrave{}"),
            '\'' => escaped.push_str("\\textquotesingle{}"),
            '"' => escaped.push_str("\\texttt{\\char34}"),
            '─' => escaped.push_str("{-}"),
            _ if character.is_ascii() => escaped.push(character),
            _ => match MATHEMATICS.split_once(character).and_then(|(_, rest)| rest.split(' ').nth(1)) {
                Some(command) => escaped.extend(["$\\", command, "$"]),
                None => escaped.push(character),
            },
        }
    }
    escaped
}
