//! `match`, `try`, and a `let` of patterns: finding the first case that fits, and calling its body.

use evaldiff_syntax::{Case, Constant, Pattern, Span, Subject, Tag};

use super::data::field;
use super::{Work, raise_placed};
use crate::builtins::{Args, BuiltinScope, Reply};
use crate::runtime::{ITEM_WORK, Promise, Roots, Runtime, Value};
use crate::{Fault, Problem};

pub(super) struct Selection {
    /// The cases that are left, and for each of them its guard, if any, and its body.
    cases: &'static [Case],
    arms: Vec<Value>,
    subject: Value,
    /// Where the subject was raised, if it is an exception.
    raised_at: Option<Span>,
    awaited: Awaited,
}

enum Awaited {
    /// The subject, or an exception from it.
    Subject,
    /// The guard of the first case, which has bound these values.
    Guard(Vec<Value>),
    /// A lazy value that the first case must look into.
    Force,
}

enum Fit {
    Yes,
    No,
    After(Value),
}

impl Selection {
    fn new(args: Args<'_>, subject: Value, arms: &[Value]) -> Selection {
        let (cases, arms) = (args.tag().cases(), arms.iter().rev().copied().collect());
        Selection { cases, arms, subject, raised_at: None, awaited: Awaited::Force }
    }

    pub fn is_handler(&self) -> bool {
        matches!(self.awaited, Awaited::Subject)
    }

    pub fn handle(self, rt: &mut Runtime<'_>, exception: Value, at: Span) -> Result<Reply, Fault> {
        Selection { subject: exception, raised_at: Some(at), ..self }.proceed(rt)
    }

    pub fn receive(mut self, runtime: &mut Runtime<'_>, result: Value) -> Result<Reply, Fault> {
        match std::mem::replace(&mut self.awaited, Awaited::Force) {
            Awaited::Subject if self.cases.iter().all(|it| it.subject == Subject::Exception) => {
                return Ok(Reply::Done(result));
            }
            Awaited::Subject => self.subject = result,
            Awaited::Guard(bound) if result.is_true() => {
                return Ok(Reply::Call { parts: self.call_of(1, bound), then: None });
            }
            Awaited::Guard(_) => self.skip(),
            Awaited::Force => {}
        }
        self.proceed(runtime)
    }

    fn skip(&mut self) {
        self.arms.truncate(self.arms.len() - 1 - usize::from(self.cases[0].has_guard));
        self.cases = &self.cases[1..];
    }

    /// The call of one of the first case's lambdas.
    fn call_of(&self, lambda: usize, mut bound: Vec<Value>) -> Vec<Value> {
        bound.insert(0, self.arms[self.arms.len() - 1 - lambda]);
        bound
    }

    fn proceed(mut self, runtime: &mut Runtime<'_>) -> Result<Reply, Fault> {
        let wanted = if self.raised_at.is_some() { Subject::Exception } else { Subject::Value };
        while let Some(case) = self.cases.first() {
            let mut bound = Vec::new();
            let fit = match case.subject == wanted {
                true => fit(runtime, &case.pattern, self.subject, &mut bound)?,
                false => Fit::No,
            };
            let parts = match fit {
                Fit::No => {
                    self.skip();
                    continue;
                }
                Fit::Yes if !case.has_guard => {
                    return Ok(Reply::Call { parts: self.call_of(0, bound), then: None });
                }
                Fit::Yes => {
                    self.awaited = Awaited::Guard(bound.clone());
                    self.call_of(0, bound)
                }
                Fit::After(lazy) => {
                    self.awaited = Awaited::Force;
                    vec![Value::Builtin(BuiltinScope::ml("Lazy.force")), lazy]
                }
            };
            return Ok(Work::Select(self).call(parts));
        }
        Err(match wanted {
            Subject::Exception => runtime.raise(self.subject, self.raised_at),
            Subject::Value => raise_placed(runtime, "Match_failure"),
        })
    }

    pub fn trace(&self, roots: &mut Roots) {
        roots.values(self.arms.iter().chain([&self.subject]));
        if let Awaited::Guard(bound) = &self.awaited {
            roots.values(bound);
        }
    }
}

pub(super) fn of_value(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    Selection::new(args, args[1], &args[2..]).proceed(runtime)
}

pub(super) fn of_right_sides(runtime: &mut Runtime<'_>, args: Args<'_>) -> Result<Reply, Fault> {
    let (values, body) = args[1..].split_at(args.len() - 2);
    Selection::new(args, runtime.heap.new_block(Tag::TUPLE, values), body).proceed(runtime)
}

