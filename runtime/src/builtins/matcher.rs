//! Whether a value fits a pattern, and what the pattern's names then stand for.

use evaldiff_prose::prose;
use evaldiff_syntax::descriptor::{Clause, Pattern};
use evaldiff_syntax::{Notation, Tag};

use super::library::procedures::spread;
use super::ml::values::field;
use crate::builtin_interface::structures::fields_of;
use crate::builtin_interface::{ListWalk, new_list};
use crate::{Fault, ITEM_WORK, Problem, Promise, Runtime, Value};

/// Why matching cannot go on by itself.
pub enum MatchInterruption {
    /// The predicate at this position must be called on this value.
    Test(usize, Value),
    /// This lazy value must be forced.
    Force(Value),
    Fault(Fault),
}

impl From<Fault> for MatchInterruption {
    fn from(fault: Fault) -> MatchInterruption {
        MatchInterruption::Fault(fault)
    }
}

/// Whether the value fits.
type FitResult = Result<bool, MatchInterruption>;

pub struct Matcher<'r, 'p> {
    runtime: &'r mut Runtime<'p>,
    bound: Vec<Option<Value>>,
    /// What the clause's predicates have said, in the order in which matching comes to them.
    answers: std::slice::Iter<'r, Value>,
}

impl<'r, 'p> Matcher<'r, 'p> {
    pub fn new(runtime: &'r mut Runtime<'p>, clause: &Clause, answers: &'r [Value]) -> Self {
        Matcher { runtime, bound: vec![None; clause.names.len()], answers: answers.iter() }
    }

    /// The call of one of the clause's lambdas, on what the names stand for.
    pub fn call_of(&self, lambda: Value) -> Vec<Value> {
        [lambda].into_iter().chain(self.bound.iter().map(|it| it.unwrap_or(Value::False))).collect()
    }

