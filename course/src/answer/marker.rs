//! The one judge of what a student wrote, for `--answer`, `--mark`, the HTML sheet and Moodle.

use evaldiff_runtime::End;
use evaldiff_syntax::Notation;
use itertools::Itertools;

use super::builder::MatchStrictness::{Charitable, Strict};
use super::builder::{BLANKS, DELIMITERS, GrammarBuilder, QUOTES, words_of};
use super::grammar::{Grammar, Rule, RuleId};
use super::values::AloneOrAmongOthers::{Alone, WithOthers};
use super::{ExpectedAnswer, JudgedResponse};

/// A longer text is unreadable.
pub const MAX_ANSWER_BYTES: usize = 100_000;

/// These may stand in any answer's data.
const DATA_WORDS: [&str; 18] = [
    "#t",
    "#f",
    "true",
    "false",
    "#true",
    "#false",
    "empty",
    "null",
    "nil",
    "list",
    "cons",
    "vector",
    "box",
    "none",
    "some",
    "#<procedure>",
    "#<undefined>",
    "<fun>",
];

/// Judges the answers to one question. Its rules are tried in the order of the fields.
pub struct Marker {
    pub grammar: Grammar,
    pub blank: RuleId,
    /// One for each expected answer.
    pub answers: Vec<RuleId>,
    /// What may be meant as the right answer, though it is not plainly so.
    pub doubtful: RuleId,
    /// Any answer that is plain enough to be called wrong.
    pub legible: RuleId,
}

/// What a marker needs to know of its question.
pub struct QuestionFacts<'a> {
    pub program: &'a str,
    pub notation: Notation,
    pub answers: Vec<&'a ExpectedAnswer>,
    pub right: &'a ExpectedAnswer,
    /// Whether the sheet gives the answers letters, from A.
    pub has_letters: bool,
}

impl Marker {
    pub fn new(facts: &QuestionFacts<'_>) -> Marker {
        let QuestionFacts { program, notation, .. } = *facts;
        let mut builder = GrammarBuilder::new(Grammar::default(), program, notation, Strict);
        let mut answers = Vec::new();
        for (position, expected) in facts.answers.iter().enumerate() {
            let answer = builder.answer(expected);
            let letter = ('a'..='z').nth(position).filter(|_| facts.has_letters);
            answers.push(letter.map_or(answer, |letter| builder.option(letter, answer)));
        }
        let mark = builder.add(Rule::OneOf("-–—?"));
        let blank = [builder.any_of(BLANKS), builder.optional(mark), builder.any_of(BLANKS)];
        let blank = builder.sequence(blank);
        let mut builder = GrammarBuilder::new(builder.grammar, program, notation, Charitable);
        let doubtful = [builder.answer(facts.right), builder.interleaved(facts.right)];
        let (doubtful, legible) = (builder.choice(doubtful), builder.legible(facts));
        Marker { grammar: builder.grammar, blank, answers, doubtful, legible }
    }

    /// Whether the text is this one answer to the program.
    pub fn fits(text: &str, expected: &ExpectedAnswer, program: &str, notation: Notation) -> bool {
        // A grammar is as large as its outcome, and no word is spelled in a twelfth of its letters.
        let letters = |text: &str| text.chars().filter(|&c| !DELIMITERS.contains(c)).count();
        let outcome = &expected.outcome;
        let length: usize =
            outcome.values.iter().chain([&outcome.output]).map(|it| letters(it)).sum();
        if text.len() > MAX_ANSWER_BYTES || length > 12 * text.len() + 100 {
            return false;
        }
        let mut builder = GrammarBuilder::new(Grammar::default(), program, notation, Strict);
        let answer = builder.answer(expected);
        builder.grammar.accepts(answer, text)
    }

    pub fn judge(&self, text: &str) -> JudgedResponse {
        if text.len() > MAX_ANSWER_BYTES {
            return JudgedResponse::Unreadable;
        }
        let accepts = |rule: RuleId| self.grammar.accepts(rule, text);
        let given = self.answers.iter().positions(|&rule| accepts(rule)).collect_vec();
        if accepts(self.blank) {
            JudgedResponse::Blank
        } else if !given.is_empty() || !accepts(self.doubtful) && accepts(self.legible) {
            JudgedResponse::Given(given)
        } else {
            JudgedResponse::Unreadable
        }
    }

    /// Whether the usual spelling of each answer is taken for it, and for no other.
    pub fn tells_all_apart(&self) -> bool {
        let is_distinct = |(position, &rule): (usize, &RuleId)| {
            let usual = self.grammar.usual_spelling(rule);
            usual.is_some_and(|it| self.judge(&it) == JudgedResponse::Given(vec![position]))
        };
        self.answers.iter().enumerate().all(is_distinct)
    }

    /// Whether a capital can change the verdict.
    pub fn minds_case(&self) -> bool {
        self.grammar.rules.iter().any(|rule| matches!(rule, Rule::Exact(_)))
    }

    /// Common ways to write one of the answers, for a system that can only compare texts.
    pub fn spellings(&self, position: usize) -> Vec<String> {
        let mut all = self.grammar.spellings(self.answers[position]);
        all.retain(|text| text.trim() == text && self.judge(text).includes(position));
        all
    }
}