pub(super) fn under_handlers(args: Args<'_>) -> Reply {
    let selection = Selection::new(args, Value::Void, &args[2..]);
    Work::Select(Selection { awaited: Awaited::Subject, ..selection }).call(vec![args[1]])
}

fn bind(bound: &mut Vec<Value>, position: usize, value: Value) -> Fit {
    bound.resize(bound.len().max(position + 1), Value::Void);
    bound[position] = value;
    Fit::Yes
}

fn fit(
    runtime: &mut Runtime<'_>,
    pattern: &Pattern,
    value: Value,
    bound: &mut Vec<Value>,
) -> Result<Fit, Fault> {
    runtime.spend(ITEM_WORK)?;
    let (heap, tag) = (&runtime.heap, runtime.heap.tag(value));
    let misfit = |kind: &str, value: Value| {
        let value = runtime.brief(value);
        Err(Problem::Type(format!("a pattern for {kind} is matched with `{value}`")).into())
    };
    let parts: Vec<Value> = match pattern {
        Pattern::Any => return Ok(Fit::Yes),
        Pattern::Name(position) => return Ok(bind(bound, *position, value)),
        Pattern::Alias(_, position) => {
            bind(bound, *position, value);
            vec![value]
        }
        Pattern::Or(alternatives) => {
            let mut fits = alternatives.iter().map(|it| fit(runtime, it, value, bound));
            return fits.find(|fit| !matches!(fit, Ok(Fit::No))).unwrap_or(Ok(Fit::No));
        }
        Pattern::Constant(constant) => match is_constant(runtime, constant, value) {
            Some(is_it) => return Ok(if is_it { Fit::Yes } else { Fit::No }),
            None => return misfit("a constant of another type", value),
        },
        Pattern::Tuple(items)
            if tag == Some(Tag::TUPLE) && heap.contents(value).len() == items.len() =>
        {
            heap.contents(value).to_vec()
        }
        Pattern::Tuple(items) => return misfit(&format!("a tuple of {}", items.len()), value),
        Pattern::List(items, rest) => {
            let (mut parts, mut tail) = (Vec::new(), value);
            while let (Value::Pair(pair), true) = (tail, parts.len() < items.len()) {
                parts.push(heap.pair(pair)[0]);
                tail = heap.pair(pair)[1];
            }
            let is_whole = parts.len() == items.len();
            match tail {
                _ if is_whole && rest.is_some() => parts.push(tail),
                Value::Null if is_whole => {}
                Value::Null | Value::Pair(_) => return Ok(Fit::No),
                _ => return misfit("a list", tail),
            }
            parts
        }
        Pattern::Construct(wanted, _) => match tag.and_then(Tag::constructor) {
            Some(it) if it.is_same_as(*wanted) => heap.contents(value).to_vec(),
            Some(_) => return Ok(Fit::No),
            None => return misfit("a constructor", value),
        },
        Pattern::Record(fields) => {
            fields.iter().map(|&(name, _)| field(runtime, value, name)).collect::<Result<_, _>>()?
        }
        Pattern::Lazy(_) => match value {
            Value::Promise(promise) if let Promise::Forced(inner) = heap.promise(promise) => {
                vec![inner]
            }
            _ => return Ok(Fit::After(value)),
        },
    };
    let mut fits =
        pattern.parts().into_iter().zip(parts).map(|(it, part)| fit(runtime, it, part, bound));
    fits.find(|fit| !matches!(fit, Ok(Fit::Yes))).unwrap_or(Ok(Fit::Yes))
}

/// `None` if the value is of another type.
fn is_constant(runtime: &Runtime<'_>, constant: &Constant, value: Value) -> Option<bool> {
    Some(match (constant, value) {
        (Constant::Unit, Value::Void) => true,
        (Constant::Bool(truth), Value::True | Value::False) => *truth == value.is_true(),
        (Constant::Int(n), Value::Int(_) | Value::Exact(_)) => value == Value::Int(*n),
        (Constant::Float(x), Value::Float(y)) => f64::from_bits(*x) == f64::from_bits(y),
        (Constant::Chars(first, last), Value::Char(code)) => {
            (*first as u64..=*last as u64).contains(&code)
        }
        (Constant::String(text), Value::String(given)) => **text == *runtime.heap.string(given),
        _ => return None,
    })
}
