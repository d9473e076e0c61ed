//! What a built-in does as the operator of JavaScript or Python that it is translated to.
//!
//! Where that depends on something that the model does not have, such as JavaScript's conversion of an array to
//! a string, the run ends as `unsupported`. A built-in that has no translation is left as Scheme has it.

use std::cmp::{max_by, min_by};

use evaldiff_prose::{Prose, counted, prose};
use evaldiff_runtime::builtins::builtin_named;
use evaldiff_runtime::{Builtin, Fault, ITEM_WORK, Problem, Runtime, Value};
use evaldiff_syntax::Number::Ratio;
use evaldiff_syntax::Symbol;
use itertools::Itertools;

use super::values::ValueKind::{Boolean, Function, List, Nothing, Number, Other, Text, Vector};
use super::values::{as_float, boolean_as_integer, counts_as_true, kind, of_float, text};
use crate::choices::Operators::{self, JavaScript, Python};

/// `None` leaves it to Scheme's built-in.
type OperationResult = Result<Option<Value>, Fault>;

pub struct Operation<'a, 'p> {
    pub language: Operators,
    pub runtime: &'a mut Runtime<'p>,
    pub builtin: &'static Builtin,
    pub operands: &'a [Value],
}

/// How far a comparison looks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// As `===` or `==` does.
    Operator,
    Contents,
}

const OF_ANY_NUMBER: [&str; 10] = ["+", "-", "*", "min", "max", "=", "<", ">", "<=", ">="];

fn gives(value: impl Into<Value>) -> OperationResult {
    Ok(Some(value.into()))
}

impl Operation<'_, '_> {
    pub fn result(mut self, is_called_by_name: bool) -> OperationResult {
        let (name, count) = (self.builtin.name(), self.operands.len());
        // An operator that is passed as a value is wrapped in a function, which has two parameters if it can.
        let fits =
            if OF_ANY_NUMBER.contains(&name) { count == 2 } else { self.builtin.takes(count) };
        if !is_called_by_name && !fits {
            let what = prose!("a call of `{name}` as a value, with {},", counted(count, "operand"));
            return Err(self.lacks(what));
        }
        let is_a_fraction = |&it: &Value| matches!(it, Value::Exact(handle) if matches!(self.runtime.heap.exact(handle), Ratio(_)));
        if self.operands.iter().any(is_a_fraction) {
            return Err(self.unlike_its_operator());
        }
        match (name, self.operands) {
            ("boolean" | "single", &[checked]) => gives(checked),
            ("not", &[test]) => gives(!counts_as_true(self.language, &self.runtime.heap, test)),
            ("equal?", &[a, b]) => gives(self.are_equal(a, b, Depth::Contents)?),
            ("=", [_, _, ..]) => {
                for pair in self.operands.windows(2) {
                    if !self.are_equal(pair[0], pair[1], Depth::Operator)? {
                        return gives(false);
                    }
                }
                gives(true)
            }
            ("eq?" | "eqv?", &[a, b]) if [a, b].map(kind) == [Vector; 2] => gives(a == b),
            ("eq?" | "eqv?", &[a, b]) => gives(self.are_the_same(a, b)?),
            ("zero?", &[number]) => {
                gives(self.are_equal(number, Value::Int(0), Depth::Operator)?)
            }
            ("number?", &[it]) => {
                gives(kind(it) == Number || (kind(it) == Boolean && self.language == Python))
            }
            ("+" | "*" | "min" | "max" | "<" | ">" | "<=" | ">=", [_, _, ..])
            | ("-", [_, ..])
            | ("quotient" | "remainder" | "modulo", [_, _])
            | ("abs" | "add1" | "sub1" | "inc" | "dec", [_])
            | ("even?" | "odd?" | "positive?" | "negative?", [_]) => match self.language {
                Python => self.on_integers(),
                _ => self.on_floats(),
            },
            ("memq" | "memv" | "member", &[wanted, list]) => self.search(wanted, list),
            _ => self.on_arrays(),
        }
    }

