//! Telling one bug from another, so that each is reported once.
//!
//! From outside, that is a guess. Two failures are taken for one bug if their programs use the same
//! telling parts. A wrong guess hides no failed test: it only leaves a mismatch for the next run to show.

use evaldiff_oracle::choices::Choice;
use evaldiff_search::shrink::ProgramSize;

use super::ProgramClass;
use super::shrink::shrunk;
use crate::answer::Answer;
use crate::clock::Interruption;
use crate::language::{Part, Parts, static_needs};
use crate::report::{Bug, Failure, FailureReason, Report, Status, TestId};
use crate::standard::{AnswerJudge, Mismatch};

/// What almost any program uses, whatever it is about.
const PLUMBING: Parts = {
    use Part::*;
    Parts::of(&[
        Lambda,
        If,
        IfZero,
        IsZero,
        IllTyped,
        Booleans,
        Thunks,
        Parameters,
        Sequence,
        LetSequence,
        LetStarSequence,
        LetrecSequence,
        Begin,
        LongBegin,
        Define,
        Shorthand,
        Add,
        Subtract,
        Multiply,
        Less,
        Equals,
        Let,
        LetBindings,
        EmptyLet,
        OneArmedIf,
        Display,
        DeadNames,
    ])
};

/// One mechanism usually serves all of these.
const RECURSION: Parts = {
    use Part::*;
    Parts::of(&[
        Letrec,
        LetrecBindings,
        LetrecStar,
        Rec,
        NamedLet,
        InnerDefine,
        BeginDefine,
        LateDefine,
    ])
};

/// The parts that interpreters often build from this one.
fn built_on(part: Part) -> Parts {
    use Part::*;
    Parts::of(match part {
        Lambda => {
            return RECURSION
                | Parts::of(&[
                    Thunks,
                    Parameters,
                    Sequence,
                    Let,
                    LetBindings,
                    LetStar,
                    Shorthand,
                    Rest,
                    OnlyRest,
                    Promises,
                    Do,
                ]);
        }
        Letrec | LetrecBindings => return RECURSION | Do,
        If => &[And, Or, Cond, When, Unless, Case, Do],
        Booleans => return Parts::ALL,
        AnyTest => &[NotAny, AndAny, OrAny, Cond, When],
        Sequence | Begin => &[
            Sequence,
            Begin,
            LetSequence,
            LetStarSequence,
            LetrecSequence,
            LongClauses,
            When,
            Unless,
            Case,
            Do,
            InnerDefine,
            BeginDefine,
            LateDefine,
            Shorthand,
        ],
        Let => &[LetStar, EmptyLetStar, NamedLet, Or, Case, Arrow],
        Rec | NamedLet => &[NamedLet, Do],
        Define => &[InnerDefine, BeginDefine, Shorthand],
        InnerDefine => &[BeginDefine, LateDefine],
        Pairs | DottedPairs => &[List, Quote, Rest, Length, IsNull],
        _ => &[],
    })
}

/// Shrinks the failures, and sorts them into the report's bugs. `suspects` are not yet confirmed.
pub fn gather(
    standard: &AnswerJudge<'_>,
    report: &mut Report,
    suspects: Vec<(ProgramClass, Vec<Mismatch>)>,
) -> Result<(), Interruption> {
    let mut bugs = Bugs { standard, found: Vec::new() };
    let mut failed: Vec<(TestId, Failure)> = Vec::new();
    for test in &report.tests {
        if let Status::Failed(failure) = &test.status {
            failed.push((test.id, (**failure).clone()));
        }
    }
    // A choice or a loop can be upset by any mistake, so they are blamed last.
    failed.sort_by_key(|(id, _)| matches!(id, TestId::Choice(_) | TestId::Depth(_)));
    for (id, failure) in failed {
        let (failure, _) = bugs.add(id, failure)?;
        if let (FailureReason::Broken(part), None) = (failure.reason, blamed(&failure)) {
            report.cleared.add(part);
        }
        report.set(id, Status::Failed(Box::new(failure)));
    }
    for (class, mismatches) in suspects {
        let failure = bugs.add_class(class, mismatches)?;
        report.set(TestId::Class(class), Status::Failed(Box::new(failure)));
    }
    // A grade spares nothing that is broken, so its failures mostly repeat the bugs that are known.
    let may_be_news = bugs.found.is_empty();
    for score in report.grade.clone().into_iter().flat_map(|grade| grade.scores) {
        let failure = match score.failure {
            Some(Failure { reason, mismatch }) if may_be_news => {
                bugs.add(score.id, Failure { reason, mismatch: standard.confirm(mismatch)? })?.0
            }
            Some(failure) if matches!(score.id, TestId::Own(_)) => failure,
            _ => continue,
        };
        report.set(score.id, Status::Failed(Box::new(failure)));
    }
    report.bugs = bugs.found;
    Ok(())
}

