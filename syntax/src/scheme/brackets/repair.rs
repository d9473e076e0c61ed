//! Tries each small change to the closers, and keeps the one after which the text looks best.

use std::ops::Range;

use super::lexeme::{self, Kind, Lexeme};
use super::reading::{Lengths, Penalty, Reading, Score, Text};
use super::shape::Slot;
use crate::Span;
use crate::scheme::token::Lexer;

/// A text does not say how wide its tabs were, so the width is taken that makes it look best.
const TAB_WIDTHS: [usize; 3] = [8, 4, 2];

/// The most closers that are thought to be missing in one place.
const MAX_MISSING: usize = 6;

/// The search gives up after this many steps, so that its time does not grow with the text's square.
const MAX_STEPS: usize = 10_000_000;

/// For each bracket that a repair leaves without a partner, which takes a second mistake to explain.
const UNMATCHED: Penalty = 8;

/// For a closer of the wrong shape, and for each further one that is missing in one place.
const RARE: Penalty = 4;

/// A repair that wins by less than this is not told apart from its rival.
const MARGIN: Penalty = 2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Edit {
    /// Add this many closers after the lexeme.
    Insert(usize),
    Remove,
    /// Give the closer the shape that its opener asks for.
    Reshape,
}

#[derive(Clone, Copy)]
pub(super) struct Repair {
    pub edit: Edit,
    /// The position of the lexeme that it applies to.
    pub at: usize,
    penalty: Penalty,
    /// Whether all brackets match after it.
    pub balances: bool,
    /// Whether, after it, no line inside a list starts in the first column.
    indents_all: bool,
}

/// What a repair is judged by.
#[derive(Clone, Copy, PartialEq)]
enum Goal {
    /// The suspects' brackets must match after it, and the rest of the text counts too.
    WholeText,
    /// The same, but what follows the suspects does not count, since another mistake is there.
    Prefix,
    /// The suspects are whole forms, whose brackets a second repair will match.
    Forms,
}

/// How far the best repair can be trusted.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Confidence {
    None,
    /// Its rivals are all on its line.
    Line,
    Place,
}

/// A list as it was written, so that a trial need not read it again.
#[derive(Clone, Copy)]
struct ReadList {
    slot: Slot,
    closer: usize,
    score: Score,
}

pub(super) struct Search {
    pub text: Text,
    /// By the position of the opener.
    lists: Vec<Option<ReadList>>,
    as_written: Reading,
}

impl Search {
    pub fn new(source: &str, lexer: &Lexer) -> Option<Search> {
        let widths = if source.contains('\t') { &TAB_WIDTHS[..] } else { &TAB_WIDTHS[..1] };
        let texts = widths.iter().filter_map(|&width| lexeme::scan(source, lexer.clone(), width));
        texts.map(Search::of).min_by_key(|it| it.as_written.score.penalty)
    }

    fn of(lexemes: Vec<Lexeme>) -> Search {
        let mut text = Text { lexemes, lengths: Lengths::default() };
        text.lengths = count_lengths(&text);
        let mut lists = vec![None; text.lexemes.len()];
        let (mut reading, mut at_openers) = (Reading::default(), Vec::new());
        for (at, lexeme) in text.lexemes.iter().enumerate() {
            let innermost = reading.open.last().copied();
            reading.take(&text, at);
            if let Kind::Open(_) = lexeme.kind {
                at_openers.push(reading.score);
            } else if let (Kind::Close(_), Some(list)) = (lexeme.kind, innermost)
                && let Some(earlier) = at_openers.pop()
            {
                let score = reading.score.since(earlier);
                lists[list.opener] = Some(ReadList { slot: list.slot, closer: at, score });
            }
        }
        Search { text, lists, as_written: reading }
    }

    pub fn is_balanced(&self) -> bool {
        self.as_written.faults() == 0
    }

    /// The first closer that the reader would stop at.
    pub fn first_unmatched(&self) -> Option<Span> {
        let mut reading = Reading::default();
        self.text.lexemes.iter().enumerate().find_map(|(at, lexeme)| {
            reading.take(&self.text, at);
            (reading.score.unmatched > 0).then_some(lexeme.span)
        })
    }

    /// The text as it was written, up to the lexeme at `end`.
    pub fn read_before(&self, end: usize) -> Reading {
        let mut reading = Reading::default();
        (0..end).for_each(|at| reading.take(&self.text, at));
        reading
    }

