//! A lossless JSON tree from lelwel and logos.

mod lexer;

use lexer::Token;
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

pub fn tree(text: &str) -> Option<Cst<'_>> {
    let mut errors = Vec::new();
    let tree = Parser::new(text, &mut errors).parse(&mut errors);
    errors.is_empty().then_some(tree)
}

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens((): &mut (), text: &'a str, errors: &mut Vec<Span>) -> (Vec<Token>, Vec<Span>) {
        // Reserving ahead spares lelwel most of the copying that its template does.
        let (mut tokens, mut spans) = (Vec::with_capacity(text.len() / 6), Vec::with_capacity(text.len() / 6));
        for (token, span) in Token::lexer(text.as_bytes()).spanned() {
            tokens.push(token.unwrap_or_else(|()| {
                errors.push(span.clone());
                Token::Error
            }));
            spans.push(span);
        }
        (tokens, spans)
    }

    fn create_diagnostic(&self, span: Span, _message: String) -> Span {
        span
    }
}
