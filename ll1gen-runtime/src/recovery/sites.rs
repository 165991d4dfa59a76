//! Chooses the words at which a repair may edit: the last few, and earlier ones on which indentation casts doubt.

use alloc::vec::Vec;
use core::ops::Range;

use super::cost;
use super::reader::Reader;
use super::runner::Judge;
use super::words::{Gap, MID_LINE};

/// How many words before the point of detection are always tried.
const WINDOW: usize = 32;
/// How many of the last sites, and as many others, are tried at first.
pub(super) const FEW: usize = 3;
/// The same where that gave a repair, but an unlikely one.
pub(super) const MANY: usize = 6;
/// How many odd lines of each sort are looked into.
const MAX_ODDITIES: usize = 4;
/// The most words of one line that are tried.
const LONGEST_LINE: usize = 32;
/// How many words back the line that a closer lines up with is sought.
const LONGEST_BLOCK: usize = 1 << 14;

/// The sites for the mistake at which the reader stopped, in order, none before `floor`.
pub(super) fn choose(reader: &mut Reader<'_>, floor: usize) -> Vec<usize> {
    let detected = reader.position();
    let mut sites: Vec<usize> = (detected.saturating_sub(WINDOW).max(floor)..=detected).collect();
    // Only indentation is evidence enough to go back behind an earlier repair.
    let floor = if reader.oddities.is_empty() { floor } else { 0 };
    sites.extend(doubtful(reader).into_iter().filter(|&site| site >= floor));
    sites.retain(|&site| is_free(reader, site));
    sites.sort_unstable();
    sites.dedup();
    sites
}

/// Of `sites`, the last `count`, and as many where the text is least like the rest of the file.
pub(super) fn likeliest(judge: &mut Judge<'_, '_>, sites: &[usize], count: usize) -> Vec<usize> {
    let (earlier, last) = sites.split_at(sites.len().saturating_sub(count));
    let (mut surprises, mut likeliest) = (Vec::with_capacity(earlier.len()), Vec::new());
    for &site in earlier {
        let oddities = &judge.reader.oddities;
        let oddity = |word| oddities.binary_search_by_key(&word, |it| it.0).map_or(0, |at| oddities[at].1);
        let oddity = oddity(site).max(oddity(site + 1));
        // The first line that is badly out of place, and the word before it, come ahead of all the rest.
        if oddity > cost::DEEPER && likeliest.len() < 2 {
            likeliest.push(site);
            continue;
        }
        let next = (site + 1).min(judge.reader.words.end());
        let rarity = 2 * judge.usual_cost(site) + judge.usual_cost(next);
        surprises.push((-(2 * oddity + judge.habits.weigh(rarity, 0)), site));
    }
    surprises.sort_unstable();
    likeliest.extend(surprises.iter().take(count).map(|it| it.1));
    likeliest.sort_unstable();
    likeliest.extend(last);
    likeliest
}

/// Whether an edit here would keep clear of every earlier repair.
pub(super) fn is_free(reader: &Reader<'_>, site: usize) -> bool {
    let words = &reader.words;
    site <= words.end() && !words[site].is_skipped && !words.list[site..].iter().take(2).any(|word| word.is_claimed)
}

/// The words that may hold a missing or stray opener or closer, which can show any distance later.
pub(super) fn doubtful(reader: &mut Reader<'_>) -> Vec<usize> {
    let detected = reader.position();
    let mut sites = Vec::new();
    let opener = reader.opener_before(detected);
    let mut from = opener.unwrap_or(detected);
    sites.extend(opener);
    let line = line_start(reader, detected);
    if let Some(aligned) = aligned_line(reader, line).filter(|_| detected < reader.words.end()) {
        sites.extend(line_from(reader, aligned));
        from = from.min(aligned);
    }

    // Once an opener or closer is wrong, every closer around it is out of line, so the first oddities tell most.
    let oddities = &reader.oddities[reader.oddities.partition_point(|&(word, _)| word < from)..];
    let oddities = &oddities[..oddities.len().min(LONGEST_BLOCK)];
    let grave: Vec<usize> =
        oddities.iter().filter(|it| it.1 > cost::DEEPER).map(|it| it.0).take(2 * MAX_ODDITIES).collect();
    let mut slight = Vec::new();
    for &until in grave.first().into_iter().chain([&detected]) {
        let before = oddities[..oddities.partition_point(|it| it.0 < until)].iter().rev();
        slight.extend(before.filter(|it| it.1 == cost::DEEPER).map(|it| it.0).take(MAX_ODDITIES / 2));
    }
    reader.machine.work += oddities.len() as u64 / 8;
    for word in slight {
        sites.extend(line_from(reader, line_start(reader, word.saturating_sub(1))));
        sites.push(word);
    }
    for word in grave {
        sites.extend(word.saturating_sub(1)..=word);
        let Some(opener) = reader.opener_before(word) else { continue };
        sites.push(opener);
        if reader.words[word].indent > reader.nesting.innermost(reader.history[word]).indent {
            let aligned = aligned_line(reader, word);
            sites.extend(aligned.into_iter().flat_map(|aligned| line_from(reader, aligned)));
        }
    }
    sites.retain(|&site| site <= detected);
    sites
}

fn line_start(reader: &Reader<'_>, word: usize) -> usize {
    let earliest = word.saturating_sub(2 * LONGEST_LINE);
    (earliest..=word).rfind(|&word| reader.words[word].gap == Gap::Line).unwrap_or(word)
}

/// The words of the line that begins with `start`, and the first of the next, before which its end lies.
fn line_from(reader: &Reader<'_>, start: usize) -> Range<usize> {
    let limit = reader.words.end().min(start + LONGEST_LINE);
    start..(start + 1..limit).find(|&word| reader.words[word].gap == Gap::Line).unwrap_or(limit) + 1
}

/// The first word of the line that opens the indented block just above the line of `word`.
fn aligned_line(reader: &mut Reader<'_>, word: usize) -> Option<usize> {
    let indent = Some(reader.words[word].indent).filter(|&indent| indent != MID_LINE)?;
    let dividers = reader.tables.hints.dividers;
    let mut above = (word.saturating_sub(LONGEST_BLOCK)..word).rev();
    let found = above.find(|&at| reader.words[at].indent <= indent + 1 && !dividers.contains(&reader.words[at].kind));
    reader.machine.work += (word - found.unwrap_or(word.saturating_sub(LONGEST_BLOCK))) as u64 / 8;
    found
}
