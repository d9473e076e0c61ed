//! What a translation will do on the real system, as the language's model foretells it.

use evaldiff_runtime::{End, Failure, Problem, Run};
use evaldiff_syntax::Symbol;
use rustc_hash::FxHashMap;

use crate::lower::Landmarks;
use crate::watch::WatchedRun;
use crate::{Language, Refusal};

pub struct Prediction {
    /// The model's run.
    pub run: Run,
    /// What the real system prints, but with each value on one line. It is `None` if the model claims nothing:
    /// it has reached a limit, or the real system might.
    pub output: Option<String>,
    pub exception: Option<Exception>,
    /// The most calls that are under way at once, if that comes near the depth at which the real system stops.
    pub dangerous_depth: Option<usize>,
    /// The first variable that was `undefined` because `var` had hoisted it.
    pub hoisted_read: Option<Symbol>,
    identifiers: FxHashMap<Symbol, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exception {
    pub class: &'static str,
    pub kind: End,
}

impl Prediction {
    /// How the translation spells a name.
    pub fn identifier(&self, name: Symbol) -> &str {
        self.identifiers.get(&name).map_or(name.as_str(), String::as_str)
    }

    pub(crate) fn of(
        watched: WatchedRun,
        language: Language,
        landmarks: Landmarks,
    ) -> Result<Prediction, Refusal> {
        let (is_complete, WatchedRun { run, seen }) = (!watched.is_cut_short(), watched);
        let failure = run.failure.as_ref().filter(|_| is_complete);
        if let Some(failure) = failure.filter(|it| landmarks.reordered.contains(&it.span)) {
            let hint = "the translation would evaluate what follows it first";
            return Err(Refusal::new("the moment at which this fails", failure.span, hint));
        }
        let exception = failure.map(|it| exception(it, language, &landmarks));
        // CPython allows 1,000 frames, and Node about 10,000 small ones.
        let safe_depth = if language == Language::Python { 950 } else { 5_000 };
        let dangerous_depth = Some(seen.call_depth).filter(|&depth| depth > safe_depth);
        let output = seen.output.filter(|_| is_complete && dangerous_depth.is_none());
        let (hoisted_read, identifiers) = (seen.hoisted_read, landmarks.identifiers);
        Ok(Prediction { run, output, exception, dangerous_depth, hoisted_read, identifiers })
    }
}

fn exception(
    Failure { problem, span }: &Failure,
    language: Language,
    landmarks: &Landmarks,
) -> Exception {
    let kind = problem.end();
    let class = match (language == Language::Python, kind) {
        (false, End::Unbound | End::Uninitialized) => "ReferenceError",
        (false, End::Rejected) => "SyntaxError",
        (false, End::Raised) => "Error",
        (true, End::Uninitialized) if landmarks.local_reads.contains(span) => "UnboundLocalError",
        (true, End::Unbound | End::Uninitialized) => "NameError",
        (true, End::DivisionByZero) => "ZeroDivisionError",
        (true, End::Raised) => "Exception",
        _ if matches!(problem, Problem::NoSuchItem(_)) => "IndexError",
        _ => "TypeError",
    };
    Exception { class, kind }
}
