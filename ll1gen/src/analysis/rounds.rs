//! FIRST and FOLLOW as they are worked out by hand: in rounds, each of which reads only the round before.

use std::collections::BTreeMap;

use super::cfg::{Cfg, NonterminalId, ProductionId, Symbol};
use super::sets::Sets;
use crate::grammar::{TokenId, TokenSet};

/// How many set members all rounds together may show.
pub const MAX_ROUND_ENTRIES: usize = 2_000_000;

/// The sets that grew in one round: each one's tokens afterwards, and whether it holds ε.
pub type Round = BTreeMap<NonterminalId, (TokenSet, bool)>;

/// Round 0 reads empty sets. `None` past [`MAX_ROUND_ENTRIES`].
pub fn first_rounds(cfg: &Cfg) -> Option<Vec<Round>> {
    let count = cfg.nonterminals.len();
    let mut known = Sets { nullable: vec![false; count], first: vec![TokenSet::default(); count], follow: Vec::new() };
    let uses = cfg.uses();
    let mut due: Vec<ProductionId> = cfg.production_ids().collect();
    collect(|| {
        let mut round = Round::new();
        for production in due.drain(..) {
            let (lhs, (first, nullable)) = (cfg[production].lhs, known.first_of(&cfg[production].rhs));
            grow(&mut round, lhs, (&known.first[lhs.index()], known.nullable[lhs.index()]), (&first, nullable));
        }
        for (id, grown) in &round {
            (known.first[id.index()], known.nullable[id.index()]) = grown.clone();
            due.extend(uses[id.index()].iter().map(|&(user, _)| user));
        }
        due.sort_unstable();
        due.dedup();
        round
    })
}

/// Round 0 only puts `$` after the start symbols. `None` past [`MAX_ROUND_ENTRIES`].
pub fn follow_rounds(cfg: &Cfg, sets: &Sets) -> Option<Vec<Round>> {
    let mut known = vec![TokenSet::default(); cfg.nonterminals.len()];
    let mut due: Vec<ProductionId> = cfg.production_ids().collect();
    let mut next: Round = cfg.starts.iter().map(|&id| (id, (TokenSet::from_iter([TokenId::END]), false))).collect();
    collect(|| {
        let round = std::mem::take(&mut next);
        for (&id, (grown, _)) in &round {
            known[id.index()] = grown.clone();
            due.extend(&cfg[id].productions);
        }
        for production in due.drain(..) {
            let mut after = known[cfg[production].lhs.index()].clone();
            for &symbol in cfg[production].rhs.iter().rev() {
                if let Symbol::Nonterminal(id) = symbol {
                    grow(&mut next, id, (&known[id.index()], false), (&after, false));
                }
                sets.prepend(symbol, &mut after);
            }
        }
        round
    })
}

fn grow(round: &mut Round, id: NonterminalId, old: (&TokenSet, bool), added: (&TokenSet, bool)) {
    if !added.0.difference(old.0).is_empty() || (added.1 && !old.1) {
        let (tokens, nullable) = round.entry(id).or_insert_with(|| (old.0.clone(), old.1));
        tokens.insert_all(added.0);
        *nullable |= added.1;
    }
}

/// Takes rounds until one changes nothing.
fn collect(mut next_round: impl FnMut() -> Round) -> Option<Vec<Round>> {
    let (mut rounds, mut entries) = (Vec::new(), 0);
    while entries <= MAX_ROUND_ENTRIES {
        let round = next_round();
        if round.is_empty() {
            return Some(rounds);
        }
        entries += round.values().map(|(tokens, _)| 1 + tokens.iter().count()).sum::<usize>();
        rounds.push(round);
    }
    None
}
