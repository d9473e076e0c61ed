//! Choosing a clause by its pattern, for `match` and its kin in Scheme, and for `match`, `try` and `let` in ML.
//!
//! A pattern may need a predicate's answer or a lazy value, which only the machine can get. The clause is then
//! matched again from its start, with all the answers so far.

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::{Clause, Clauses};
use evaldiff_syntax::{DatumKind, Keyword, Notation, Span, Tag};

use super::library::procedures::spread;
use super::matcher::{MatchInterruption, Matcher};
use super::ml::values::raise_placed;
use crate::builtin_interface::structures::is_instance;
use crate::builtin_interface::{Args, OnException, ReplyResult};
use crate::{Fault, Problem, Reply, Runtime, Value};

/// One use of a form, as far as it has got.
#[derive(Clone, Copy)]
struct MatchInProgress {
    form: &'static Clauses,
    /// The position of the first clause that is not ruled out.
    next: usize,
    /// Where the subject was raised, if it is an exception.
    raised_at: Option<Span>,
}

/// `args` are the descriptor, the subjects, and the clauses' lambdas.
pub fn select(runtime: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    let selection = MatchInProgress::new(runtime, args)?;
    if let Some(datatype) = selection.form.datatype
        && !is_instance(runtime, args[1], datatype)
    {
        let (name, given) =
            (datatype.structure().map_or("", |it| it.name.as_str()), runtime.brief(args[1]));
        let message =
            prose!("`cases` needs a value of the datatype {name}, but is given `{given}`");
        return Err(Problem::Type(message).into());
    }
    selection.proceed(runtime, Args { values: &args[1..], ..args }, &[])
}

/// Likewise where the subject is delayed, since some clause handles an exception from it.
pub fn under_handlers(_: &mut Runtime<'_>, args: Args<'_>) -> ReplyResult {
    // A diagram numbers the last held value first, and should number the clauses as they are written.
    let held: Vec<Value> = args[..1].iter().chain(args[2..].iter().rev()).copied().collect();
    let reply = args.call_then(&args[1..2], &held, |runtime, held, value| {
        let selection = MatchInProgress::new(runtime, held)?;
        match selection.form.clauses.iter().all(|clause| clause.handles_exception) {
            true => Ok(Reply::Done(value)),
            false => selection.with_subject(runtime, held, value),
        }
    });
    Ok(reply.on_exception(OnException::Handle(|runtime, held, exception, place| {
        MatchInProgress { raised_at: Some(place), ..MatchInProgress::new(runtime, held)? }
            .with_subject(runtime, held, exception)
    })))
}

impl MatchInProgress {
    fn new(runtime: &Runtime<'_>, args: Args<'_>) -> Result<MatchInProgress, Fault> {
        let form =
            runtime.heap.tag(args[0]).and_then(Tag::clauses).filter(|it| it.subjects < args.len());
        let form = form.ok_or_else(|| args.wrong(runtime, "clauses", args[0]))?;
        Ok(MatchInProgress { form, next: 0, raised_at: None })
    }

    fn with_subject(
        self,
        runtime: &mut Runtime<'_>,
        held: Args<'_>,
        subject: Value,
    ) -> ReplyResult {
        let values: Vec<Value> =
            [&subject].into_iter().chain(held[1..].iter().rev()).copied().collect();
        self.proceed(runtime, Args { values: &values, ..held }, &[])
    }

    /// `args` are the subjects and the lambdas. `answers` are those that the next clause's predicates have given.
    fn proceed(
        self,
        runtime: &mut Runtime<'_>,
        args: Args<'_>,
        mut answers: &[Value],
    ) -> ReplyResult {
        let (subjects, lambdas) = args.split_at(self.form.subjects);
        let arms = self.form.arms(lambdas).enumerate().skip(self.next);
        for (next, arm) in
            arms.filter(|(_, arm)| arm.clause.handles_exception == self.raised_at.is_some())
        {
            let (here, later) =
                (MatchInProgress { next, ..self }, MatchInProgress { next: next + 1, ..self });
            let mut matcher = Matcher::new(runtime, arm.clause, answers);
            let fits = matcher.all(&arm.clause.patterns, subjects);
            return Ok(match (fits, arm.guard) {
                (Err(MatchInterruption::Fault(fault)), _) => return Err(fault),
                (Err(MatchInterruption::Test(test, value)), _) => {
                    ask(args, &[arm.tests[test], value], answers, move |rt, args, answers, new| {
                        here.proceed(rt, args, &[answers, &[new]].concat())
                    })
                }
                (Err(MatchInterruption::Force(lazy)), _) => {
                    let force = Value::Builtin(runtime.builtins.usual("Lazy.force"));
                    ask(args, &[force, lazy], answers, move |rt, args, answers, _| {
                        here.proceed(rt, args, answers)
                    })
                }
                (Ok(false), _) => {
                    answers = &[];
                    continue;
                }
                (Ok(true), None) => Reply::tail_call(matcher.call_of(*arm.body)),
                (Ok(true), Some(&guard)) => {
                    let (guard, body) = (matcher.call_of(guard), matcher.call_of(*arm.body));
                    ask(args, &guard, &body, move |runtime, args, body, holds| {
                        match holds.is_true() {
                            true => Ok(Reply::tail_call(body)),
                            false => later.proceed(runtime, args, &[]),
                        }
                    })
                }
            });
        }
        Err(self.failure(runtime, Args { values: subjects, ..args }))
    }

    fn failure(self, runtime: &mut Runtime<'_>, subjects: Args<'_>) -> Fault {
        let (keyword, subject) =
            (self.form.keyword.name(), subjects.first().copied().unwrap_or(Value::Void));
        match self.form.keyword {
            _ if self.raised_at.is_some() => runtime.raise(subject, self.raised_at),
            _ if runtime.notation() == Notation::Ml => raise_placed(runtime, "Match_failure"),
            Keyword::Match | Keyword::Cases => runtime.raise_in_our_words(format!(
                "no clause of this `{keyword}` fits `{}`",
                runtime.brief(subject)
            )),
            Keyword::CaseLambda => {
                let given = subjects.list(runtime, subject).map_or(0, |arguments| arguments.len());
                let plural = if given == 1 { "" } else { "s" };
                Problem::Arity(prose!("no clause of this procedure takes {given} argument{plural}"))
                    .into()
            }
            _ => {
                let formals = self.form.clauses.iter().flat_map(|Clause { source, .. }| source);
                let counts = subjects.iter().map(|&it| spread(runtime, it).len());
                let misfit = formals.zip(counts).find(|(names, count)| match names.0.list() {
                    Some(names) => names.len() != *count,
                    None => {
                        matches!(&names.0.kind, DatumKind::Dotted(all) if all.len() > count + 1)
                    }
                });
                let (names, count) =
                    misfit.map_or((String::new(), 0), |(it, count)| (it.0.to_string(), count));
                let plural = if count == 1 { "" } else { "s" };
                Problem::Arity(prose!("`{names}` is given {count} value{plural}")).into()
            }
        }
    }
}

/// Makes a call on a clause's behalf. `then` gets `args` and `more` back, with the call's result.
fn ask(
    args: Args<'_>,
    call: &[Value],
    more: &[Value],
    then: impl Fn(&mut Runtime<'_>, Args<'_>, &[Value], Value) -> ReplyResult + 'static,
) -> Reply {
    let count = args.len();
    args.call_then(call, &[args.values, more].concat(), move |runtime, held, result| {
        then(runtime, Args { values: &held[..count], ..held }, &held[count..], result)
    })
}
