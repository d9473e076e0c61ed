//! Choosing a clause by its pattern.
//!
//! A pattern may need a predicate's answer, which only the machine can get. The clause is then matched
//! again from its start, with all the answers so far.

use evaldiff_syntax::description::{Clause, Clauses, Pattern};
use evaldiff_syntax::{DatumKind, Keyword, Tag};

use super::structures::{fields_of, is_instance};
use crate::builtins::arguments::{ListWalk, new_list};
use crate::builtins::library::procedures::spread;
use crate::builtins::{Args, Reply};
use crate::runtime::{ITEM_WORK, Runtime, Value};
use crate::{Fault, Problem};

/// One use of a form, as far as it has got.
#[derive(Clone, Copy)]
struct Selection<'a> {
    args: Args<'a>,
    form: &'static Clauses,
    subjects: &'a [Value],
    lambdas: &'a [Value],
}

enum Stop {
    /// The predicate at this position must be called on this value.
    Ask(usize, Value),
    Fault(Fault),
}

impl From<Fault> for Stop {
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

pub(super) fn select(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let selection = Selection::of(runtime, args)?;
    if let Some(datatype) = selection.form.datatype
        && !is_instance(runtime, selection.subjects[0], datatype)
    {
        let name = datatype.structure().map_or("", |it| it.name.as_str());
        let given = runtime.brief(selection.subjects[0]);
        return Err(Problem::Type(format!(
            "`cases` needs a value of the datatype {name}, but is given `{given}`"
        ))
        .into());
    }
    selection.from(runtime, 0, &[])
}

impl<'a> Selection<'a> {
    fn of(runtime: &Runtime<'_>, args: Args<'a>) -> Result<Selection<'a>, Fault> {
        let form = runtime.heap.tag(args[0]).and_then(Tag::clauses);
        let parts =
            form.and_then(|form| Some((form, args.values[1..].split_at_checked(form.subjects)?)));
        let (form, (subjects, lambdas)) =
            parts.ok_or_else(|| args.wrong(runtime, "clauses", args[0]))?;
        Ok(Selection { args, form, subjects, lambdas })
    }

    /// For a sequel, which holds the built-in's arguments, then the clause's number and its answers.
    fn resumed(
        runtime: &mut Runtime<'_>,
        held: Args<'a>,
    ) -> Result<(Selection<'a>, usize, Vec<Value>), Fault> {
        let (values, &[Value::Int(number), answers]) = held.values.split_at(held.len() - 2) else {
            unreachable!("`pause` holds these")
        };
        let selection = Selection::of(runtime, Args { values, ..held })?;
        Ok((selection, number as usize, held.list(runtime, answers)?))
    }

    /// Asks a predicate or a guard, whose result is the clause's next answer.
    fn pause(
        self,
        runtime: &mut Runtime<'_>,
        call: &[Value],
        number: usize,
        answers: &[Value],
    ) -> Result<Reply, Fault> {
        let state = [Value::Int(number as i64), new_list(runtime, answers, Value::Null)?];
        Ok(self.args.call_then(
            call,
            &[self.args.values, &state].concat(),
            |runtime, held, answer| {
                let (selection, number, mut answers) = Selection::resumed(runtime, held)?;
                answers.push(answer);
                selection.from(runtime, number, &answers)
            },
        ))
    }

    fn from(
        self,
        runtime: &mut Runtime<'_>,
        first: usize,
        mut answers: &[Value],
    ) -> Result<Reply, Fault> {
        for (number, (clause, lambdas)) in self.form.with(self.lambdas).enumerate().skip(first) {
            let mut matcher =
                Matcher { runtime, bound: vec![None; clause.names.len()], answers: answers.iter() };
            match matcher.all(&clause.patterns, self.subjects) {
                Err(Stop::Fault(fault)) => return Err(fault),
                Err(Stop::Ask(test, value)) => {
                    return self.pause(runtime, &[lambdas[test], value], number, answers);
                }
                Ok(false) => {}
                Ok(true) => {
                    let bound = || matcher.bound.iter().map(|value| value.unwrap_or(Value::False));
                    let call =
                        |lambda: Value| std::iter::once(lambda).chain(bound()).collect::<Vec<_>>();
                    match matcher.answers.as_slice() {
                        [] if clause.has_guard => {
                            let guard = call(lambdas[clause.tests]);
                            return self.pause(runtime, &guard, number, answers);
                        }
                        [Value::False] => {}
                        _ => {
                            return Ok(Reply::Call {
                                parts: call(lambdas[lambdas.len() - 1]),
                                then: None,
                            });
                        }
                    }
                }
            }
            answers = &[];
        }
        Err(self.failure(runtime))
    }