impl GrammarBuilder {
    /// What is printed, before the values or after them, and then how the run ends.
    fn answer(&mut self, expected: &ExpectedAnswer) -> RuleId {
        let outcome = &expected.outcome;
        if !expected.is_an_answer() {
            return self.choice([]);
        }
        let output = self.output(&outcome.output);
        let is_alone = outcome.values.len() == 1 && output.is_none();
        let context = if is_alone { Alone } else { WithOthers };
        let values: Vec<RuleId> = outcome.values.iter().map(|it| self.value(it, context)).collect();
        let values = (!values.is_empty()).then(|| self.joined(&values, self.between_values));
        let results = match (output, values) {
            (Some(output), Some(values)) => {
                let orders = [[output, values], [values, output]];
                let orders = orders.map(|parts| self.joined(&parts, self.between_values));
                Some(self.choice(orders))
            }
            _ => output.or(values),
        };
        let ending = (outcome.end != End::Ok).then(|| self.ending(expected));
        let mut parts: Vec<RuleId> = results.into_iter().chain(ending).collect();
        if parts.is_empty() {
            parts.push(self.no_value());
        }
        let then = self.add(Rule::Sampled(self.between_values, [" ", ", then ", ", "]));
        let all = self.joined(&parts, then);
        self.sentence(all)
    }

    /// Quotation marks mean nothing in what is printed, or around it.
    fn output(&mut self, printed: &str) -> Option<RuleId> {
        let quotes = self.any_of(QUOTES);
        let line = |text: &str| {
            let words = self.prose(text, self.printed_space)?;
            Some(self.sequence([quotes, words, quotes]))
        };
        let lines: Vec<RuleId> = printed.lines().filter_map(line).collect();
        (!lines.is_empty()).then(|| self.joined(&lines, self.between_values))
    }

    fn no_value(&mut self) -> RuleId {
        let unit = if self.notation == Notation::Ml { "()" } else { "(void)" };
        self.phrases(&["no value", "nothing", "no output", "void", "#<void>", unit])
    }

    /// With any words that lead up to it, and a full stop.
    fn sentence(&mut self, body: RuleId) -> RuleId {
        let filler = self.sampled(self.between_values, "");
        let equals = self.text("= ");
        let parts = [self.tolerated(equals), filler, body, filler, self.any_of(".! ")];
        self.sequence(parts)
    }

    /// The answer, its letter, or the letter and then the answer.
    fn option(&mut self, letter: char, answer: RuleId) -> RuleId {
        let (lead, marks) = (self.text("option "), self.any_of(" ().:"));
        let (lead, letter) = (self.tolerated(lead), self.word(&letter.to_string()));
        let label = [lead, marks, letter, marks, self.tolerated(answer)];
        let label = self.sequence(label);
        self.choice([answer, label])
    }

    /// An outcome does not record how its output and its values took turns, even within a line.
    fn interleaved(&mut self, right: &ExpectedAnswer) -> RuleId {
        let outcome = &right.outcome;
        let letters = words_of(&outcome.output).flat_map(str::chars);
        let mut pieces: Vec<RuleId> = letters.map(|it| self.text(&it.to_string())).collect();
        if outcome.values.is_empty() || pieces.is_empty() {
            return self.choice([]);
        }
        for value in &outcome.values {
            let spellings = [self.text(value), self.value(value, WithOthers)];
            pieces.push(self.choice(spellings));
        }
        let piece = self.choice(pieces.clone());
        let mut parts = vec![piece; pieces.len()];
        parts.extend((outcome.end != End::Ok).then(|| self.ending(right)));
        let all = self.joined(&parts, self.between_values);
        self.sentence(all)
    }

    /// Data in balanced brackets, and perhaps an ending. Any other word may be a way to say the right thing.
    fn legible(&mut self, facts: &QuestionFacts<'_>) -> RuleId {
        let known = known_words(facts);
        let mut atoms = vec![self.any_number(), self.phrases(&DATA_WORDS), self.phrases(&known)];
        atoms.push(self.no_value());
        atoms.extend(["#", "#&", "::"].map(|it| self.text(it)));
        // A group holds items, so the rule for an item is finished after it.
        let item = self.choice([]);
        let dot = self.text(" . ");
        let spaced = [self.separator, self.optional(dot), self.separator, item];
        let spaced = self.sequence(spaced);
        let inside = [self.repeat(spaced), self.separator];
        let inside = self.sequence(inside);
        for [open, close] in [["(", ")"], ["[", "]"], ["{", "}"]] {
            let group = [self.text(open), inside, self.text(close)];
            atoms.push(self.sequence(group));
        }
        self.grammar.rules[item] = Rule::Choice(atoms);
        let value = self.sequence([item, self.between_values]);
        let values = self.repeat(value);
        let ending = self.any_ending(facts.right.outcome.end);
        let last = self.choice([item, ending]);
        let all = self.sequence([values, last]);
        self.sentence(all)
    }
}

/// The words of the expected answers. If the right one has a word, a wrong one may have any other of the program's.
fn known_words<'p>(facts: &QuestionFacts<'p>) -> Vec<&'p str> {
    let words = |expected: &'p ExpectedAnswer| {
        let texts = expected.outcome.values.iter().chain([&expected.outcome.output]);
        texts.flat_map(|text| words_of(text)).filter(|word| word.contains(char::is_alphabetic))
    };
    let mut known: Vec<&str> = facts.answers.iter().copied().flat_map(words).collect();
    if words(facts.right).any(|word| !DATA_WORDS.contains(&word)) {
        let is_a_name = |word: &&str| word.starts_with(char::is_alphabetic) && *word != "or";
        known.extend(words_of(facts.program).filter(is_a_name));
    }
    known.into_iter().sorted().dedup().collect()
}
