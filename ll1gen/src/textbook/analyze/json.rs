//! The analysis as JSON.

use serde_json::{Map, Value, json};

use super::grids::terminal_move;
use super::{Analysis, Options};
use crate::analysis::{NonterminalId, ProductionId, Round, Symbol};
use crate::grammar::{TokenId, TokenSet};
use crate::textbook::Refusal;
use crate::textbook::names::EMPTY;

impl Analysis {
    pub fn json(&self, options: &Options) -> Result<Value, Refusal> {
        let (cfg, sets) = (self.cfg(), &self.sets);
        let production = |id: ProductionId| {
            let rhs: Vec<&str> = cfg[id].rhs.iter().map(|&symbol| self.names.key(symbol)).collect();
            json!({"number": id.number(), "lhs": cfg[cfg[id].lhs].name, "rhs": rhs})
        };
        let cell = |(token, cell): (TokenId, &[ProductionId])| {
            (self.terminal_key(token).to_owned(), cell.iter().map(|id| id.number()).collect())
        };
        let mut json = json!({"start": cfg[cfg.starts[0]].name});
        json["productions"] = cfg.production_ids().map(production).collect();
        json["first"] = self.by_nonterminal(&|id| self.set(&sets.first[id.index()], sets.nullable[id.index()]));
        json["follow"] = self.by_nonterminal(&|id| self.set(&sets.follow[id.index()], false));
        json["table"] = self.by_nonterminal(&|id| Value::Object(self.table.row(id).map(cell).collect()));
        json["ll1"] = self.table.is_ll1().into();
        if options.steps {
            let [first, follow] = self.rounds()?;
            json["rounds"] = json!({"first": self.changes(&first), "follow": self.changes(&follow)});
        }
        if options.table.synch {
            json["synch"] = self.by_nonterminal(&|id| self.set(&self.synch_tokens(id), false));
        }
        if options.table.pop {
            let moves = self.names.columns().into_iter().map(|token| (self.terminal_key(token), terminal_move(token)));
            json["terminals"] = moves.collect();
        }
        Ok(json)
    }

    fn terminal_key(&self, token: TokenId) -> &str {
        self.names.key(Symbol::Terminal(token))
    }

    fn by_nonterminal(&self, value: &dyn Fn(NonterminalId) -> Value) -> Value {
        self.names.rows().into_iter().map(|id| (self.cfg()[id].name.clone(), value(id))).collect()
    }

    fn set(&self, tokens: &TokenSet, with_empty: bool) -> Value {
        let mut members: Vec<&str> = tokens.iter().map(|token| self.terminal_key(token)).collect();
        members.extend(with_empty.then_some(EMPTY));
        members.sort_unstable();
        members.into()
    }

    fn changes(&self, rounds: &[Round]) -> Vec<Map<String, Value>> {
        let change =
            |(&id, set): (&NonterminalId, &(TokenSet, bool))| (self.cfg()[id].name.clone(), self.set(&set.0, set.1));
        rounds.iter().map(|round| round.iter().map(change).collect()).collect()
    }
}
