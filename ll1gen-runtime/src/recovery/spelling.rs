//! Tells which tokens are easily written for each other.

/// No keyword that is longer is worth comparing.
const LONGEST: usize = 32;

/// Whether `written` is a word that could be a slip for `keyword`: another letter case, or one wrong, missing, extra or
/// transposed letter, or two in a long word.
pub(super) fn is_misspelling(written: &str, keyword: &str) -> bool {
    if !is_word(written) || !is_word(keyword) || written == keyword || written.len() < 2 {
        return false;
    }
    let (written, keyword) = (written.as_bytes(), keyword.as_bytes());
    let allowed = match written.len().max(keyword.len()) {
        0..=2 => usize::from(written.iter().rev().eq(keyword)),
        3..=6 => 1,
        7..=LONGEST => 2,
        _ => return false,
    };
    written.len().abs_diff(keyword.len()) <= allowed && distance(written, keyword) <= allowed
}

/// Whether two pieces of punctuation are alike: one is the other and one character more, or they differ in one of
/// two characters, or they are marks or brackets that do the same job in other places.
pub(super) fn is_lookalike(written: &str, wanted: &str) -> bool {
    const FAMILIES: [&str; 4] = [",;:", ",.", ")]}", "([{"];
    if is_word(written) || is_word(wanted) || written.len() > 3 || wanted.len() > 3 {
        return false;
    }
    match (written.len(), wanted.len()) {
        (0, _) | (_, 0) => false,
        (1, 1) => FAMILIES.iter().any(|family| family.contains(written) && family.contains(wanted)),
        _ => distance(written.as_bytes(), wanted.as_bytes()) == 1,
    }
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(is_word_character)
}

pub(super) fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The edit distance with transpositions, ignoring letter case.
fn distance(left: &[u8], right: &[u8]) -> usize {
    let same = |row: usize, column: usize| left[row - 1].eq_ignore_ascii_case(&right[column - 1]);
    let mut table = [[0u8; LONGEST + 1]; LONGEST + 1];
    for row in 0..=left.len() {
        for column in 0..=right.len() {
            table[row][column] = if row == 0 || column == 0 {
                (row + column) as u8
            } else {
                let mut best = table[row - 1][column].min(table[row][column - 1]) + 1;
                best = best.min(table[row - 1][column - 1] + u8::from(!same(row, column)));
                if row > 1 && column > 1 && same(row, column - 1) && same(row - 1, column) {
                    best = best.min(table[row - 2][column - 2] + 1);
                }
                best
            };
        }
    }
    table[left.len()][right.len()].into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_are_misspellings_and_other_words_are_not() {
        for (written, keyword) in [("whiel", "while"), ("While", "while"), ("fucntoin", "function"), ("fi", "if")] {
            assert!(is_misspelling(written, keyword), "{written}");
        }
        for (written, keyword) in [("i", "if"), ("id", "if"), ("white", "until"), ("while", "while"), ("=", "==")] {
            assert!(!is_misspelling(written, keyword), "{written}");
        }
        assert!(!is_misspelling(&"a".repeat(40), &"a".repeat(41)));
    }

    #[test]
    fn punctuation_is_alike_by_shape_or_by_job() {
        assert!(is_lookalike("=", "==") && is_lookalike("!=", "~=") && is_lookalike(",", ";"));
        assert!(!is_lookalike("+", ")") && !is_lookalike("do", "to") && !is_lookalike("", ";"));
    }
}
