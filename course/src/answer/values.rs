//! The ways to write an atom or Scheme's data, worked out from how evaldiff prints them.

use evaldiff_syntax::{Notation, descend};

use self::AloneOrAmongOthers::{Alone, WithOthers};
use self::Quoting::{Quoted, Unquoted};
use super::builder::{GrammarBuilder, QUOTES, words_of};
use super::grammar::{Rule, RuleId};
use super::tokens::{Stream, is_closer, tokens_of};

const PROCEDURES: [&str; 7] =
    ["<fun>", "a procedure", "procedure", "a function", "function", "a closure", "closure"];
const EMPTY_LISTS: [&str; 5] = ["empty", "null", "nil", "empty list", "the empty list"];

/// Whether a value stands alone in its answer. Only then can brackets go, or a comma be part of a number.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum AloneOrAmongOthers {
    Alone,
    WithOthers,
}

/// Whether a datum is under a quote, where `(list 2 3)` is a list of three items and no call.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quoting {
    Quoted,
    Unquoted,
}

/// A datum's rule for each [`Quoting`].
#[derive(Clone, Copy)]
struct DatumRules([RuleId; 2]);

impl DatumRules {
    fn when(self, quoting: Quoting) -> RuleId {
        self.0[quoting as usize]
    }
}

fn rules_of(data: &[DatumRules], quoting: Quoting) -> Vec<RuleId> {
    data.iter().map(|it| it.when(quoting)).collect()
}

impl GrammarBuilder {
    pub(super) fn value(&mut self, printed: &str, context: AloneOrAmongOthers) -> RuleId {
        if self.notation == Notation::Ml {
            return self.ml_phrase(printed);
        }
        let tokens = &mut tokens_of(printed, self.notation);
        let data: Vec<DatumRules> = std::iter::from_fn(|| self.datum(tokens, context)).collect();
        let value = self.joined(&rules_of(&data, Unquoted), self.padding);
        // A spreadsheet takes `(5)` for an accountant's -5.
        let inside = printed.strip_prefix('(').and_then(|it| it.strip_suffix(')'));
        self.or_charitably(value, |builder| {
            let negative = inside.and_then(|it| builder.number(&format!("-{it}"), context));
            builder.choice(Vec::from_iter(negative))
        })
    }

    fn datum(
        &mut self,
        tokens: &mut Stream<'_>,
        context: AloneOrAmongOthers,
    ) -> Option<DatumRules> {
        let token = tokens.next()?;
        Some(descend(|| match token {
            "(" | "{" => {
                let is_a_quotation = tokens.peek() == Some(&"quote");
                let items = self.items(tokens);
                let list = self.list(&items, context);
                match items[..] {
                    [_, Some(DatumRules([quoted, _]))] if is_a_quotation => {
                        DatumRules(list.0.map(|it| self.or_charitably(it, |_| quoted)))
                    }
                    _ => list,
                }
            }
            "#(" => {
                let name = tokens.next_if(|it| it.starts_with("struct:"));
                let fields: Vec<DatumRules> = self.items(tokens).into_iter().flatten().collect();
                self.vector(name, &fields)
            }
            "#&" => {
                let contents = Vec::from_iter(self.datum(tokens, WithOthers));
                let contents = rules_of(&contents, Unquoted);
                let sign = self.text("#&");
                let literal = self.sequence([&[sign], &contents[..]].concat());
                let call = self.call(&["box"], &contents);
                DatumRules([literal, self.choice([literal, call])])
            }
            _ => DatumRules([self.atom(token, context); 2]),
        }))
    }

    /// Up to the closing bracket, with `None` for the dot of a pair.
    fn items(&mut self, tokens: &mut Stream<'_>) -> Vec<Option<DatumRules>> {
        let mut items = Vec::new();
        while tokens.peek().is_some() && tokens.next_if(is_closer).is_none() {
            let is_a_dot = tokens.next_if_eq(&".").is_some();
            items.push(if is_a_dot { None } else { self.datum(tokens, WithOthers) });
        }
        items
    }

    fn bracketed(&mut self, inside: RuleId) -> RuleId {
        let [open, close] = ["([{", ")]}"].map(|it| self.add(Rule::OneOf(it)));
        self.joined(&[open, inside, close], self.padding)
    }

    fn call(&mut self, operators: &[&str], operands: &[RuleId]) -> RuleId {
        let operator = self.phrases_listing(1, operators);
        let operands = self.joined(operands, self.space);
        let inside = self.joined(&[operator, operands], self.space);
        self.bracketed(inside)
    }

