//! The pieces that a grammar of answers is written with: words, phrases, and what may stand between them.

use std::collections::{BTreeMap, BTreeSet};

use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::grammar::{Grammar, Rule, RuleId, STYLES};

macro_rules! with_blanks {
    ($more:literal) => {
        concat!(" \t\n\r\u{a0}\u{2009}\u{200b}\u{202f}\u{3000}\u{feff}", $more)
    };
}

pub(super) const BLANKS: &str = with_blanks!("");
pub(super) const QUOTES: &str = "'\"`‘’“”„";
/// In Scheme's data and in printed text, these only keep words apart.
pub(super) const SEPARATORS: &str = with_blanks!("'\"`‘’“”„,;");
const BLANKS_AND_QUOTES: &str = with_blanks!("'\"`‘’“”„");
/// The two sets above, without the marks that make a string.
const SEPARATORS_OUTSIDE_STRINGS: &str = with_blanks!("'`‘’,;");
const BLANKS_AND_APOSTROPHES: &str = with_blanks!("'`‘’");
/// A word ends before one of these.
pub(super) const DELIMITERS: &str = with_blanks!("'\"`‘’“”„,;()[]{}.:!=\\");
pub(super) const DIGITS: &str = "0123456789";

/// These may stand before, between and after an answer's values.
const FILLERS: [&str; 24] = [
    "and",
    "then",
    "it",
    "the program",
    "prints",
    "print",
    "printed",
    "outputs",
    "output",
    "displays",
    "gives",
    "returns",
    "evaluates to",
    "followed by",
    "the answer is",
    "answer",
    "the result is",
    "result",
    "the value is",
    "value",
    "newline",
    "#<void>",
    "#!void",
    "void",
];

/// How closely a text must follow an outcome.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum MatchStrictness {
    /// The text can mean nothing else.
    #[default]
    Strict,
    /// The text may mean the outcome, and only the instructor can say.
    Charitable,
}

/// A grammar that is being written for one program, with the rules that all its parts share.
#[derive(Default)]
pub(super) struct GrammarBuilder {
    pub grammar: Grammar,
    pub notation: Notation,
    pub strictness: MatchStrictness,
    /// Whether `"12"` and `12` are different answers. Without strings, a student who writes the first is only quoting.
    pub minds_quotes: bool,
    /// The ways in which the program spells each of its words, by the word in lower case.
    casings: BTreeMap<String, BTreeSet<String>>,
    end_of_word: RuleId,
    /// Blanks, and those quotation marks that mean nothing.
    pub padding: RuleId,
    /// Between the items of a Scheme list.
    pub separator: RuleId,
    /// Between two words, where `\n` may stand for a line break.
    pub space: RuleId,
    /// Likewise in printed text, which may have any quotation marks.
    pub printed_space: RuleId,
    /// Between one value and the next.
    pub between_values: RuleId,
}

impl GrammarBuilder {
    /// It adds to `grammar`.
    pub fn new(
        grammar: Grammar,
        program: &str,
        notation: Notation,
        strictness: MatchStrictness,
    ) -> Self {
        let has_strings =
            notation == Notation::Ml || program.contains('"') || program.contains("string");
        let minds_quotes = has_strings && strictness == MatchStrictness::Strict;
        let mut builder = Self { grammar, notation, strictness, minds_quotes, ..Self::default() };
        for word in words_of(program) {
            builder.casings.entry(word.to_ascii_lowercase()).or_default().insert(word.to_owned());
        }
        let (padding, separators) = if minds_quotes {
            (BLANKS_AND_APOSTROPHES, SEPARATORS_OUTSIDE_STRINGS)
        } else {
            (BLANKS_AND_QUOTES, SEPARATORS)
        };
        builder.end_of_word = builder.add(Rule::Before(DELIMITERS));
        builder.padding = builder.any_of(padding);
        let separator = builder.any_of(separators);
        builder.separator = builder.add(Rule::Sampled(separator, [" ", ", ", ","]));
        let [(gap, space), (_, printed_space)] = [separators, SEPARATORS].map(|marks| {
            let gaps = [builder.add(Rule::OneOf(marks)), builder.text("\\n"), builder.text("\\t")];
            let gap = builder.choice(gaps);
            let spaces = builder.repeat(gap);
            (gap, builder.sampled(spaces, " "))
        });
        (builder.space, builder.printed_space) = (space, printed_space);
        // Void is left out of an outcome, but a student may well write it down.
        let void =
            if notation == Notation::Ml { ["()", "- : unit = ()"] } else { ["(void)", "<void>"] };
        let mut fillers = vec![gap, builder.phrases(&FILLERS)];
        let signs = ["=>", "->", "→", "⇒", ":", "&"];
        fillers.extend(signs.iter().chain(&void).map(|it| builder.text(it)));
        let filler = builder.choice(fillers);
        let fillers = builder.repeat(filler);
        builder.between_values = builder.add(Rule::Sampled(fillers, [" ", ", ", ","]));
        builder
    }

    pub fn add(&mut self, rule: Rule) -> RuleId {
        self.grammar.rules.push(rule);
        self.grammar.rules.len() - 1
    }

    pub fn text(&mut self, text: &str) -> RuleId {
        self.add(Rule::Text(text.to_ascii_lowercase()))
    }

