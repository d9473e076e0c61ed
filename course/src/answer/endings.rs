//! The ways to say that a run fails, or never ends.

use evaldiff_runtime::End;

use super::ExpectedAnswer;
use super::builder::{DELIMITERS, GrammarBuilder, MatchStrictness};
use super::grammar::{Rule, RuleId};

const FAILS: [&str; 5] = ["error", "an error", "fails", "err", "errors"];
/// These do not fit a program that the compiler rejects.
const FAILS_WHILE_RUNNING: [&str; 7] = [
    "exception",
    "an exception",
    "crashes",
    "runtime error",
    "a runtime error",
    "run-time error",
    "a run-time error",
];
const VERBS: [&str; 5] = ["stops with", "fails with", "ends with", "raises", "throws"];
const NEVER_ENDS: [&str; 17] = [
    "never ends",
    "loops",
    "loops forever",
    "runs forever",
    "infinite loop",
    "an infinite loop",
    "infinite recursion",
    "diverges",
    "never terminates",
    "does not terminate",
    "never finishes",
    "never stops",
    "forever",
    "timeout",
    "stack overflow",
    "runs out of memory or time",
    "run out of memory or time",
];

/// Racket calls a variable undefined both when it has no binding and when it has no value yet.
const UNDEFINED: [&str; 9] = [
    "_ is undefined",
    "undefined variable _",
    "_ is not defined",
    "_ undefined",
    "_ not defined",
    "undefined _",
    "undefined variable",
    "undefined identifier _",
    "undefined identifier",
];

/// What may be given as the reason for each kind of error. `_` is the variable or the exception.
const REASONS: [(End, &[&str]); 9] = [
    (
        End::Unbound,
        &[
            "_ is unbound",
            "unbound variable _",
            "unbound",
            "unbound variable",
            "unbound _",
            "_ unbound",
            "unbound identifier _",
            "_ unbound identifier",
            "unbound identifier",
            "unbound value _",
            "unbound value",
            "_ is not bound",
            "_ has no binding",
            "_ is not in scope",
            "_ is free",
            "free variable _",
            "free variable",
            "_ not found",
        ],
    ),
    (End::Unbound, &UNDEFINED),
    (
        End::Uninitialized,
        &[
            "_ is uninitialized",
            "uninitialized",
            "uninitialized variable _",
            "uninitialized variable",
            "_ is uninitialised",
            "uninitialised",
            "_ is not initialized",
            "_ has no value yet",
            "_ is not defined yet",
            "_ is not yet defined",
            "_ is used before its definition",
            "_ is read before it has a value",
        ],
    ),
    (End::Uninitialized, &UNDEFINED),
    (
        End::Type,
        &[
            "type error",
            "a type error",
            "wrong type",
            "contract violation",
            "not a procedure",
            "not a function",
        ],
    ),
    (End::Arity, &["arity error", "arity mismatch", "wrong number of arguments"]),
    (
        End::DivisionByZero,
        &["division by zero", "divide by zero", "division-by-zero", "division_by_zero"],
    ),
    (End::Raised, &["_"]),
    (
        End::Rejected,
        &[
            "rejected",
            "is rejected",
            "compile error",
            "a compile error",
            "does not compile",
            "syntax error",
        ],
    ),
];

impl GrammarBuilder {
    /// An answer need name neither the reason nor the line. What it does name must be right.
    pub(super) fn ending(&mut self, expected: &ExpectedAnswer) -> RuleId {
        let end = expected.outcome.end;
        if end == End::Loops {
            return self.phrases(&NEVER_ENDS);
        }
        let subject = expected.subject.as_ref().and_then(|whole| {
            let name = whole.split(' ').next()?;
            let spellings = [self.prose(whole, self.printed_space)?, self.word(name)];
            Some(self.choice(spellings))
        });
        // A compiler's objection has a subject only if that name has no binding.
        let is_unbound = end == End::Rejected && subject.is_some();
        let reason =
            self.reasons(subject, |kind| kind == end || is_unbound && kind == End::Unbound);
        let line = expected.line.map(|line| self.word(&line.to_string()));
        let may_have_run = end != End::Rejected || self.strictness == MatchStrictness::Charitable;
        let failure = self.failure(reason, line, may_have_run);
        // The bare word may as well mean the value `#<undefined>`.
        self.or_charitably(failure, |builder| builder.word("undefined"))
    }

    /// Beside a right answer that is an error, another reason is left for the instructor to weigh.
    pub(super) fn any_ending(&mut self, right: End) -> RuleId {
        let word = [self.add(Rule::NoneOf(DELIMITERS)), self.any_but(DELIMITERS)];
        let word = self.sequence(word);
        let word = self.whole(word);
        let reason = self.reasons(Some(word), |kind| right == End::Ok && kind != End::Raised);
        let line = self.digits();
        let endings = [self.failure(reason, Some(line), true), self.phrases(&NEVER_ENDS)];
        self.choice(endings)
    }

    fn reasons(&mut self, subject: Option<RuleId>, is_wanted: impl Fn(End) -> bool) -> RuleId {
        let wanted = REASONS.iter().filter(|(kind, _)| is_wanted(*kind));
        let phrases: Vec<&str> = wanted.flat_map(|(_, phrases)| phrases.iter().copied()).collect();
        // Interpreters put a colon before the name or after it.
        let subject = subject.map(|name| {
            let colon = self.any_of(": '`\"");
            self.sequence([colon, name, colon])
        });
        self.phrases_about(&phrases, subject)
    }

    fn failure(&mut self, reason: RuleId, line: Option<RuleId>, may_have_run: bool) -> RuleId {
        let marks = [self.any_of(" ,:-–—()."), self.phrases(&["because", "since"])];
        let link = [marks[0], self.tolerated(marks[1]), marks[0], self.padding];
        let link = self.sequence(link);
        let link = self.add(Rule::Sampled(link, [" ", ", ", " "]));
        let verb = [self.phrases(&VERBS), self.space];
        let verb = self.sequence(verb);
        let while_running: &[&str] = if may_have_run { &FAILS_WHILE_RUNNING } else { &[] };
        let fails = self.phrases_listing(2, &[&FAILS, while_running].concat());
        let place = line.map(|line| self.place(line));
        let place = place.unwrap_or_else(|| self.choice([]));
        let orders: [&[RuleId]; 10] = [
            &[fails, place],
            &[fails],
            &[reason],
            &[reason, place],
            &[fails, reason],
            &[fails, place, reason],
            &[fails, reason, place],
            &[reason, fails],
            &[reason, fails, place],
            &[place, fails],
        ];
        let orders = orders.map(|parts| self.joined(parts, link));
        let parts = [self.tolerated(verb), self.choice(orders), self.any_of(" )")];
        self.sequence(parts)
    }

    fn place(&mut self, line: RuleId) -> RuleId {
        let prepositions = ["on ", "at ", "in ", ""].map(|it| self.text(it));
        let nouns = ["line ", "ln ", "line", "ln", "l", ""].map(|it| self.text(it));
        let noun = self.choice(nouns);
        let parts =
            [self.choice(prepositions), self.sampled(noun, "line "), self.any_of(" .:#"), line];
        self.sequence(parts)
    }
}
