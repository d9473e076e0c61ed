//! Grammars over characters, which know nothing of programs.
//!
//! The marker is such a grammar, so that it can be handed on as data: `course/assets/quiz.js` runs it
//! in a browser as [`Grammar::accepts`] does here, and Moodle gets a list of its spellings.

use std::collections::{BTreeSet, HashMap};

use evaldiff_syntax::descend;
use itertools::{Itertools, iproduct};

/// A rule's position in its grammar.
pub type RuleId = usize;

pub enum Rule {
    /// In lower case. It matches capitals from A to Z too.
    Text(String),
    Exact(String),
    OneOf(&'static str),
    NoneOf(&'static str),
    /// Matches nothing, at the end of the text or before one of these characters.
    Before(&'static str),
    Sequence(Vec<RuleId>),
    /// The first is the usual spelling.
    Choice(Vec<RuleId>),
    /// Any number of times, or none.
    Repeat(RuleId),
    /// A rule with too many spellings to list, and the one that stands for it in each style.
    Sampled(RuleId, [&'static str; STYLES]),
    /// A rule whose spellings are too rare to list.
    Unlisted(RuleId),
}

/// A list of spellings keeps to one style at a time, so that it has `(1, 2, 3)` and not `(1, 2 3)`.
pub const STYLES: usize = 3;

/// A listed spelling departs from the usual one in at most this many choices.
const MAX_DEPARTURES: usize = 3;
const MAX_SPELLINGS_PER_STYLE: usize = 80;

const MAX_REMEMBERED: usize = 100_000;

#[derive(Default)]
pub struct Grammar {
    pub rules: Vec<Rule>,
}

type Offsets = BTreeSet<usize>;

/// One text that is being matched.
struct Matcher<'a> {
    rules: &'a [Rule],
    text: &'a str,
    /// Several spellings of a list start with its first item, so without this, nested lists would take exponential time.
    choices_tried: HashMap<(RuleId, Offsets), Offsets>,
}

impl Matcher<'_> {
    /// The offsets at which the rule can end, if it starts at one of these.
    fn advance(&mut self, rule: RuleId, starts: &Offsets) -> Offsets {
        if starts.is_empty() {
            return Offsets::new();
        }
        let (rules, text) = (self.rules, self.text);
        let step = |length: &dyn Fn(&str) -> Option<usize>| {
            starts.iter().filter_map(|&start| Some(start + length(&text[start..])?)).collect()
        };
        let first_if = |rest: &str, set: &str, is_in: bool| {
            rest.chars().next().filter(|&c| set.contains(c) == is_in).map(char::len_utf8)
        };
        descend(|| match &rules[rule] {
            Rule::Text(own) => {
                step(&|rest| rest.get(..own.len())?.eq_ignore_ascii_case(own).then_some(own.len()))
            }
            Rule::Exact(own) => step(&|rest| rest.starts_with(own).then_some(own.len())),
            Rule::OneOf(set) => step(&|rest| first_if(rest, set, true)),
            Rule::NoneOf(set) => step(&|rest| first_if(rest, set, false)),
            Rule::Before(set) => step(&|rest| first_if(rest, set, false).is_none().then_some(0)),
            Rule::Sequence(parts) => {
                parts.iter().fold(starts.clone(), |ends, &part| self.advance(part, &ends))
            }
            Rule::Choice(all) => {
                let key = (rule, starts.clone());
                if let Some(ends) = self.choices_tried.get(&key) {
                    return ends.clone();
                }
                let ends: Offsets = all.iter().flat_map(|&it| self.advance(it, starts)).collect();
                if self.choices_tried.len() == MAX_REMEMBERED {
                    self.choices_tried.clear();
                }
                self.choices_tried.insert(key, ends.clone());
                ends
            }
            Rule::Repeat(part) => {
                let (mut ends, mut newest) = (starts.clone(), starts.clone());
                while !newest.is_empty() {
                    newest = self.advance(*part, &newest);
                    newest.retain(|&end| ends.insert(end));
                }
                ends
            }
            Rule::Sampled(part, _) | Rule::Unlisted(part) => self.advance(*part, starts),
        })
    }
}

impl Grammar {
    pub fn accepts(&self, rule: RuleId, text: &str) -> bool {
        let mut matcher = Matcher { rules: &self.rules, text, choices_tried: HashMap::new() };
        matcher.advance(rule, &Offsets::from([0])).contains(&text.len())
    }

    /// The commonest texts that the rule accepts, with the usual one first.
    pub fn spellings(&self, rule: RuleId) -> Vec<String> {
        let all = (0..STYLES).flat_map(|style| self.spelled(rule, style, MAX_DEPARTURES));
        all.sorted_by_key(|(departures, _)| *departures).map(|(_, text)| text).unique().collect()
    }

    pub fn usual_spelling(&self, rule: RuleId) -> Option<String> {
        self.spelled(rule, 0, 0).pop().map(|(_, text)| text)
    }

    /// Works upwards from the first rule, since a rule is added after its parts.
    fn spelled(&self, last: RuleId, style: usize, max_departures: usize) -> Vec<Spelling> {
        let mut known: Vec<Vec<Spelling>> = Vec::new();
        for rule in &self.rules[..=last] {
            let of = |part: RuleId| known.get(part).into_iter().flatten();
            let only = |text: &str| vec![(0, text.to_owned())];
            let concatenated =
                |(a, b): (&Spelling, &Spelling)| (a.0 + b.0, format!("{}{}", a.1, b.1));
            let followed_by = |heads: Vec<Spelling>, &part: &RuleId| {
                commonest(max_departures, iproduct!(&heads, of(part)).map(concatenated))
            };
            let spellings = match rule {
                Rule::Text(text) | Rule::Exact(text) => only(text),
                Rule::OneOf(set) => only(&set.chars().take(1).collect::<String>()),
                Rule::NoneOf(_) | Rule::Unlisted(_) => Vec::new(),
                Rule::Before(_) | Rule::Repeat(_) => only(""),
                Rule::Sampled(_, samples) => only(samples[style]),
                Rule::Sequence(parts) => parts.iter().fold(only(""), followed_by),
                Rule::Choice(all) => {
                    let alternative = |&it: &RuleId| {
                        let departure = usize::from(it != all[0]);
                        of(it).map(move |(count, text)| (count + departure, text.clone()))
                    };
                    commonest(max_departures, all.iter().flat_map(alternative))
                }
            };
            known.push(spellings);
        }
        known.pop().unwrap_or_default()
    }
}

/// A text, after the number of its departures from the usual one.
type Spelling = (usize, String);

fn commonest(max_departures: usize, spellings: impl Iterator<Item = Spelling>) -> Vec<Spelling> {
    let sorted = spellings.filter(|it| it.0 <= max_departures).sorted_by_key(|it| it.0);
    sorted.unique_by(|(_, text)| text.clone()).take(MAX_SPELLINGS_PER_STYLE).collect()
}
