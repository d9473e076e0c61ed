//! Generated programs in which `letrec` matters. Most random ones give the same answer if it acts as `let`.

use evaldiff_syntax::Datum;

use crate::judge::{TestCase, TestRules};
use crate::language::{Listing, Parts, call, rewritten, split};

/// Each goes round a few times, and then has a generated expression for its `HOLE`.
const LOOPS: [&str; 4] = [
    "(letrec ((go (lambda (k) (if (= k 0) HOLE (go (- k 1)))))) (go 2))",
    "(letrec ((go (lambda (k) (if (= k 0) HOLE (- (go (- k 1)) k))))) (go 3))",
    "((lambda (m) (letrec ((go (lambda (k) (if (= k 0) m (go (- k 1)))))) (go 2))) HOLE)",
    "(letrec ((go (lambda (k) (lambda (m) (if (= k 0) m ((go (- k 1)) (- m k))))))) ((go 2) HOLE))",
];

/// One program in this many is put in a loop.
const EVERY: u64 = 8;

pub fn looped(program: Listing, index: u64, rules: &TestRules) -> Listing {
    let ([expression], 0) = (&program.forms[..], index % EVERY) else { return program };
    let shape = LOOPS[(index / EVERY) as usize % LOOPS.len()];
    let looped = rules.probe(&shape.replace("HOLE", &expression.to_string()));
    if rules.can_ask(&looped) { looped } else { program }
}

/// Whether it has a `letrec`, and would give the same answer with `let` in the place of each.
pub fn needs_no_letrec(case: &TestCase, rules: &TestRules) -> bool {
    let as_let = |datum: Datum| match split(&datum) {
        Some(("letrec", parts)) => call("let", parts.to_vec()),
        _ => datum,
    };
    let forms: Vec<Datum> = case.program.forms.iter().map(|it| rewritten(it, &as_let)).collect();
    let answer = |forms| rules.granting(Parts::ALL).case(Listing::of_forms(forms)?).ok();
    forms != case.program.forms
        && answer(forms).is_some_and(|it| it.expected.looks_like(&case.expected))
}