    fn list(&mut self, items: &[Option<DatumRules>], context: AloneOrAmongOthers) -> DatumRules {
        let (dot, quote, nothing) = (self.word("."), self.text("'"), self.sequence([]));
        let (mut tail, mut spread, items) = match *items {
            [ref items @ .., None, Some(last)] => (last, None, items),
            _ => {
                let (brackets, quote) = (self.bracketed(nothing), self.optional(quote));
                let literal = self.sequence([quote, brackets]);
                let call = self.call(&["list"], &[]);
                let empty = [literal, self.phrases_listing(1, &EMPTY_LISTS), self.unlisted(call)];
                (DatumRules([self.choice(empty); 2]), Some(DatumRules([nothing; 2])), items)
            }
        };
        // It is built from the end, since each tail of a list may be written in any of a list's ways.
        for &item in items.iter().rev().flatten() {
            let inside = DatumRules([Quoted, Unquoted].map(|quoting| {
                let (item, tail) = (item.when(quoting), tail.when(quoting));
                let dotted = self.joined(&[item, dot, tail], self.space);
                let Some(rest) = spread.map(|it| it.when(quoting)) else { return dotted };
                let all =
                    if rest == nothing { item } else { self.joined(&[item, rest], self.separator) };
                let dotted = self.unlisted(dotted);
                self.choice([all, dotted])
            }));
            let [literal, sloppy] = inside.0.map(|it| self.bracketed(it));
            let parts = rules_of(&[item, tail], Unquoted);
            let quoted = self.sequence([quote, literal]);
            let mut spellings = vec![self.or_charitably(literal, |_| sloppy), quoted];
            spellings.extend(spread.map(|_| self.call(&["list"], &[inside.when(Unquoted)])));
            spellings.push(self.call(&["cons", "mcons"], &parts));
            (tail, spread) = (DatumRules([literal, self.choice(spellings)]), Some(inside));
        }
        // Without its brackets, a list of one item would read as that item.
        match spread.filter(|_| context == Alone && items.len() > 1) {
            Some(DatumRules([_, bare])) => DatumRules(tail.0.map(|it| self.choice([it, bare]))),
            None => tail,
        }
    }

    /// A transparent structure is printed as a vector that starts with `struct:` and its name.
    fn vector(&mut self, tag: Option<&str>, fields: &[DatumRules]) -> DatumRules {
        let fields = rules_of(fields, Unquoted);
        let items: Vec<RuleId> =
            tag.map(|it| self.word(it)).into_iter().chain(fields.clone()).collect();
        let inside = self.joined(&items, self.separator);
        let (quote, hash) = (self.text("'"), self.text("#"));
        let literal = [self.optional(quote), hash, self.bracketed(inside)];
        let literal = self.sequence(literal);
        let call = match tag.and_then(|it| it.strip_prefix("struct:")) {
            Some(name) => self.call(&[&format!("make-{name}"), name], &fields),
            None => self.call(&["vector"], &fields),
        };
        DatumRules([literal, self.choice([literal, call])])
    }

    pub(super) fn atom(&mut self, token: &str, context: AloneOrAmongOthers) -> RuleId {
        match token {
            "#t" => self.phrases(&["#t", "true", "#true"]),
            "#f" => self.phrases(&["#f", "false", "#false"]),
            "#<void>" => self.phrases(&[token, "(void)", "void"]),
            // The bare word may as well mean an error.
            "#<undefined>" | "<undefined>" => {
                let printed = self.phrases(&[token, "<undefined>"]);
                self.or_charitably(printed, |builder| builder.word("undefined"))
            }
            "#<procedure>" | "<fun>" => {
                let named = [self.text("#<procedure"), self.any_but(">"), self.text(">")];
                let spellings = [self.word(token), self.sequence(named), self.phrases(&PROCEDURES)];
                self.choice(spellings)
            }
            _ if token.len() > 1 && token.starts_with(['"', '\'']) => self.string(token, context),
            _ => self.number(token, context).unwrap_or_else(|| {
                let quote = self.text("'");
                let is_a_constructor = self.notation == Notation::Ml;
                let name = if is_a_constructor { self.text(token) } else { self.own_text(token) };
                let symbol = [self.optional(quote), self.whole(name)];
                self.sequence(symbol)
            }),
        }
    }

    /// Its quotation marks may go only where it would not read as a number, or as several items.
    fn string(&mut self, quoted: &str, context: AloneOrAmongOthers) -> RuleId {
        let inside = quoted.get(1..quoted.len() - 1).unwrap_or_default();
        let unescaped = inside.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\"");
        let words = self.prose(&unescaped, self.space);
        let quote = self.add(Rule::OneOf(QUOTES));
        let parts: Vec<RuleId> = [quote].into_iter().chain(words).chain([quote]).collect();
        let mut spellings = vec![self.own_text(quoted), self.joined(&parts, self.padding)];
        let is_plainly_text = unescaped.starts_with(char::is_alphabetic)
            && (context == Alone || words_of(&unescaped).count() == 1);
        spellings.extend(words.filter(|_| is_plainly_text || !self.minds_quotes));
        self.choice(spellings)
    }
}
