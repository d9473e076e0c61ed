//! Whether a run bears out what a lecture says of it.

use evaldiff_explain::claims::WhyUnbound;
use evaldiff_prose::{Prose, prose};
use evaldiff_runtime::builtins::{is_builtin, is_up_to_chance_or_time};
use evaldiff_runtime::{End, Outcome, Problem};
use evaldiff_syntax::{Document, Expr, Notation};

use super::trial::FormRun;
use super::values::{fits, is_nearly, is_plain_data, is_reordered_table, with_plain_procedures};

const OF_AN_ERROR: [&str; 18] = [
    "error",
    "exception",
    "fails",
    "raises",
    "undefined",
    "unbound",
    "not defined",
    "contract violation",
    "arity mismatch",
    "not a procedure",
    "by zero",
    "bad syntax",
    "expects",
    "expected",
    "illegal",
    "not applicable",
    "wrong number",
    "cannot ",
];
const OF_A_MISSING_NAME: [&str; 5] =
    ["undefined", "unbound", "not defined", "not found", "not bound"];
const OF_NO_END: [&str; 9] = [
    "infinite",
    "forever",
    "never ends",
    "never returns",
    "never terminates",
    "not terminate",
    "diverges",
    "stack overflow",
    "out of memory",
];

#[derive(Clone, PartialEq, Eq)]
pub(super) enum Finding {
    Agrees,
    Contradicts,
    Unknown(Prose),
}

pub(super) struct Expectation<'t> {
    pub text: &'t str,
    /// Systems answer a definition with its name, its value or nothing.
    pub is_a_definition: bool,
    /// Whether the form was run without some of what comes before it.
    pub sees_less: bool,
}

fn unknown(reason: &'static str) -> Finding {
    Finding::Unknown(Prose::new(reason))
}

/// Whether it has one of these phrases outside its strings and quoted data.
fn says_any(text: &str, phrases: &[&str]) -> bool {
    let words = text.split('"').step_by(2).collect::<String>().to_lowercase();
    !words.starts_with(['\'', '(', '['])
        && !words.contains("no error")
        && phrases.iter().any(|it| words.contains(it))
}

