//! Telling one bug from another, so that each is reported once.
//!
//! From outside, that is a guess. Two failures are taken for one bug if their programs use the same
//! telling parts. A wrong guess hides no failed test: it only leaves a mismatch for the next run to show.

use evaldiff_oracle::choices::Choice;
use evaldiff_search::shrink::ProgramSize;

use super::ProgramClass;
use super::generated::ClassFailures;
use super::shrink::shrunk;
use crate::judge::{AnswerJudge, Mismatch};
use crate::language::{Part, Parts, static_needs};
use crate::report::{Bug, Failure, FailureReason, Report, Status, TestId};
use crate::{Answer, Interruptible};

/// The ways to run one expression after another.
const SEQUENCES: Parts = {
    use Part::{Begin, LetSequence, LetStarSequence, LetrecSequence, Sequence};
    Parts::of(&[Begin, Sequence, LetSequence, LetStarSequence, LetrecSequence])
};

const INNER_DEFINES: Parts = Parts::of(&[Part::InnerDefine, Part::BeginDefine, Part::LateDefine]);

/// What almost any program uses, whatever it is about.
fn ubiquitous() -> Parts {
    use Part::*;
    let procedures = Parts::of(&[Lambda, Thunks, Parameters, IllTyped]);
    let conditionals = Parts::of(&[If, IfZero, OneArmedIf, Booleans]);
    let built_ins = Parts::of(&[Add, Subtract, Multiply, Less, Equals, IsZero, Display]);
    let names = Parts::of(&[Define, Shorthand, Let, LetBindings, EmptyLet, DeadNames]);
    procedures | conditionals | built_ins | names | SEQUENCES | LongBegin
}

/// One mechanism usually serves all of these.
fn recursion() -> Parts {
    use Part::{Letrec, LetrecBindings, LetrecStar, NamedLet, Rec};
    Parts::of(&[Letrec, LetrecBindings, LetrecStar, Rec, NamedLet]) | INNER_DEFINES
}

/// The parts that interpreters often build from this one.
fn built_on(part: Part) -> Parts {
    use Part::*;
    Parts::of(match part {
        Lambda => {
            let procedures = Parts::of(&[Thunks, Parameters, Sequence, Shorthand, Rest, OnlyRest]);
            return recursion()
                | procedures
                | Parts::of(&[Let, LetBindings, LetStar, Promises, Do]);
        }
        Letrec | LetrecBindings => return recursion() | Do,
        If => &[And, Or, Cond, When, Unless, Case, Do],
        Booleans => return Parts::ALL,
        AnyTest => &[NotAny, AndAny, OrAny, Cond, When],
        Sequence | Begin => {
            let with_bodies = Parts::of(&[LongClauses, When, Unless, Case, Do, Shorthand]);
            return SEQUENCES | INNER_DEFINES | with_bodies;
        }
        Let => &[LetStar, EmptyLetStar, NamedLet, Or, Case, Arrow],
        Rec | NamedLet => &[NamedLet, Do],
        Define => &[InnerDefine, BeginDefine, Shorthand],
        InnerDefine => &[BeginDefine, LateDefine],
        Pairs | DottedPairs => &[List, Quote, Rest, Length, IsNull],
        _ => &[],
    })
}

/// Shrinks the failures, and sorts them into the report's bugs.
pub fn gather(
    judge: &AnswerJudge,
    report: &mut Report,
    unconfirmed: ClassFailures,
) -> Interruptible<()> {
    let mut bugs = BugCollector { judge, found: Vec::new() };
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
    for (class, mismatches) in unconfirmed {
        let failure = bugs.add_class(class, mismatches)?;
        report.set(TestId::Class(class), Status::Failed(Box::new(failure)));
    }
    // A grade spares nothing that is broken, so its failures mostly repeat the bugs that are known.
    let may_be_news = bugs.found.is_empty();
    for score in report.grade.clone().into_iter().flat_map(|grade| grade.scores) {
        let failure = match score.failure {
            Some(Failure { reason, mismatch }) if may_be_news => {
                bugs.add(score.id, Failure { reason, mismatch: judge.confirm(mismatch)? })?.0
            }
            Some(failure) if matches!(score.id, TestId::Own(_)) => failure,
            _ => continue,
        };
        report.set(score.id, Status::Failed(Box::new(failure)));
    }
    report.bugs = bugs.found;
    Ok(())
}

