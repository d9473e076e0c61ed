//! Fitting written and generated programs to an interpreter that lacks something.
//!
//! A stand-in need not keep the meaning exactly, since the model is asked about the program that is sent.

use evaldiff_runtime::builtins::is_builtin;
use evaldiff_search::generate::{self, LastExpression};
use evaldiff_syntax::{Datum, DatumKind, Number, Symbol};

use super::Part::{self, *};
use super::{Listing, Parts, call, rewritten, split};

/// The program, with stand-ins for what is not `usable`.
pub fn adapted(text: &str, usable: Parts) -> Listing {
    let failure = if !usable.has(IllTyped) && usable.has(Quotient) {
        "(quotient 1 0)"
    } else if !usable.has(Lambda) && usable.has(Let) {
        "unbound"
    } else {
        // Some systems refuse a call such as `(1 2)` before they run it, even in dead code. None refuses this.
        "((lambda (f) (f 0)) 1)"
    };
    let text = text.replace("FAIL", failure);
    let forms = Datum::read_all(&text).expect("probes are well formed");
    with_stand_ins(&forms, usable).unwrap_or_else(|| Listing::read(&text))
}

fn with_stand_ins(forms: &[Datum], usable: Parts) -> Option<Listing> {
    Listing::of_forms(forms.iter().map(|it| rewritten(it, &|it| replaced(it, usable))).collect())
}

fn int(value: i64) -> Datum {
    DatumKind::Number(Number::Int(value)).into()
}

fn list(items: impl IntoIterator<Item = Datum>) -> Datum {
    DatumKind::List(items.into_iter().collect()).into()
}

fn replaced(datum: Datum, usable: Parts) -> Datum {
    stand_in(&datum, usable).map_or(datum, |other| replaced(other, usable))
}

fn has_only_if0(usable: Parts) -> bool {
    usable.has(IfZero) && !usable.has(If)
}

fn can_equate(usable: Parts) -> bool {
    usable.meets(Parts::of(&[Equals, IsEqual, IsZero])) || has_only_if0(usable)
}

fn has_an_order(usable: Parts) -> bool {
    usable.has(Less) || usable.has(Greater)
}

/// Under `if0`, zero is true and one is false.
fn stand_in(datum: &Datum, usable: Parts) -> Option<Datum> {
    let lacks = |part: Part| !usable.has(part);
    if let DatumKind::Bool(truth) = datum.kind {
        return match () {
            _ if usable.has(Booleans) => None,
            _ if has_only_if0(usable) => Some(int((!truth).into())),
            _ if can_equate(usable) => Some(call("=", [int((!truth).into()), int(0)])),
            _ => has_an_order(usable).then(|| call("<", [int(0), int(truth.into())])),
        };
    }
    if let [operator, operand] = datum.list()?
        && let Some(("lambda", [parameters, body])) = split(operator)
        && let Some([name]) = parameters.list()
        && lacks(Lambda)
        && usable.has(Let)
    {
        return Some(call("let", [list([list([name.clone(), operand.clone()])]), body.clone()]));
    }
    let (head, operands) = split(datum)?;
    Some(match (head, operands.to_vec().as_slice()) {
        // Only the first of these runs `first` under call by name too.
        ("begin", [first, second]) if lacks(Begin) && usable.has(AnyTest) => {
            call("if", [first, second, second].map(Datum::clone))
        }
        ("begin", [first, second]) if lacks(Begin) => {
            let parameters = list([Symbol::new("ignored").into()]);
            list([call("lambda", [parameters, second.clone()]), first.clone()])
        }
        ("lambda", [parameters, body @ ..])
            if lacks(InnerDefine)
                && usable.has(BeginDefine)
                && body.len() > 1
                && matches!(split(&body[0]), Some(("define", _))) =>
        {
            call("lambda", [parameters.clone(), call("begin", body.to_vec())])
        }
        ("+", [a, b]) if lacks(Add) && usable.has(Subtract) => {
            call("-", [a.clone(), call("-", [int(0), b.clone()])])
        }
        ("<", [a, b]) if lacks(Less) && usable.has(Greater) => call(">", [b.clone(), a.clone()]),
        ("=", [a, b]) if lacks(Equals) && can_equate(usable) => match () {
            _ if usable.has(IsEqual) => call("equal?", [a.clone(), b.clone()]),
            _ if *b == int(0) => call("zero?", [a.clone()]),
            _ => call("zero?", [call("-", [a.clone(), b.clone()])]),
        },
        ("zero?", [number]) if lacks(IsZero) && has_only_if0(usable) => {
            call("if0", [number.clone(), int(0), int(1)])
        }
        ("if", [test, yes, no]) if has_only_if0(usable) => {
            let number = match split(test) {
                Some(("if0", [number, a, b])) if [a, b] == [&int(0), &int(1)] => number,
                Some((name, _)) if is_builtin(Symbol::new(name)) => return None,
                _ => test,
            };
            call("if0", [number, yes, no].map(Datum::clone))
        }
        _ => return None,
    })
}

/// Random programs in the language of these parts, or nearly: some still need a part that is not there.
pub struct SubsetGenerator {
    usable: Parts,
    seed: u64,
    options: generate::Options,
}

impl SubsetGenerator {
    pub fn new(usable: Parts, seed: u64) -> SubsetGenerator {
        let can_compare = can_equate(usable) || has_an_order(usable);
        let stand_ins = [
            (Begin, true),
            (Add, usable.has(Subtract)),
            (Equals, can_equate(usable)),
            (Less, can_compare),
            (Booleans, can_compare),
        ];
        let parts = stand_ins.into_iter().filter(|it| it.1).fold(usable, |all, it| all | it.0);
        let features = parts.for_generator();
        let options =
            generate::Options { features, ending: LastExpression::OneInteger, continuations: 0 };
        SubsetGenerator { usable, seed, options }
    }

    pub fn program(&self, index: u64) -> Option<Listing> {
        // The generator's loops count down to `(< n 1)`.
        let unordered = |datum: Datum| match split(&datum) {
            Some(("<", [a, b])) if !has_an_order(self.usable) => {
                call("=", [a.clone(), if *b == int(1) { int(0) } else { b.clone() }])
            }
            _ => datum,
        };
        let forms = generate::from_seed(self.seed, index, self.options).to_data();
        let forms: Vec<Datum> = forms.iter().map(|it| rewritten(it, &unordered)).collect();
        with_stand_ins(&forms, self.usable)
    }
}