    fn failure(self, runtime: &mut Runtime<'_>) -> Fault {
        let (keyword, subject) =
            (self.form.keyword.name(), self.subjects.first().copied().unwrap_or(Value::Void));
        match self.form.keyword {
            Keyword::Match | Keyword::Cases => runtime.raise_in_our_words(format!(
                "no clause of this `{keyword}` fits `{}`",
                runtime.brief(subject)
            )),
            Keyword::CaseLambda => {
                let given = self.args.list(runtime, subject).map_or(0, |arguments| arguments.len());
                let plural = if given == 1 { "" } else { "s" };
                Problem::Arity(format!(
                    "no clause of this procedure takes {given} argument{plural}"
                ))
                .into()
            }
            _ => {
                let formals = self.form.clauses.iter().flat_map(|Clause { source, .. }| source);
                let counts = self.subjects.iter().map(|&it| spread(runtime, it).len());
                let misfit = formals.zip(counts).find(|(names, count)| match names.0.list() {
                    Some(names) => names.len() != *count,
                    None => {
                        matches!(&names.0.kind, DatumKind::Dotted(all) if all.len() > count + 1)
                    }
                });
                let (names, count) =
                    misfit.map_or((String::new(), 0), |(it, count)| (it.0.to_string(), count));
                let plural = if count == 1 { "" } else { "s" };
                Problem::Arity(format!("`{names}` is given {count} value{plural}")).into()
            }
        }
    }
}

struct Matcher<'r, 'p, 'a> {
    runtime: &'r mut Runtime<'p>,
    bound: Vec<Option<Value>>,
    answers: std::slice::Iter<'a, Value>,
}

impl Matcher<'_, '_, '_> {
    fn all(&mut self, patterns: &'static [Pattern], values: &[Value]) -> Result<bool, Stop> {
        for (pattern, &value) in patterns.iter().zip(values) {
            if !self.fits(pattern, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn fits(&mut self, pattern: &'static Pattern, mut value: Value) -> Result<bool, Stop> {
        self.runtime.spend(ITEM_WORK)?;
        Ok(match pattern {
            Pattern::Any => true,
            &Pattern::Name(position) => match self.bound[position].replace(value) {
                Some(earlier) => self.runtime.equal(earlier, value)?,
                None => true,
            },
            Pattern::Literal(literal) => {
                let wanted = self.runtime.literal(&literal.0);
                self.runtime.equal(wanted, value)?
            }
            Pattern::Items(items, rest) => {
                for item in items {
                    let Value::Pair(pair) = value else { return Ok(false) };
                    let [first, later] = self.runtime.heap.pair(pair);
                    if !self.fits(item, first)? {
                        return Ok(false);
                    }
                    value = later;
                }
                self.fits(rest, value)?
            }
            Pattern::Repeated { each, least, names, last } => {
                let Some(items) = ListWalk::new(value).items(self.runtime)? else {
                    return Ok(false);
                };
                let Some(count) =
                    items.len().checked_sub(last.len()).filter(|count| count >= least)
                else {
                    return Ok(false);
                };
                self.repeated(each, names, &items[..count])? && self.all(last, &items[count..])?
            }
            Pattern::Vector(_) if !matches!(value, Value::Vector(_)) => false,
            Pattern::Vector(list) => {
                self.as_list(list, self.runtime.heap.contents(value).to_vec())?
            }
            Pattern::Values(list) => self.as_list(list, spread(self.runtime, value))?,
            Pattern::Box(inner) => match value {
                Value::Box(found) => self.fits(inner, self.runtime.heap.unbox(found))?,
                _ => false,
            },
            Pattern::Structure(tag, parts) => match fields_of(self.runtime, value, *tag) {
                Some(fields) => self.all(parts, &fields)?,
                None => false,
            },
            &Pattern::Test(position) => {
                self.answers.next().ok_or(Stop::Ask(position, value))?.is_true()
            }
            Pattern::All(parts) => self.all(parts, &vec![value; parts.len()])?,
            Pattern::Either(parts) => {
                let before = self.bound.clone();
                for part in parts {
                    if self.fits(part, value)? {
                        return Ok(true);
                    }
                    self.runtime.count_work(before.len() as u64);
                    self.bound.clone_from(&before);
                }
                false
            }
            Pattern::Not(inner) => !self.fits(inner, value)?,
        })
    }

    fn as_list(&mut self, pattern: &'static Pattern, items: Vec<Value>) -> Result<bool, Stop> {
        let list = new_list(self.runtime, &items, Value::Null)?;
        self.fits(pattern, list)
    }

    fn repeated(
        &mut self,
        each: &'static Pattern,
        names: &[usize],
        items: &[Value],
    ) -> Result<bool, Stop> {
        let mut columns = vec![Vec::new(); names.len()];
        for &item in items {
            if !self.fits(each, item)? {
                return Ok(false);
            }
            for (column, &name) in columns.iter_mut().zip(names) {
                column.push(self.bound[name].take().unwrap_or(Value::False));
            }
        }
        for (column, &name) in columns.iter().zip(names) {
            self.bound[name] = Some(new_list(self.runtime, column, Value::Null)?);
        }
        Ok(true)
    }
}