impl Expectation<'_> {
    pub fn is_of_an_error(text: &str) -> bool {
        says_any(text, &OF_AN_ERROR) && !text.starts_with("#<")
    }

    pub fn is_of_a_syntax_error(text: &str) -> bool {
        says_any(text, &["syntax"])
    }

    /// `value_of` runs another expression in the same place.
    pub fn judge(&self, ran: &FormRun, value_of: impl Fn(&str) -> Option<Outcome>) -> Finding {
        let (outcome, program) = (&ran.run.outcome, &ran.document.program);
        if outcome.end == End::Ok && self.spellings(program.notation).iter().any(|it| fits(it, ran))
        {
            return Finding::Agrees;
        }
        let problem = ran.run.failure.as_ref().map(|it| &it.problem);
        match outcome.end {
            End::Ok
                if program.notation == Notation::Ml
                    && self.text == "()"
                    && outcome.values.is_empty() =>
            {
                Finding::Agrees
            }
            _ if may_be_about_words(ran) => {
                unknown("it uses a built-in that may mean something else in this course")
            }

            _ if is_up_to_chance_or_time(program) => {
                unknown("its result depends on chance or on the time")
            }
            End::Unsupported if let Some(problem) = problem => Finding::Unknown(problem.message()),
            End::Loops if says_any(self.text, &OF_NO_END) => Finding::Agrees,
            End::Limit if ran.run.never_ends() && says_any(self.text, &OF_NO_END) => {
                Finding::Agrees
            }
            End::Limit if says_any(self.text, &OF_NO_END) => {
                unknown("evaldiff can only tell that it does not finish within the limit")
            }
            End::Limit => unknown("it does not finish within the limit"),
            // A real stack may be smaller than ours.
            _ if says_any(self.text, &OF_NO_END[7..]) => {
                unknown("it is about the size of the stack or of memory")
            }
            End::Ok
                if says_any(self.text, &OF_NO_END)
                    && !self.text.contains("list")
                    && !self.text.contains("stream") =>
            {
                Finding::Contradicts
            }
            _ if Expectation::is_of_an_error(self.text) => self.as_an_error(ran),
            End::Ok => self.as_a_value(ran, value_of),
            _ => self.as_a_value_of_a_failure(ran),
        }
    }

    /// The claim as it stands, and without a remark that follows it.
    fn spellings(&self, notation: Notation) -> Vec<String> {
        let text = with_plain_procedures(self.text.trim_matches('`'));
        let comment = if notation == Notation::Scheme { ";" } else { "(*" };
        let cuts = text.match_indices([' ', ',', ';']).map(|(at, _)| text.split_at(at)).filter(
            |(value, remark)| {
                let remark = remark.trim_start();
                let is_in_words = |rest: &str| rest.trim_start().starts_with(char::is_alphabetic);
                let is_a_remark = remark.starts_with(comment)
                    || ["(", ",", "- ", "-- ", "—", "<-", "<--"]
                        .iter()
                        .any(|it| remark.strip_prefix(it).is_some_and(is_in_words))
                    || ["because", "since", "as ", "not ", ": "]
                        .iter()
                        .any(|it| remark.starts_with(it));
                is_a_remark
                    && crate::forms::open_brackets(value) == 0
                    && value.matches('"').count() % 2 == 0
            },
        );
        let shortest = cuts.map(|(value, _)| value.to_owned()).next();
        [text.clone()].into_iter().chain(shortest).collect()
    }

    fn as_an_error(&self, ran: &FormRun) -> Finding {
        let is_of_a_name = says_any(self.text, &OF_A_MISSING_NAME);
        let is_of_types = ran.document.program.notation == Notation::Ml
            && !is_of_a_name
            && !says_any(self.text, &["exception", "raises", "let rec"]);
        let Some(failure) = &ran.failure else {
            return if is_of_types {
                unknown("it may be about types, which evaldiff does not check")
            } else {
                Finding::Contradicts
            };
        };
        if is_another_exception(self.text, &failure.failure.problem)
            && ran.document.program.notation == Notation::Ml
        {
            return Finding::Contradicts;
        }
        let is_a_missing_name =
            matches!(failure.failure.problem.end(), End::Unbound | End::Rejected);
        match failure.failure.problem.variable() {
            Some(name) if is_a_missing_name => {
                let mut words =
                    self.text.split(|c: char| c.is_whitespace() || "\"'`:;,.()".contains(c));
                let is_named = words.any(|it| it == name.as_str());
                let is_plain = is_named && (is_of_a_name || !self.sees_less)
                    || failure.why_unbound.is_some() && !self.sees_less;
                if is_plain { Finding::Agrees } else { undefined(name.as_str()) }
            }
            None if is_of_a_name && ran.run.outcome.end != End::Raised => {
                unknown("it fails, but for another reason")
            }
            _ => Finding::Agrees,
        }
    }

    fn as_a_value_of_a_failure(&self, ran: &FormRun) -> Finding {
        let (Some(failure), program) = (&ran.failure, &ran.document.program) else {
            return Finding::Contradicts;
        };
        let (problem, span) = (&failure.failure.problem, failure.failure.span);
        let is_in_a_lambda =
            || program.nodes().any(|it| it.as_lambda().is_some() && it.span.contains(span));
        let operator = program
            .nodes()
            .filter(|it| it.span == span)
            .find_map(Expr::as_named_call)
            .map(|it| it.0);
        match (problem.variable(), failure.why_unbound) {
            // `(let ((x (+ x 1))) x)` may count on an `x` that only the prose gives.
            (Some(name), Some(WhyUnbound::NotRecursive(_))) if !is_in_a_lambda() => {
                return undefined(name.as_str());
            }
            (Some(name), None | Some(WhyUnbound::BuiltInAssigned))
                if !matches!(problem, Problem::Uninitialized(_)) =>
            {
                return undefined(name.as_str());
            }
            _ => {}
        }
        // Libraries differ on all but the oldest built-ins.
        let is_of_a_library = operator
            .is_some_and(|name| !is_builtin(name) && program.binders().all(|it| it != name));
        match program.notation {
            Notation::Scheme if is_of_a_library && program.language.dialect().is_plain() => {
                unknown("it fails in a built-in that may mean something else in this course")
            }
            _ if !is_plain_data(
                &self.spellings(program.notation).pop().unwrap_or_default(),
                ran,
            ) =>
            {
                unknown("what it claims is not a value that evaldiff can read")
            }
            _ => Finding::Contradicts,
        }
    }

    fn as_a_value(&self, ran: &FormRun, value_of: impl Fn(&str) -> Option<Outcome>) -> Finding {
        let (outcome, notation) = (&ran.run.outcome, ran.document.program.notation);
        let claimed = self.spellings(notation).pop().unwrap_or_default();
        // It may be a step on the way, such as `(* 3 (fact 2))`, or a value that is written by its constructors.
        let evaluated = value_of(&claimed).filter(|it| it.end == End::Ok && !it.values.is_empty());
        let is_a_procedure = |it: &Outcome| {
            it.values.iter().any(|it| it.contains("#<procedure") || it.contains("<fun>"))
        };
        if evaluated.as_ref().is_some_and(|it| it.values == outcome.values && !is_a_procedure(it)) {
            return Finding::Agrees;
        }
        let is_a_step = notation == Notation::Scheme
            && claimed.starts_with('(')
            && claimed[1..].starts_with(|c: char| !c.is_ascii_digit() && !"#\"()".contains(c))
            && !outcome.values.iter().any(|it| it.starts_with('('));
        match () {
            () if is_nearly(&claimed, outcome, 0.0) => Finding::Agrees,
            () if is_nearly(&claimed, outcome, 1e-3) => unknown("it is a rounded number"),
            () if is_reordered_table(&claimed, outcome) => {
                unknown("systems print a table in different orders")
            }
            () if is_about_identity(ran) => {
                unknown("systems differ on whether such values are the same object")
            }
            () if self.is_a_definition
                && (evaluated.is_none() || claimed.starts_with(char::is_alphabetic)) =>
            {
                unknown("it is about a definition, which systems answer in different ways")
            }
            () if is_a_step || is_a_procedure(outcome) || !is_plain_data(&claimed, ran) => {
                unknown("what it claims is not a value that evaldiff can read")
            }
            () if outcome.output.contains(claimed.as_str()) => {
                unknown("it gives only a part of the output")
            }
            () if outcome.values.is_empty() && outcome.output.is_empty() => {
                unknown("its code has no value that systems agree on")
            }
            () => Finding::Contradicts,
        }
    }
}

