//! ML tokens to core forms. This file has the top level, and the cursor that the others share.

mod atoms;
mod bindings;
mod brackets;
mod expressions;
mod patterns;
mod types;

use bindings::Declaration;
use evaldiff_prose::{Prose, prose};
use types::DeclaredTypes;

use super::precedence::Precedence;
use super::resolve::resolve;
use super::token::{Token, tokenize};
use crate::{
    Expr, MAX_NESTING, Notation, Program, Result, Scopes, Sources, Span, Symbol, SyntaxError,
    descend, fail,
};

struct Parser<'s> {
    sources: &'s Sources,
    tokens: Vec<(Token, Span)>,
    next: usize,
    depth: usize,
    declared: DeclaredTypes,
}

enum Phrase {
    Let(Declaration),
    Expr(Expr),
    /// A `type` or an `exception`, as its text. To run it does nothing.
    Text(Expr),
}

/// Reads the files as one program. Each top-level phrase wraps all that follows it.
pub(crate) fn parse(sources: &Sources, files: &[u32], notes: &mut Vec<Prose>) -> Result<Program> {
    let mut tokens = Vec::new();
    for &file in files {
        let text = &sources.files()[file as usize].text;
        tokenize(text, file, &mut tokens)?;
        let end = text.trim_end().len();
        tokens.push((Token::End, Span::new(file, end..end)));
    }
    notes.extend(foreign_character(sources, &tokens));
    let mut parser = Parser { sources, tokens, next: 0, depth: 0, declared: Default::default() };
    let mut phrases = Vec::new();
    while parser.next < parser.tokens.len() {
        if matches!(parser.peek(), Token::End | Token::Fixed(";;")) {
            parser.next += 1;
        } else {
            phrases.push(parser.phrase()?);
        }
    }
    // No later phrase shows the values of the definitions that end a file, so these are shown.
    let (mut whole, mut ends_the_file) = (None, true);
    for phrase in phrases.into_iter().rev() {
        match &phrase {
            Phrase::Let(declaration) if ends_the_file && !declaration.names.is_empty() => {
                whole = match (shown_data(declaration), whole) {
                    (Some(shown), later @ Some(_)) => Some(Phrase::Text(shown).before(later)),
                    (shown, later) => shown.or(later),
                }
            }
            Phrase::Text(_) => {}
            _ => ends_the_file = false,
        }
        whole = Some(phrase.before(whole));
    }
    if let Some(expr) = &mut whole {
        resolve(expr, &mut Scopes::default())?;
    }
    Ok(Program { notation: Notation::Ml, ..Program::new(whole.map_or(vec![], Expr::into_body)) })
}

/// A note on the first character that is read here as what was meant, and that OCaml refuses.
fn foreign_character(sources: &Sources, tokens: &[(Token, Span)]) -> Option<Prose> {
    tokens.iter().find_map(|(token, span)| {
        let before = &sources.file(*span).text[..span.range().start];
        let what = match token {
            _ if before.ends_with('\u{a0}') => "a no-break space",
            Token::Literal(_) if sources.text(*span).starts_with(['“', '”']) => "a curly quote",
            Token::Name(name) | Token::Capital(name) if !name.as_str().is_ascii() => {
                "a name with a letter that is not ASCII"
            }
            _ => return None,
        };
        Some(prose!("{}: OCaml refuses {what}, though it is read here", sources.place(*span)))
    })
}

/// Shows what the declaration binds, but for its functions.
fn shown_data(declaration: &Declaration) -> Option<Expr> {
    let data = declaration.names.iter().filter(|&&name| !declaration.defines_as_function(name));
    let show = |&name: &Symbol| {
        Expr::var(name).at(declaration.span).shown(&format!("val {} = ", name.as_str()))
    };
    let shown: Vec<Expr> = data.map(show).collect();
    (!shown.is_empty()).then(|| Expr::sequence(shown))
}

impl Phrase {
    fn before(self, later: Option<Expr>) -> Expr {
        let or_nothing =
            |later: Option<Expr>, span| Expr::phrases(later.unwrap_or(Expr::void(span)));
        match self {
            Phrase::Expr(expr) if later.is_none() => expr,
            Phrase::Expr(expr) => Phrase::Text(expr.shown("")).before(later),
            Phrase::Text(expr) => {
                let later = or_nothing(later, expr.span);
                Expr::sequence(vec![expr, later])
            }
            Phrase::Let(declaration) => {
                let later = or_nothing(later, declaration.span);
                declaration.around(later)
            }
        }
    }
}

impl Parser<'_> {
    fn phrase(&mut self) -> Result<Phrase> {
        let earlier = self.next.checked_sub(1).map(|at| &self.tokens[at].0);
        let may_be_an_expression = matches!(earlier, None | Some(Token::End | Token::Fixed(";;")));
        let phrase = match self.peek() {
            Token::Fixed("type" | "exception") => Phrase::Text(self.type_declaration()?),
            Token::Fixed("let") => {
                let declaration = self.declaration()?;
                if self.sees("in") && !may_be_an_expression {
                    let hint =
                        "put `;;` or `let () =` before this `let`, or `in` after the one before it";
                    let message =
                        "`let … in` cannot come straight after a definition, in OCaml either";
                    return fail(declaration.span, message, hint);
                } else if self.eat("in") {
                    Phrase::Expr(declaration.around(self.sequence()?))
                } else {
                    declaration.into_expression().map_or_else(Phrase::Let, Phrase::Expr)
                }
            }
            _ => Phrase::Expr(self.sequence()?),
        };
        if matches!(self.peek(), Token::End | Token::Fixed(";;" | "let" | "type" | "exception")) {
            return Ok(phrase);
        }
        let hint = "check the brackets, or end the phrase with `;;`";
        fail(self.here(), "this does not continue the expression before it", hint)
    }

    fn peek(&self) -> &Token {
        self.ahead(0)
    }

    fn ahead(&self, distance: usize) -> &Token {
        self.tokens.get(self.next + distance).map_or(&Token::End, |(token, _)| token)
    }

    fn here(&self) -> Span {
        self.tokens[self.next].1
    }

    fn since(&self, start: Span) -> Span {
        start.through(self.tokens[self.next - 1].1)
    }

    fn sees(&self, fixed: &'static str) -> bool {
        *self.peek() == Token::Fixed(fixed)
    }

    fn eat(&mut self, fixed: &'static str) -> bool {
        let found = self.sees(fixed);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, fixed: &'static str, shape: &str) -> Result<()> {
        if self.eat(fixed) {
            return Ok(());
        }
        fail(self.here(), prose!("`{fixed}` is needed here"), prose!("write {shape}"))
    }

    /// Like `expect`, for the bracket that matches the one at `opener`.
    fn close(&mut self, opener: Span, closer: &'static str) -> Result<()> {
        if self.eat(closer) { Ok(()) } else { Err(self.unclosed(opener, closer)) }
    }

    /// The items up to `closer`, with `;` between them and perhaps after the last.
    fn items<T>(
        &mut self,
        opener: Span,
        closer: &'static str,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.sees(closer) && *self.peek() != Token::End {
            items.push(item(self)?);
            if !self.eat(";") {
                break;
            }
        }
        self.close(opener, closer).map(|()| items)
    }

    fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(SyntaxError::too_deep(self.here()));
        }
        let result = descend(|| inside(self));
        self.depth -= 1;
        result
    }
}
