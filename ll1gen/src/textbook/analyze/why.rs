//! How a token got into a FIRST or FOLLOW set: the shortest chain of the rules that define those sets.

use std::collections::{HashMap, VecDeque};

use super::Analysis;
use crate::analysis::{NonterminalId, ProductionId, Symbol};
use crate::grammar::TokenId;
use crate::textbook::Refusal;
use crate::textbook::names::EMPTY;

/// How many lines one question may be answered with.
const MAX_WHY_LINES: usize = 100_000;

const FORMS: &str = "ask as in --why '+ in FOLLOW(D)', --why 'FIRST(S)', or with one symbol alone";

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Set {
    First(NonterminalId),
    Follow(NonterminalId),
}

/// A token, or `None` for ε.
type Member = Option<TokenId>;

#[derive(Clone, Copy)]
enum Reason {
    Start,
    Empty(ProductionId),
    /// The symbol at this position can come first in the production.
    Begins(ProductionId, usize),
    /// The symbol at the second position can come next after that at the first.
    Precedes(ProductionId, usize, usize),
    /// The symbol at this position can come last in the production.
    Ends(ProductionId, usize),
}

/// For each set that holds one member: the reason, and the set that the member came from.
type Reasons = HashMap<Set, (Reason, Option<Set>)>;

impl Analysis {
    /// For each member of a set that `question` names, a claim and the steps that lead to it.
    pub fn why(&self, question: &str) -> Result<Vec<(String, Vec<String>)>, Refusal> {
        let (member, sets) = self.read_question(question.trim())?;
        let all = || self.names.columns().into_iter().map(Some).chain([None]).collect();
        let (mut answers, mut lines) = (Vec::new(), 0);
        for member in member.map_or_else(all, |member| vec![member]) {
            let holders: Vec<Set> = sets.iter().copied().filter(|&set| self.holds(set, member)).collect();
            let reasons = if holders.is_empty() { Reasons::new() } else { self.reasons(member) };
            for set in holders {
                let steps = self.steps(&reasons, set, member);
                lines += steps.len();
                if lines > MAX_WHY_LINES {
                    return Err(Refusal(format!(
                        "the answer has more than {MAX_WHY_LINES} lines; name a token and a set"
                    )));
                }
                answers.push((self.claim(member, set), steps));
            }
        }
        if answers.is_empty() {
            let place = if let [set] = sets[..] { self.set_name(set) } else { "any such set".to_owned() };
            let claim = member.map_or("Nothing is".to_owned(), |member| format!("{} is not", self.member_name(member)));
            answers.push((format!("{claim} in {place}"), Vec::new()));
        }
        Ok(answers)
    }

    fn read_question(&self, question: &str) -> Result<(Option<Member>, Vec<Set>), Refusal> {
        let both = |id| [Set::First(id), Set::Follow(id)];
        let member =
            |text: &str| self.names.find_terminal(text).map(Some).or((text == EMPTY || text == "eps").then_some(None));
        if let Some(id) = self.names.find_nonterminal(question) {
            return Ok((None, both(id).into()));
        }
        if let Some(member) = member(question) {
            return Ok((Some(member), self.names.rows().into_iter().flat_map(both).collect()));
        }
        let unknown = |what: &str, text: &str| Refusal(format!("the grammar has no {what} `{text}`; {FORMS}"));
        let (token, set) = match question.rsplit_once(" in ").or_else(|| question.rsplit_once('∈')) {
            Some((token, set)) => (Some(token.trim()), set.trim()),
            None => (None, question),
        };
        let (kind, name) =
            set.strip_suffix(')').and_then(|set| set.split_once('(')).ok_or_else(|| unknown("symbol or set", set))?;
        let id = self.names.find_nonterminal(name.trim()).ok_or_else(|| unknown("nonterminal", name))?;
        let set = match kind.trim().to_uppercase().as_str() {
            "FIRST" => Set::First(id),
            "FOLLOW" => Set::Follow(id),
            _ => return Err(unknown("set", set)),
        };
        Ok((token.map(|token| member(token).ok_or_else(|| unknown("terminal", token))).transpose()?, vec![set]))
    }

    fn holds(&self, set: Set, member: Member) -> bool {
        match (set, member) {
            (Set::First(id), Some(token)) => self.sets.first[id.index()].contains(token),
            (Set::Follow(id), Some(token)) => self.sets.follow[id.index()].contains(token),
            (Set::First(id), None) => self.sets.nullable[id.index()],
            (Set::Follow(_), None) => false,
        }
    }

    fn reasons(&self, member: Member) -> Reasons {
        member.map_or_else(|| self.reasons_for_empty(), |token| self.reasons_for(token))
    }

