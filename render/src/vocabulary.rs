//! ML's words for Scheme's. Our own prose is written once, in Scheme's.

use evaldiff_syntax::Notation;

use crate::Prose;
use crate::text::Face;

const WORDS: [(&str, &str); 8] = [
    ("procedure", "function"),
    ("procedures", "functions"),
    ("procedure's", "function's"),
    ("lambda", "function"),
    ("lambdas", "functions"),
    ("letrec", "let rec"),
    ("form", "phrase"),
    ("forms", "phrases"),
];

const CODE: [(&str, &str); 5] = [
    ("`letrec`", "`let rec`"),
    ("`eq?`", "`==`"),
    ("`set!` and the mutating built-ins", "`:=`, `<-`, `incr` and `decr`"),
    ("`set!` or a mutating built-in", "`:=`, `<-`, `incr` or `decr`"),
    ("#<undefined>", "<undefined>"),
];

/// A top-level form is a phrase, and any other an expression.
fn words_of_ml(text: &str) -> String {
    let is_in_word = |c: char| c.is_alphanumeric() || "-'=_".contains(c);
    let text = text
        .replace("The form on", "The expression on")
        .replace("express a form", "express something");
    let pieces = text.split_inclusive(|c| !is_in_word(c)).map(|piece| {
        let word = piece.trim_end_matches(|c| !is_in_word(c));
        let known = WORDS.iter().find(|(scheme, _)| *scheme == word);
        [known.map_or(word, |&(_, ml)| ml), &piece[word.len()..]].concat()
    });
    pieces.collect()
}

/// Wording that has none of a user's text in it.
pub fn general(wording: &str, notation: Notation) -> String {
    match notation {
        Notation::Scheme => wording.to_owned(),
        Notation::Ml => words_of_ml(
            &CODE.iter().fold(wording.to_owned(), |text, (old, new)| text.replace(old, new)),
        ),
    }
}

impl Prose {
    /// For a sentence that has a user's text only as code.
    pub(crate) fn in_words_of(mut self, notation: Notation) -> Prose {
        for (face, text) in self.0.iter_mut().filter(|_| notation == Notation::Ml) {
            match face {
                Face::Plain => *text = words_of_ml(text),
                Face::Code if text == "#<undefined>" => _ = text.remove(0),
                _ => {}
            }
        }
        self
    }
}
