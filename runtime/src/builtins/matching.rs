//! Choosing a clause by its pattern, for `match` and its kin in Scheme, and for `match`, `try` and `let` in ML.
//!
//! A pattern may need a predicate's answer or a lazy value, which only the machine can get. The clause is then
//! matched again from its start, with all the answers so far.

use evaldiff_prose::{agreeing, prose};
use evaldiff_syntax::descriptor::Clauses;
use evaldiff_syntax::{DatumKind, Keyword, Notation, Span, Tag};
use itertools::{Itertools, chain};

use super::library::procedures::spread;
use super::matcher::{MatchInterruption, Matcher};
use super::ml::values::raise_placed;
use crate::builtin_interface::structures::is_instance;
use crate::builtin_interface::{Call, OnException, ReplyResult};
use crate::{Fault, Problem, Reply, Value};

/// One use of a form, as far as it has got.
#[derive(Clone, Copy)]
struct MatchInProgress {
    form: &'static Clauses,
    /// The position of the first clause that is not ruled out.
    next: usize,
    /// Where the subject was raised, if it is an exception.
    raised_at: Option<Span>,
}

/// Its arguments are the descriptor, the subjects, and the clauses' lambdas.
pub fn select(call: &mut Call) -> ReplyResult {
    let progress = MatchInProgress::new(call)?;
    if let Some(datatype) = progress.form.datatype
        && !is_instance(call.runtime, call[1], datatype)
    {
        let name = datatype.structure().map_or("", |it| it.name.as_str());
        let given = call.runtime.brief(call[1]);
        let message =
            prose!("`cases` needs a value of the datatype {name}, but is given `{given}`");
        return Err(Problem::Type(message).into());
    }
    progress.proceed(&mut call.with(&call.args[1..]), &[])
}

/// Likewise where the subject is delayed, since some clause handles an exception from it.
pub fn under_handlers(call: &mut Call) -> ReplyResult {
    // A diagram numbers the last held value first, and should number the clauses as they are written.
    let held = chain(&call.args[..1], call.args[2..].iter().rev()).copied().collect_vec();
    let reply = call.pause(&[call[1]], &held, |call, value| {
        let progress = MatchInProgress::new(call)?;
        match progress.form.clauses.iter().all(|clause| clause.handles_exception) {
            true => Ok(Reply::Done(value)),
            false => progress.with_subject(call, value),
        }
    });
    Ok(reply.on_exception(OnException::Handle(|call, exception, failure| {
        let progress =
            MatchInProgress { raised_at: Some(failure.span), ..MatchInProgress::new(call)? };
        progress.with_subject(call, exception)
    })))
}

impl MatchInProgress {
    fn new(call: &Call) -> Result<MatchInProgress, Fault> {
        match call.runtime.heap.tag(call[0]).and_then(Tag::clauses) {
            Some(form) if form.subjects < call.args.len() => {
                Ok(Self { form, next: 0, raised_at: None })
            }
            _ => Err(call.wrong("clauses", call[0])),
        }
    }

    /// The call's arguments are those that [`under_handlers`] held.
    fn with_subject(self, call: &mut Call, subject: Value) -> ReplyResult {
        let args = chain([&subject], call.args[1..].iter().rev()).copied().collect_vec();
        self.proceed(&mut call.with(&args), &[])
    }

    /// The call's arguments are the subjects and the lambdas. `answers` are from the next clause's predicates.
    fn proceed(self, call: &mut Call, mut answers: &[Value]) -> ReplyResult {
        let (subjects, lambdas) = call.args.split_at(self.form.subjects);
        let arms = self.form.arms(lambdas).enumerate().skip(self.next);
        let is_exception = self.raised_at.is_some();
        for (next, arm) in arms.filter(|(_, arm)| arm.clause.handles_exception == is_exception) {
            let (here, later) = (Self { next, ..self }, Self { next: next + 1, ..self });
            let mut matcher = Matcher::new(call.runtime, arm.clause, answers);
            let fits = matcher.all(&arm.clause.patterns, subjects);
            return Ok(match (fits, arm.guard) {
                (Err(MatchInterruption::Fault(fault)), _) => return Err(fault),
                (Err(MatchInterruption::Test(test, value)), _) => {
                    ask(call, &[arm.tests[test], value], answers, move |call, answers, new| {
                        here.proceed(call, &[answers, &[new]].concat())
                    })
                }
                (Err(MatchInterruption::Force(lazy)), _) => {
                    let force = [call.usual("Lazy.force"), lazy];
                    ask(call, &force, answers, move |call, answers, _| here.proceed(call, answers))
                }
                (Ok(false), _) => {
                    answers = &[];
                    continue;
                }
                (Ok(true), None) => Reply::tail_call(matcher.call_of(*arm.body)),
                (Ok(true), Some(&guard)) => {
                    let (guard, body) = (matcher.call_of(guard), matcher.call_of(*arm.body));
                    ask(call, &guard, &body, move |call, body, holds| match holds.is_true() {
                        true => Ok(Reply::tail_call(body)),
                        false => later.proceed(call, &[]),
                    })
                }
            });
        }
        Err(self.failure(&mut call.with(subjects)))
    }

    /// The call's arguments are the subjects.
    fn failure(self, call: &mut Call) -> Fault {
        let (keyword, subject) = (self.form.keyword.name(), call.optional(0, Value::Void));
        match self.form.keyword {
            _ if self.raised_at.is_some() => call.runtime.raise(subject, self.raised_at),
            _ if call.runtime.notation() == Notation::Ml => raise_placed(call, "Match_failure"),
            Keyword::Match | Keyword::Cases => {
                let given = call.runtime.brief(subject);
                let message = format!("no clause of this `{keyword}` fits `{given}`");
                call.runtime.raise_in_our_words(message)
            }
            Keyword::CaseLambda => {
                let given = call.list(subject).map_or(0, |arguments| arguments.len());
                let noun = agreeing(given, "argument", "arguments");
                Problem::Arity(prose!("no clause of this procedure takes {given} {noun}")).into()
            }
            _ => {
                let formals = self.form.clauses.iter().flat_map(|clause| &clause.source);
                let counts = call.args.iter().map(|&it| spread(call.runtime, it).len());
                let misfit = formals.zip(counts).find(|(names, count)| match &names.0.kind {
                    DatumKind::Dotted(all) => all.len() > count + 1,
                    _ => names.0.list().is_some_and(|names| names.len() != *count),
                });
                let (names, count) =
                    misfit.map_or((String::new(), 0), |(it, count)| (it.0.to_string(), count));
                let noun = agreeing(count, "value", "values");
                Problem::Arity(prose!("`{names}` is given {count} {noun}")).into()
            }
        }
    }
}

/// Calls `parts` on a clause's behalf. `then` gets the arguments and `more` back, with the result.
fn ask(
    call: &Call,
    parts: &[Value],
    more: &[Value],
    then: impl Fn(&mut Call, &[Value], Value) -> ReplyResult + 'static,
) -> Reply {
    let count = call.args.len();
    call.pause(parts, &[call.args, more].concat(), move |call, result| {
        let (args, more) = call.args.split_at(count);
        then(&mut call.with(args), more, result)
    })
}