    /// Text that the program gives. Its case matters if the program may have changed it, or has chosen between two.
    pub fn own_text(&mut self, text: &str) -> RuleId {
        let is_contested = |word: &str| match self.casings.get(&word.to_ascii_lowercase()) {
            Some(casings) => casings.iter().any(|it| it != word),
            None => word.contains(|c: char| c.is_ascii_uppercase()),
        };
        if self.strictness == MatchStrictness::Strict && words_of(text).any(is_contested) {
            self.add(Rule::Exact(text.to_owned()))
        } else {
            self.text(text)
        }
    }

    /// The rule, and under a charitable reading also that which `doubtful` writes.
    pub fn or_charitably(
        &mut self,
        rule: RuleId,
        doubtful: impl FnOnce(&mut Self) -> RuleId,
    ) -> RuleId {
        if self.strictness == MatchStrictness::Strict {
            return rule;
        }
        let doubtful = doubtful(self);
        self.choice([rule, doubtful])
    }

    pub fn sequence(&mut self, parts: impl Into<Vec<RuleId>>) -> RuleId {
        self.add(Rule::Sequence(parts.into()))
    }

    pub fn choice(&mut self, alternatives: impl Into<Vec<RuleId>>) -> RuleId {
        self.add(Rule::Choice(alternatives.into()))
    }

    pub fn optional(&mut self, rule: RuleId) -> RuleId {
        let nothing = self.sequence([]);
        self.choice([nothing, rule])
    }

    pub fn repeat(&mut self, rule: RuleId) -> RuleId {
        self.add(Rule::Repeat(rule))
    }

    pub fn any_of(&mut self, characters: &'static str) -> RuleId {
        let one = self.add(Rule::OneOf(characters));
        self.repeat(one)
    }

    pub fn any_but(&mut self, characters: &'static str) -> RuleId {
        let one = self.add(Rule::NoneOf(characters));
        self.repeat(one)
    }

    pub fn sampled(&mut self, rule: RuleId, sample: &'static str) -> RuleId {
        self.add(Rule::Sampled(rule, [sample; STYLES]))
    }

    /// Like [`GrammarBuilder::optional`], for a part that lists of spellings leave out.
    pub fn tolerated(&mut self, rule: RuleId) -> RuleId {
        let unlisted = self.unlisted(rule);
        self.optional(unlisted)
    }

    pub fn unlisted(&mut self, rule: RuleId) -> RuleId {
        self.add(Rule::Unlisted(rule))
    }

    /// Like [`GrammarBuilder::phrases`], where lists of spellings have only the first few.
    pub fn phrases_listing(&mut self, listed: usize, phrases: &[&str]) -> RuleId {
        let (common, rare) = phrases.split_at(listed.min(phrases.len()));
        let rare = self.phrases(rare);
        let all = [self.phrases(common), self.unlisted(rare)];
        self.choice(all)
    }

    /// The rule, where it is no mere start of a longer word.
    pub fn whole(&mut self, rule: RuleId) -> RuleId {
        self.sequence([rule, self.end_of_word])
    }

    pub fn word(&mut self, word: &str) -> RuleId {
        let text = self.text(word);
        self.whole(text)
    }

    pub fn joined(&mut self, parts: &[RuleId], gap: RuleId) -> RuleId {
        self.sequence(parts.iter().flat_map(|&part| [gap, part]).skip(1).collect::<Vec<_>>())
    }

    /// Any one of them. `_` stands for a word that `subject` matches, and without a subject, such a phrase is left out.
    pub fn phrases_about(&mut self, phrases: &[&str], subject: Option<RuleId>) -> RuleId {
        let mut all = Vec::new();
        for phrase in phrases {
            let word = |word: &str| if word == "_" { subject } else { Some(self.word(word)) };
            if let Some(words) = phrase.split(' ').map(word).collect::<Option<Vec<_>>>() {
                all.push(self.joined(&words, self.space));
            }
        }
        self.choice(all)
    }

    pub fn phrases(&mut self, phrases: &[&str]) -> RuleId {
        self.phrases_about(phrases, None)
    }

    /// Printed text, or a string's, with any `gap` between its words.
    pub fn prose(&mut self, text: &str, gap: RuleId) -> Option<RuleId> {
        let words: Vec<RuleId> = words_of(text).map(|word| self.word_or_bracket(word)).collect();
        let on_one_line = text.split_whitespace().join(" ");
        let exact = (!on_one_line.is_empty()).then(|| self.word_or_bracket(&on_one_line))?;
        let loose = (!words.is_empty()).then(|| self.joined(&words, gap));
        Some(self.choice(std::iter::once(exact).chain(loose).collect::<Vec<_>>()))
    }

    fn word_or_bracket(&mut self, text: &str) -> RuleId {
        let rule = self.own_text(text);
        if text.ends_with(BRACKETS) { rule } else { self.whole(rule) }
    }
}

const BRACKETS: [char; 6] = ['(', ')', '[', ']', '{', '}'];

/// Each bracket is a word of its own.
pub(super) fn words_of(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split(|c: char| c.is_whitespace() || SEPARATORS.contains(c));
    let pieces = pieces.flat_map(|piece| piece.split_inclusive(BRACKETS));
    let pairs = pieces.map(|piece| piece.split_at(piece.trim_end_matches(BRACKETS).len()));
    pairs.flat_map(|(word, bracket)| [word, bracket]).filter(|word| !word.is_empty())
}