    /// Where to look for a mistake that was noticed at a lexeme, or one past the last.
    ///
    /// That is in its top-level form, or in the one before, which may have been closed too early.
    fn suspects(&self, noticed: usize) -> Range<usize> {
        let (mut starts, mut at) = ([0, 0], 0);
        while let Some(lexeme) = self.text.lexemes.get(at).filter(|_| at < noticed) {
            let is_list = matches!(lexeme.kind, Kind::Open(_));
            if is_list && lexeme.column == 0 {
                starts = [starts[1], at];
            }
            at = if is_list { self.lists[at].map_or(noticed, |it| it.closer) } else { at } + 1;
        }
        starts[0]..self.text.lexemes.len().min(noticed + 1)
    }

    /// The best repair that lets the reader get past the lexeme at which it `noticed` a mistake.
    pub fn best_before(&self, noticed: usize) -> Option<(Repair, Confidence)> {
        let (suspects, end) = (self.suspects(noticed), self.text.lexemes.len());
        let is_allowed = |edit| noticed < end || edit != Edit::Remove;
        let best = self.best(suspects.clone(), Goal::WholeText, is_allowed)?;
        let (Repair { edit: Edit::Insert(2..), at, .. }, _) = best else { return Some(best) };
        // Closers that are missing in several places can all be added at the last. So look for the first.
        let first = self.best(suspects.start..at + 1, Goal::Prefix, |it| it == Edit::Insert(1));
        Some(first.filter(|(first, _)| !self.row(at).contains(&first.at)).unwrap_or(best))
    }

    /// In a text whose brackets match, the best first half of a move of one closer near the lexeme at `at`.
    pub fn best_around(&self, at: usize) -> Option<(Repair, Confidence)> {
        let lexemes = &self.text.lexemes;
        let starts_a_form =
            |it: &usize| lexemes[*it].column == 0 && lexemes[*it].closer().is_none();
        let start = (0..lexemes.len().min(at + 1)).rfind(starts_a_form)?;
        let end = (at + 1..lexemes.len()).find(starts_a_form).unwrap_or(lexemes.len());
        self.best(start..end, Goal::Forms, |it| matches!(it, Edit::Insert(1) | Edit::Remove))
    }

    /// Of equally good repairs the last is taken, since it keeps the most of what was written.
    fn best(
        &self,
        suspects: Range<usize>,
        goal: Goal,
        is_allowed: impl Fn(Edit) -> bool,
    ) -> Option<(Repair, Confidence)> {
        let repairs = self.contenders(suspects, goal, is_allowed)?;
        let best = *repairs.iter().rev().min_by_key(|it| it.penalty)?;
        let has_evidence = self.layout_speaks_for(best);
        Some((best, if has_evidence { self.confidence(best, &repairs) } else { Confidence::None }))
    }

    /// The repairs that are within the margin of the best. Gives nothing if that takes too long.
    fn contenders(
        &self,
        suspects: Range<usize>,
        goal: Goal,
        is_allowed: impl Fn(Edit) -> bool,
    ) -> Option<Vec<Repair>> {
        let (mut repairs, mut bound, mut steps) = (Vec::new(), Penalty::MAX, 0);
        let mut reading = self.read_before(suspects.start);
        for at in suspects.clone() {
            // A penalty only grows, so no later repair can make up for what has been read.
            if reading.score.penalty >= bound {
                break;
            }
            for (edit, mut trial) in self.trials(&mut reading, at) {
                steps += 1 + trial.open.len() + self.read_on(&mut trial, at + 1..suspects.end);
                if !is_allowed(edit) || goal != Goal::Forms && trial.score.unmatched > 0 {
                    continue;
                }
                let mut penalty = self.rarity(edit, at);
                if goal == Goal::WholeText {
                    steps += self.read_on(&mut trial, suspects.end..self.text.lexemes.len());
                    penalty += UNMATCHED * trial.faults();
                } else if goal == Goal::Forms {
                    trial.close_all(&self.text);
                }
                penalty += trial.score.penalty;
                if penalty < bound {
                    let (balances, indents_all) =
                        (trial.faults() == 0, trial.score.unindented == 0);
                    repairs.push(Repair { edit, at, penalty, balances, indents_all });
                    bound = bound.min(penalty + MARGIN);
                }
            }
            if steps > MAX_STEPS {
                return None;
            }
        }
        repairs.retain(|it| it.penalty < bound);
        Some(repairs)
    }

