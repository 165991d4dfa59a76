//! A JSON tree from pest. It keeps neither punctuation nor white space.

use pest::Parser;
use pest::iterators::Pairs;

#[derive(pest_derive::Parser)]
#[grammar = "pest_json/json.pest"]
struct Json;

pub fn tree(text: &str) -> Option<Pairs<'_, Rule>> {
    Json::parse(Rule::document, text).ok()
}