struct BugCollector<'a> {
    judge: &'a AnswerJudge<'a>,
    found: Vec<Bug>,
}

impl BugCollector<'_> {
    /// Gives the failure as its test should show it, and the position of an earlier bug that it joined.
    fn add(&mut self, id: TestId, mut failure: Failure) -> Interruptible<(Failure, Option<usize>)> {
        let can_shrink =
            matches!(failure.reason, FailureReason::WrongAnswer | FailureReason::Broken(_))
                && failure.mismatch.then.is_none();
        if can_shrink && self.accounting_for(&failure).is_none() {
            let mut granted = parts_of(&failure);
            if let FailureReason::Broken(part) = failure.reason {
                granted.add(part);
            }
            let judge = self.judge.granting(granted);
            failure.mismatch = shrunk(&judge, failure.clone())?;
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
    ) -> Interruptible<Failure> {
        let count = mismatches.len();
        let failure = |mismatch| Failure { reason: FailureReason::WrongAnswer, mismatch };
        let failures = mismatches.into_iter().map(failure);
        let key = |it: &Failure| {
            (self.accounting_for(it).is_some(), ProgramSize::of(&it.mismatch.program.tree))
        };
        let mut failure = failures.min_by_key(key).expect("a suspect class has a failure");
        failure.mismatch = self.judge.confirm(failure.mismatch)?;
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
    use FailureReason::{Broken, Differs, Lacking, NoSettingFits, OwnProgram, WrongAnswer};
    let (first, second) = (&earlier.mismatch, &later.mismatch);
    if first.then.is_some() || second.then.is_some() {
        return first.then.is_some() && second.then.is_some();
    }
    // One fault is most likely behind all that end by one signal, whatever their tests.
    let crash_alike = matches!(first.actual, Answer::Crash(_)) && first.actual == second.actual;
    if first.program == second.program || crash_alike {
        return true;
    }
    if earlier.reason == Lacking("set!")
        && matches!(later.reason, Differs { choice: Choice::Mutation, .. })
    {
        return true;
    }
    let is_a_wrong_answer =
        |it: &Failure| matches!(it.reason, WrongAnswer | Broken(_) | NoSettingFits(_) | OwnProgram);
    if !is_a_wrong_answer(earlier) || !is_a_wrong_answer(later) {
        return false;
    }
    let used = parts_of(later);
    match (blamed(earlier), blamed(later)) {
        (Some(part), Some(other)) => built_on(part).has(other) || used.has(part),
        (Some(part), None) => part == Part::Lambda || used.meets(built_on(part) | part),
        (None, Some(other)) => {
            matches!(earlier.reason, Broken(part) if built_on(part).has(other))
        }
        (None, None) => {
            let telling = parts_of(earlier).without(ubiquitous());
            let related = if telling.meets(recursion()) { telling | recursion() } else { telling };
            first.actual.is_breakdown() == second.actual.is_breakdown()
                && (telling.is_empty() || related.meets(used))
        }
    }
}

/// The part whose program failed, unless that has shrunk to a program without it.
fn blamed(failure: &Failure) -> Option<Part> {
    use Part::{AndAny, AnyTest, DottedPairs, Lambda, NotAny, NullAny, OrAny};
    let FailureReason::Broken(part) = failure.reason else { return None };
    // The text does not show these as needs.
    let is_unwritten =
        matches!(part, Lambda | AnyTest | NotAny | AndAny | OrAny | DottedPairs | NullAny);
    (is_unwritten || parts_of(failure).has(part)).then_some(part)
}

fn parts_of(failure: &Failure) -> Parts {
    static_needs(&failure.mismatch.program).unwrap_or_default()
}