    /// Takes the lexeme at `at`, and gives each edit of it with the reading that would follow instead.
    fn trials(&self, reading: &mut Reading, at: usize) -> Vec<(Edit, Reading)> {
        let mut trials = Vec::new();
        if let Some(closer) = self.text.lexemes[at].closer() {
            trials.push((Edit::Remove, reading.clone()));
            if let Some(list) = reading.open.last().filter(|it| it.closer != closer) {
                let mut trial = reading.clone();
                trial.close(&self.text, list.closer);
                trials.push((Edit::Reshape, trial));
            }
        }
        reading.take(&self.text, at);
        let most = self.as_written.open.len().clamp(1, MAX_MISSING);
        let mut trial = reading.clone();
        for (count, list) in (1..=most).zip(reading.open.iter().rev()) {
            trial.close(&self.text, list.closer);
            trials.push((Edit::Insert(count), trial.clone()));
        }
        trials
    }

    /// How unlikely the mistake is that an edit undoes, whatever the rest of the text looks like.
    fn rarity(&self, edit: Edit, at: usize) -> Penalty {
        let lexemes = &self.text.lexemes;
        let is_word = |it: &Lexeme| !matches!(it.kind, Kind::Open(_) | Kind::Close(_));
        let splits_words = is_word(&lexemes[at])
            && lexemes.get(at + 1).is_some_and(|it| is_word(it) && !it.starts_line);
        let empties_a_list = matches!(lexemes[at].kind, Kind::Open(_));
        match edit {
            Edit::Remove => 0,
            Edit::Reshape => RARE,
            Edit::Insert(count) => {
                RARE * (count - 1) + MARGIN * usize::from(splits_words || empties_a_list)
            }
        }
    }

    /// Reads the lexemes, and says in how many steps. A whole list among them takes one.
    fn read_on(&self, reading: &mut Reading, lexemes: Range<usize>) -> usize {
        let (mut at, mut steps) = (lexemes.start, 0);
        while at < lexemes.end {
            reading.take(&self.text, at);
            if let Some(list) = self.lists[at].filter(|it| it.closer < lexemes.end)
                && reading.open.pop_if(|it| it.slot == list.slot).is_some()
            {
                reading.score.add(list.score);
                at = list.closer;
            }
            (at, steps) = (at + 1, steps + 1);
        }
        steps
    }

    /// A text with no indentation is evidence only if it has several lines, with whole forms on each.
    fn layout_speaks_for(&self, repair: Repair) -> bool {
        let lexemes = &self.text.lexemes;
        let has_several_lines = lexemes.iter().skip(1).any(|it| it.starts_line);
        has_several_lines && (repair.indents_all || lexemes.iter().any(|it| it.indentation > 0))
    }

    /// The closers that stand in a row with the lexeme at `at`, and the lexeme before them.
    /// To add or remove one anywhere in such a row gives the same tree.
    fn row(&self, at: usize) -> Range<usize> {
        let lexemes = &self.text.lexemes;
        let start = lexemes[..=at].iter().rposition(|it| it.closer().is_none()).unwrap_or(0);
        start..at + 1 + lexemes[at + 1..].iter().take_while(|it| it.closer().is_some()).count()
    }

    fn confidence(&self, best: Repair, rivals: &[Repair]) -> Confidence {
        let line = |it: &Repair| self.text.lexemes[it.at].last_line;
        let row = self.row(best.at);
        let mut others =
            rivals.iter().filter(|it| it.edit != best.edit || !row.contains(&it.at)).peekable();
        if others.peek().is_none() {
            Confidence::Place
        } else if others.all(|it| it.edit == best.edit && line(it) == line(&best)) {
            Confidence::Line
        } else {
            Confidence::None
        }
    }
}

fn count_lengths(text: &Text) -> Lengths {
    let (mut lengths, mut reading) = (Lengths::default(), Reading::default());
    for (at, lexeme) in text.lexemes.iter().enumerate() {
        if let (Kind::Close(_), Some(list)) = (lexeme.kind, reading.open.last()) {
            lengths.add(list);
        }
        reading.take(text, at);
    }
    lengths
}