    fn on_floats(&self) -> OperationResult {
        let floats = self.operands.iter().map(|&it| as_float(&self.runtime.heap, it));
        let floats =
            floats.collect::<Option<Vec<f64>>>().ok_or_else(|| self.unlike_its_operator())?;
        let fold = |step: fn(f64, f64) -> f64| floats.iter().copied().reduce(step).unwrap_or(0.0);
        let each_two = |holds: fn(&f64, &f64) -> bool| floats.is_sorted_by(holds).into();
        gives(match (self.builtin.name(), &floats[..]) {
            ("<", _) => each_two(f64::lt),
            (">", _) => each_two(f64::gt),
            ("<=", _) => each_two(f64::le),
            (">=", _) => each_two(f64::ge),
            ("positive?", &[a]) => (a > 0.0).into(),
            ("negative?", &[a]) => (a < 0.0).into(),
            ("even?", &[a]) => (a % 2.0 == 0.0).into(),
            ("odd?", &[a]) => (a % 2.0 != 0.0).into(),
            (name, _) => of_float(match (name, &floats[..]) {
                _ if floats.iter().any(|it| it.is_nan()) => f64::NAN,
                ("-", &[a]) => -a,
                ("-", _) => fold(|a, b| a - b),
                ("+", _) => fold(|a, b| a + b),
                ("*", _) => fold(|a, b| a * b),
                ("quotient", _) => fold(|a, b| (a / b).trunc()),
                ("remainder", _) => fold(|a, b| a % b),
                ("modulo", _) => fold(|a, b| (a % b + b) % b),
                ("min", _) => fold(|a, b| min_by(a, b, f64::total_cmp)),
                ("max", _) => fold(|a, b| max_by(a, b, f64::total_cmp)),
                ("add1" | "inc", _) => floats[0] + 1.0,
                ("sub1" | "dec", _) => floats[0] - 1.0,
                _ => floats[0].abs(),
            }),
        })
    }

    fn on_integers(&mut self) -> OperationResult {
        let (name, operands) = (self.builtin.name(), self.operands);
        let first_of = |kinds: &[_]| operands.iter().copied().find(|&it| kinds.contains(&kind(it)));
        // Python adds and repeats sequences, and its `min` gives back a boolean as it is.
        if first_of(&[Text, List, Vector, Other]).is_some()
            || (["min", "max"].contains(&name) && first_of(&[Boolean]).is_some())
        {
            return Err(self.unlike_its_operator());
        }
        if let Some(wrong) = first_of(&[Nothing, Function]) {
            // It has stopped before it evaluates a third operand.
            let is_binary = operands.len() <= 2;
            return Err(if is_binary { self.refuses(wrong) } else { self.unlike_its_operator() });
        }
        let integers = operands.iter().copied().map(boolean_as_integer).collect_vec();
        gives(self.builtin.apply(self.runtime, &integers)?)
    }