    pub fn all(&mut self, patterns: &'static [Pattern], values: &[Value]) -> FitResult {
        for (pattern, &value) in patterns.iter().zip(values) {
            if !self.fits(pattern, value)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// In Scheme a value of another type just does not fit. In ML it is the error that a type check would find.
    fn other_type(&self, wanted: &str, value: Value) -> FitResult {
        if self.runtime.notation() == Notation::Scheme {
            return Ok(false);
        }
        let message =
            prose!("a pattern for {wanted} is matched with `{}`", self.runtime.brief(value));
        Err(MatchInterruption::Fault(Problem::Type(message).into()))
    }

    fn fits(&mut self, pattern: &'static Pattern, value: Value) -> FitResult {
        self.runtime.spend(ITEM_WORK)?;
        let (heap, tag) = (&self.runtime.heap, self.runtime.heap.tag(value));
        match pattern {
            Pattern::Any => Ok(true),
            &Pattern::Name(position) => {
                self.bound.resize(self.bound.len().max(position + 1), None);
                let earlier = self.bound[position].replace(value);
                Ok(earlier.map_or(Ok(true), |earlier| self.runtime.equal(earlier, value))?)
            }
            Pattern::Literal(literal) => {
                let wanted = self.runtime.literal(&literal.0);
                self.is_literal(wanted, value)
            }
            &Pattern::Chars(first, last) => match value {
                Value::Char(code) => Ok((first as u64..=last as u64).contains(&code)),
                _ => self.other_type("a constant of another type", value),
            },
            Pattern::List(items, rest) => self.list(items, rest.as_deref(), value),
            Pattern::Repeated { each, least, names, last } => {
                let mut walk = ListWalk::new(value);
                let items = walk.items(self.runtime)?;
                let count = items.len().checked_sub(last.len()).filter(|_| walk.ended_properly());
                let Some(count) = count.filter(|count| count >= least) else { return Ok(false) };
                Ok(self.repeated(each, names, &items[..count])?
                    && self.all(last, &items[count..])?)
            }
            Pattern::Vector(list) if let Value::Vector(_) = value => {
                self.as_list(list, heap.contents(value).to_vec())
            }
            Pattern::Box(inner) if let Value::Box(found) = value => {
                self.fits(inner, heap.unbox(found))
            }
            Pattern::Structure(tag, parts)
                if let Some(fields) = fields_of(self.runtime, value, *tag) =>
            {
                self.all(parts, &fields)
            }
            Pattern::Vector(_) | Pattern::Box(_) | Pattern::Structure(..) => Ok(false),
            Pattern::Values(list) => self.as_list(list, spread(self.runtime, value)),
            Pattern::Tuple(items) => match heap.contents(value).to_vec() {
                parts if tag == Some(Tag::TUPLE) && parts.len() == items.len() => {
                    self.all(items, &parts)
                }
                _ => self.other_type(&format!("a tuple of {}", items.len()), value),
            },
            Pattern::Construct(wanted, argument) => {
                match (tag.and_then(Tag::constructor), argument) {
                    (None, _) => self.other_type("a constructor", value),
                    (Some(it), Some(argument)) if it.is_same_as(*wanted) => {
                        self.fits(argument, heap.contents(value)[0])
                    }
                    (Some(it), _) => Ok(it.is_same_as(*wanted)),
                }
            }
            Pattern::Record(fields) => {
                let parts = fields.iter().map(|&(name, _)| field(self.runtime, value, name));
                let parts: Vec<Value> = parts.collect::<Result<_, _>>()?;
                let mut fits = fields.iter().zip(parts).map(|((_, it), part)| self.fits(it, part));
                fits.find(|fits| !matches!(fits, Ok(true))).unwrap_or(Ok(true))
            }
            Pattern::Lazy(inner) => match value {
                Value::Promise(promise) if let Promise::Forced(held) = heap.promise(promise) => {
                    self.fits(inner, held)
                }
                _ => Err(MatchInterruption::Force(value)),
            },
            &Pattern::Test(position) => {
                Ok(self.answers.next().ok_or(MatchInterruption::Test(position, value))?.is_true())
            }
            Pattern::And(parts) => self.all(parts, &vec![value; parts.len()]),
            Pattern::Or(parts) => {
                let before = self.bound.clone();
                for part in parts {
                    if self.fits(part, value)? {
                        return Ok(true);
                    }
                    self.runtime.count_work(before.len() as u64);
                    self.bound.clone_from(&before);
                }
                Ok(false)
            }
            Pattern::Not(inner) => Ok(!self.fits(inner, value)?),
        }
    }

    fn is_literal(&mut self, wanted: Value, value: Value) -> FitResult {
        use Value::{Exact, False, Float, Int, String, True, Void};
        let is_scheme = self.runtime.notation() == Notation::Scheme;
        match (wanted, value) {
            _ if is_scheme => Ok(self.runtime.equal(wanted, value)?),
            (Float(x), Float(y)) => Ok(f64::from_bits(x) == f64::from_bits(y)),
            (String(_), String(_)) => Ok(self.runtime.equal(wanted, value)?),
            (Void, Void) | (True | False, True | False) | (Int(_), Int(_) | Exact(_)) => {
                Ok(wanted == value)
            }
            _ => self.other_type("a constant of another type", value),
        }
    }

    fn list(
        &mut self,
        items: &'static [Pattern],
        rest: Option<&'static Pattern>,
        list: Value,
    ) -> FitResult {
        let (mut parts, mut tail) = (Vec::new(), list);
        while let Value::Pair(pair) = tail
            && parts.len() < items.len()
        {
            let [first, later] = self.runtime.heap.pair(pair);
            parts.push(first);
            tail = later;
        }
        let has_the_shape = parts.len() == items.len() && (rest.is_some() || tail == Value::Null);
        // Racket calls the first items' predicates even on a list of the wrong length. ML forces nothing there.
        if !has_the_shape && self.runtime.notation() == Notation::Ml {
            let is_a_list = matches!(tail, Value::Null | Value::Pair(_));
            return if is_a_list { Ok(false) } else { self.other_type("a list", tail) };
        }
        Ok(self.all(items, &parts)?
            && has_the_shape
            && rest.map_or(Ok(true), |rest| self.fits(rest, tail))?)
    }

    fn as_list(&mut self, pattern: &'static Pattern, items: Vec<Value>) -> FitResult {
        let list = new_list(self.runtime, &items, Value::Null)?;
        self.fits(pattern, list)
    }

    fn repeated(&mut self, each: &'static Pattern, names: &[usize], items: &[Value]) -> FitResult {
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
