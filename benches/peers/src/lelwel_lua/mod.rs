//! A lossless Lua tree from lelwel and logos.

mod lexer;

use lexer::Token;
use logos::Logos;

include!(concat!(env!("OUT_DIR"), "/lua/generated.rs"));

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
        let (mut tokens, mut spans) = (Vec::with_capacity(text.len() / 3), Vec::with_capacity(text.len() / 3));
        let mut lexer = Token::lexer(text.as_bytes());
        if text.starts_with('#') {
            lexer.bump(text.find('\n').unwrap_or(text.len()));
            tokens.push(Token::Comment);
            spans.push(lexer.span());
        }
        for (token, span) in lexer.spanned() {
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

    fn predicate_stat_1(&self) -> bool {
        self.peek(1) == Token::Equal
    }

    fn predicate_namelist_1(&self) -> bool {
        self.peek(1) == Token::Name
    }

    fn predicate_tableconstructor_1(&self) -> bool {
        self.peek(1) != Token::RightBrace
    }

    fn predicate_field_1(&self) -> bool {
        self.peek(1) == Token::Equal
    }
}