    fn are_equal(&mut self, a: Value, b: Value, depth: Depth) -> Result<bool, Fault> {
        let compares_contents = depth == Depth::Contents || self.language == Python;
        let mut pending = vec![(a, b)];
        while let Some((mut a, mut b)) = pending.pop() {
            self.runtime.spend(ITEM_WORK)?;
            if self.language == Python {
                (a, b) = (boolean_as_integer(a), boolean_as_integer(b));
            }
            let heap = &self.runtime.heap;
            let is_equal = match (kind(a), kind(b)) {
                (Nothing, Nothing) => true,
                (Text, Text) => text(heap, a) == text(heap, b),
                // Whether two arrays that hold NaN are equal depends on whether they are one array.
                _ if depth == Depth::Contents && a == Value::from(f64::NAN) => {
                    return Err(self.unlike_its_operator());
                }
                (Number, Number) if [a, b].iter().any(|it| matches!(it, Value::Float(_))) => {
                    as_float(heap, a) == as_float(heap, b)
                }
                (List, List) if compares_contents => {
                    let parts =
                        heap.contents(a).iter().copied().zip(heap.contents(b).iter().copied());
                    pending.extend(parts.rev());
                    (a == Value::Null) == (b == Value::Null)
                }
                (Vector, Vector) if a == b => true,
                (List | Vector, List | Vector) => return Err(self.unlike_its_operator()),
                _ if matches!((a, b), (Value::Builtin(_), Value::Builtin(_))) => {
                    return Err(self.unlike_its_operator());
                }
                _ => self.runtime.eqv(a, b),
            };
            if !is_equal {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Arrays are copied where lists are shared, so only the empty list keeps its identity.
    fn are_the_same(&mut self, a: Value, b: Value) -> Result<bool, Fault> {
        match (kind(a), kind(b)) {
            (List, List) if a != Value::Null && b != Value::Null => Err(self.unlike_its_operator()),
            (Vector, Vector) if self.language == JavaScript => Ok(a == b),
            _ => self.are_equal(a, b, Depth::Operator),
        }
    }

    /// The translation gives only a boolean, and so is accepted only as a test.
    fn search(&mut self, wanted: Value, mut list: Value) -> OperationResult {
        if kind(list) != List || matches!(wanted, Value::Float(_)) {
            return Err(self.unlike_its_operator());
        }
        while let (List, &[item, rest]) = (kind(list), self.runtime.heap.contents(list)) {
            let is_found = match self.builtin.name() {
                "member" => self.are_equal(wanted, item, Depth::Operator)?,
                _ => self.are_the_same(wanted, item)?,
            };
            if is_found {
                return gives(list);
            }
            list = rest;
        }
        gives(false)
    }

    fn on_arrays(&mut self) -> OperationResult {
        let (name, is_python) = (self.builtin.name(), self.language == Python);
        let takes_one = |function: Value| match self.runtime.source_of(function) {
            Some(source) => {
                source.as_lambda().is_some_and(|it| it.params.len() < 2 && !it.variadic)
            }
            None => kind(function) == Function,
        };
        let is_as_in_scheme = match (name, self.operands) {
            ("car" | "first", &[list]) => return self.item(list, 0),
            ("cadr" | "second", &[list]) => return self.item(list, 1),
            ("caddr" | "third", &[list]) => return self.item(list, 2),
            ("list-ref" | "vector-ref", &[list, Value::Int(index @ 0..)]) => {
                return self.item(list, index);
            }
            ("cdr" | "rest", &[list]) if kind(list) == List => return gives(self.tail(list, 1)?),
            ("cddr", &[list]) if kind(list) == List => return gives(self.tail(list, 2)?),
            ("cdr" | "rest" | "cddr" | "length" | "vector-length" | "reverse", &[array])
            | ("cons", &[_, array])
                if kind(array) == Nothing =>
            {
                return Err(self.refuses(array));
            }
            ("null?" | "empty?", &[it]) if kind(it) == Nothing && !is_python => {
                return Err(self.refuses(it));
            }
            // JavaScript asks for the length, which a string and a function have too.
            ("null?" | "empty?", &[it]) => match kind(it) {
                Function if !is_python => false,
                Text if !is_python && text(&self.runtime.heap, it) == Some("") => false,
                Vector => false,
                _ => return gives(it == Value::Null),
            },
            ("pair?" | "list?", &[it]) => kind(it) != Vector,
            ("cdr" | "rest" | "cddr" | "length" | "reverse", &[list])
            | ("cons" | "apply", &[_, .., list]) => kind(list) == List,
            ("append", lists) => lists.iter().all(|&it| kind(it) == List),
            // JavaScript also passes each item's index, which a second parameter would get.
            ("map" | "filter", &[function, list]) => {
                kind(list) == List
                    && kind(function) == Function
                    && (is_python || takes_one(function))
            }
            ("vector-length", &[vector]) => kind(vector) == Vector,
            ("vector-set!", &[vector, Value::Int(index), _]) => {
                kind(vector) == Vector
                    && (0..self.runtime.heap.contents(vector).len() as i64).contains(&index)
            }
            ("list-ref" | "vector-ref", [_, _]) | ("vector-set!", [_, _, _]) => false,
            _ => true,
        };
        if is_as_in_scheme { Ok(None) } else { Err(self.unlike_its_operator()) }
    }

    /// What is left after `count` items, which is empty if there are fewer.
    fn tail(&mut self, mut list: Value, count: i64) -> Result<Value, Fault> {
        for _ in 0..count {
            self.runtime.spend(ITEM_WORK)?;
            let (List, &[_, rest]) = (kind(list), self.runtime.heap.contents(list)) else { break };
            list = rest;
        }
        Ok(list)
    }

    fn item(&mut self, array: Value, index: i64) -> OperationResult {
        let (holder, position) = match kind(array) {
            List => (self.tail(array, index)?, 0),
            Vector => (array, usize::try_from(index).unwrap_or(usize::MAX)),
            Nothing => return Err(self.refuses(array)),
            _ => return Err(self.unlike_its_operator()),
        };
        match self.runtime.heap.contents(holder).get(position) {
            Some(&item) => gives(item),
            None if self.language == JavaScript => gives(Value::Undefined),
            None => Err(Problem::NoSuchItem(index.unsigned_abs()).into()),
        }
    }

    fn refuses(&self, operand: Value) -> Fault {
        let (name, shown) = (self.builtin.name(), self.runtime.brief(operand));
        let message = prose!("`{name}` cannot take `{shown}`");
        let is_placeholder = operand == Value::Undefined;
        Box::new(if is_placeholder { Problem::PlaceholderOperand } else { Problem::Type }(message))
    }

    fn unlike_its_operator(&self) -> Fault {
        let shown = self.operands.iter().take(4).map(|&it| self.runtime.quoted(it)).join(" ");
        let more = if self.operands.len() > 4 { " ..." } else { "" };
        self.lacks(Prose::code(format!("({} {shown}{more})", self.builtin.name())))
    }

    fn lacks(&self, what: Prose) -> Fault {
        let language = if self.language == Python { "Python" } else { "JavaScript" };
        Problem::NoCounterpart(Box::new((what, language))).into()
    }
}

pub fn usual(name: &str) -> &'static Builtin {
    builtin_named(Symbol::new(name)).expect("it is one of the core's")
}