struct Bugs<'a> {
    standard: &'a AnswerJudge<'a>,
    found: Vec<Bug>,
}

impl Bugs<'_> {
    /// Gives the failure as its test should show it, and the position of an earlier bug that it joined.
    fn add(
        &mut self,
        id: TestId,
        mut failure: Failure,
    ) -> Result<(Failure, Option<usize>), Interruption> {
        let can_shrink =
            matches!(failure.reason, FailureReason::WrongAnswer | FailureReason::Broken(_))
                && failure.mismatch.then.is_none();
        if can_shrink && self.accounting_for(&failure).is_none() {
            let own = if let FailureReason::Broken(part) = failure.reason {
                Parts::of(&[part])
            } else {
                Parts::default()
            };
            let standard = self.standard.granting(own | parts_of(&failure));
            failure.mismatch = shrunk(&standard, failure.clone())?;
        }
        let known = self.accounting_for(&failure);
        match known {
            Some(position) => self.found[position].tests.push(id),
            None => self.found.push(Bug { failure: failure.clone(), tests: vec![id] }),
        }
        Ok((failure, known))
    }

    /// Only one program of a class is shrunk: the smallest that no known bug accounts for, if there is one.
    fn add_class(
        &mut self,
        class: ProgramClass,
        mismatches: Vec<Mismatch>,
    ) -> Result<Failure, Interruption> {
        let count = mismatches.len();
        let failures = mismatches
            .into_iter()
            .map(|mismatch| Failure { reason: FailureReason::WrongAnswer, mismatch });
        let key = |it: &Failure| {
            (self.accounting_for(it).is_some(), ProgramSize::of(&it.mismatch.program.tree))
        };
        let mut failure = failures.min_by_key(key).expect("a suspect class has a failure");
        failure.mismatch = self.standard.confirm(failure.mismatch)?;
        Ok(match self.add(TestId::Class(class), failure)? {
            (_, Some(known)) => {
                Failure { reason: FailureReason::Echo(count), ..self.found[known].failure.clone() }
            }
            (failure, None) => failure,
        })
    }

    fn accounting_for(&self, later: &Failure) -> Option<usize> {
        self.found.iter().position(|bug| accounts_for(&bug.failure, later))
    }
}

fn accounts_for(earlier: &Failure, later: &Failure) -> bool {
    let (first, second) = (&earlier.mismatch, &later.mismatch);
    if first.then.is_some() || second.then.is_some() {
        return first.then.is_some() && second.then.is_some();
    }
    // One fault is most likely behind all that end by one signal, whatever their tests.
    let crash_alike = matches!(first.actual, Answer::Crash(_)) && first.actual == second.actual;
    if first.program == second.program || crash_alike {
        return true;
    }
    if let (
        FailureReason::Lacking("set!"),
        FailureReason::Differs { choice: Choice::Mutation, .. },
    ) = (earlier.reason, later.reason)
    {
        return true;
    }
    let is_a_wrong_answer = |failure: &Failure| {
        use FailureReason::*;
        matches!(failure.reason, WrongAnswer | Broken(_) | NoSettingFits(_) | OwnProgram)
    };
    if !is_a_wrong_answer(earlier) || !is_a_wrong_answer(later) {
        return false;
    }
    let used = parts_of(later);
    match (blamed(earlier), blamed(later)) {
        (Some(part), Some(other)) => built_on(part).has(other) || used.has(part),
        (Some(part), None) => part == Part::Lambda || used.meets(built_on(part) | part),
        (None, Some(other)) => {
            matches!(earlier.reason, FailureReason::Broken(part) if built_on(part).has(other))
        }
        (None, None) => {
            let telling = parts_of(earlier).without(PLUMBING);
            let related = if telling.meets(RECURSION) { telling | RECURSION } else { telling };
            first.actual.is_breakdown() == second.actual.is_breakdown()
                && (telling.is_empty() || related.meets(used))
        }
    }
}

/// The part whose program failed, unless that has shrunk to a program without it.
fn blamed(failure: &Failure) -> Option<Part> {
    let FailureReason::Broken(part) = failure.reason else { return None };
    // The text does not show these as needs.
    let is_unwritten = [
        Part::Lambda,
        Part::AnyTest,
        Part::NotAny,
        Part::AndAny,
        Part::OrAny,
        Part::DottedPairs,
        Part::NullAny,
    ]
    .contains(&part);
    (is_unwritten || parts_of(failure).has(part)).then_some(part)
}

fn parts_of(failure: &Failure) -> Parts {
    static_needs(&failure.mismatch.program).unwrap_or_default()
}