/// Simply Scheme, which several courses use, lets these built-ins take a word as well as a list.
fn may_be_about_words(ran: &FormRun) -> bool {
    let FormRun { document: Document { program, sources }, run, .. } = ran;
    let is_given_a_word = |node: &Expr| {
        let Some((name, [operand])) = node.as_named_call() else { return false };
        let has_failed = run.failure.as_ref().is_some_and(|it| it.span == node.span);
        ["first", "last", "empty?"].contains(&name.as_str())
            && (has_failed || sources.text(operand.span).starts_with('"'))
    };
    program.language.dialect().is_plain() && program.nodes().any(is_given_a_word)
}

/// Whether the claim names an exception of ML, and the run raises a different one.
fn is_another_exception(claim: &str, problem: &Problem) -> bool {
    let raised = match problem {
        Problem::Unhandled(text) => text.as_str(),
        Problem::DivisionByZero => "Division_by_zero",
        _ => return false,
    };
    let mut words = claim.split([' ', ':', '\n', '(']).filter(|it| !it.is_empty());
    let named = words
        .by_ref()
        .find(|it| ["exception", "raises"].contains(&it.to_lowercase().as_str()))
        .and(words.next());
    let constructor = named.and_then(|it| it.trim_end_matches('.').rsplit('.').next());
    constructor.is_some_and(|it| it.starts_with(char::is_uppercase) && !raised.contains(it))
}

/// Whether it asks `eq?` about literals or large numbers, which a system may share or not.
fn is_about_identity(ran: &FormRun) -> bool {
    let FormRun { document: Document { program, sources }, .. } = ran;
    let last = program.forms.last().map(|it| sources.text(it.expr().span)).unwrap_or_default();
    (last.starts_with("(eq? ") || last.starts_with("(eqv? "))
        && ["\"", "'(", ".", "(expt "].iter().any(|it| last.replace("'()", "").contains(it))
}

fn undefined(name: &str) -> Finding {
    Finding::Unknown(prose!("it needs `{name}`, which the notes do not define before it"))
}