    /// Spreads the token breadth first, from the places where it stands.
    fn reasons_for(&self, token: TokenId) -> Reasons {
        let (cfg, uses) = (self.cfg(), self.cfg().uses());
        let mut queue = VecDeque::new();
        if token == TokenId::END {
            queue.extend(cfg.starts.iter().map(|&start| (Set::Follow(start), Reason::Start, None)));
        }
        for id in cfg.production_ids() {
            for position in (0..cfg[id].rhs.len()).filter(|&at| cfg[id].rhs[at] == Symbol::Terminal(token)) {
                queue.extend(self.reached_from(id, position).into_iter().map(|(set, reason)| (set, reason, None)));
            }
        }
        let mut reasons = Reasons::new();
        while let Some((set, reason, source)) = queue.pop_front() {
            if reasons.contains_key(&set) {
                continue;
            }
            reasons.insert(set, (reason, source));
            let reached: Vec<(Set, Reason)> = match set {
                Set::First(id) => uses[id.index()].iter().flat_map(|&(user, at)| self.reached_from(user, at)).collect(),
                Set::Follow(id) => {
                    let last = |&production: &ProductionId| {
                        let before = self.just_before(production, cfg[production].rhs.len()).0.into_iter();
                        before.map(move |(at, id)| (Set::Follow(id), Reason::Ends(production, at)))
                    };
                    cfg[id].productions.iter().flat_map(last).collect()
                }
            };
            queue.extend(reached.into_iter().map(|(reached, reason)| (reached, reason, Some(set))));
        }
        reasons
    }

    /// The sets that take in whatever the symbol at `position` begins with.
    fn reached_from(&self, production: ProductionId, position: usize) -> Vec<(Set, Reason)> {
        let (before, is_first) = self.just_before(production, position);
        let follows = before.into_iter().map(|(at, id)| (Set::Follow(id), Reason::Precedes(production, at, position)));
        let first = (Set::First(self.cfg()[production].lhs), Reason::Begins(production, position));
        follows.chain(is_first.then_some(first)).collect()
    }

    /// The nonterminals with only nullable ones between them and `position`, and whether all before it is nullable.
    fn just_before(&self, production: ProductionId, position: usize) -> (Vec<(usize, NonterminalId)>, bool) {
        let mut before = Vec::new();
        for (at, &symbol) in self.cfg()[production].rhs[..position].iter().enumerate().rev() {
            let Symbol::Nonterminal(id) = symbol else { return (before, false) };
            before.push((at, id));
            if !self.sets.nullable[id.index()] {
                return (before, false);
            }
        }
        (before, true)
    }

    /// The source of a nullable nonterminal is the last of its right side to be found nullable.
    fn reasons_for_empty(&self) -> Reasons {
        let (cfg, uses) = (self.cfg(), self.cfg().uses());
        let mut open: Vec<usize> = cfg.productions.iter().map(|production| production.rhs.len()).collect();
        let mut queue: VecDeque<_> =
            cfg.production_ids().filter(|id| open[id.index()] == 0).map(|id| (id, None)).collect();
        let mut reasons = Reasons::new();
        while let Some((production, source)) = queue.pop_front() {
            let (lhs, set) = (cfg[production].lhs, Set::First(cfg[production].lhs));
            if reasons.contains_key(&set) {
                continue;
            }
            reasons.insert(set, (Reason::Empty(production), source));
            for &(user, _) in &uses[lhs.index()] {
                open[user.index()] -= 1;
                queue.extend((open[user.index()] == 0).then_some((user, Some(set))));
            }
        }
        reasons
    }

    fn steps(&self, reasons: &Reasons, set: Set, member: Member) -> Vec<String> {
        let chain: Vec<Set> = std::iter::successors(Some(set), |set| reasons[set].1).collect();
        chain
            .iter()
            .rev()
            .map(|&set| format!("{}, as {}", self.claim(member, set), self.explain(reasons[&set].0)))
            .collect()
    }

    fn explain(&self, reason: Reason) -> String {
        let names = &self.names;
        let rhs = |production: ProductionId| &self.cfg()[production].rhs[..];
        let name = |production, position: usize| names.symbol(rhs(production)[position]);
        let (production, fact, vanishing) = match reason {
            Reason::Start => return "that is a start symbol".to_owned(),
            Reason::Empty(id) => (id, "the right side can be empty".to_owned(), rhs(id)),
            Reason::Begins(id, at) => (id, format!("{} comes first", name(id, at)), &rhs(id)[..at]),
            Reason::Ends(id, at) => (id, format!("{} comes last", name(id, at)), &rhs(id)[at + 1..]),
            Reason::Precedes(id, at, next) => {
                (id, format!("{} comes after {}", name(id, next), name(id, at)), &rhs(id)[at + 1..next])
            }
        };
        let aside =
            if vanishing.is_empty() { String::new() } else { format!(", where {} ⇒* ε", names.symbols(vanishing)) };
        format!("{fact} in {}{aside}", names.numbered(production))
    }

    fn claim(&self, member: Member, set: Set) -> String {
        format!("{} ∈ {}", self.member_name(member), self.set_name(set))
    }

    fn member_name(&self, member: Member) -> &str {
        member.map_or(EMPTY, |token| self.names.terminal(token))
    }

    fn set_name(&self, set: Set) -> String {
        match set {
            Set::First(id) => format!("FIRST({})", self.names.nonterminal(id)),
            Set::Follow(id) => format!("FOLLOW({})", self.names.nonterminal(id)),
        }
    }
}
