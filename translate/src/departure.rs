//! The first place at which a language's tests and operators do something else than Scheme's.

use evaldiff_oracle::choices::Operators;
use evaldiff_runtime::trace::{Event, MachineView, Observer};
use evaldiff_runtime::{Limits, Value};
use evaldiff_syntax::{Program, Span};

use crate::Language;
use crate::printed_value::ValuePrinter;

/// A test or a call of a built-in, and what comes of it.
#[derive(PartialEq, Eq)]
pub struct Departure {
    pub place: Span,
    /// The built-in's value as the language prints it. A test has none, and departs by counting as false.
    pub value: Option<String>,
    is_false: bool,
}

struct Recorder {
    language: Language,
    steps: Vec<Departure>,
}

impl Departure {
    /// It compares the model's run with one that differs only in having Scheme's operators.
    pub fn first(program: &Program, language: Language, limits: Limits) -> Option<Departure> {
        let model = language.model();
        let [own, as_in_scheme] =
            [model.choices(), model.choices().set(Operators::Scheme)].map(|choices| {
                let mut recorder = Recorder { language, steps: Vec::new() };
                model.with_choices(choices).run(program, limits, Some(&mut recorder));
                recorder.steps
            });
        let mut others = as_in_scheme.into_iter();
        own.into_iter().find(|step| others.next().as_ref() != Some(step))
    }
}

impl Observer for Recorder {
    fn observe(&mut self, place: Span, event: Event<'_>, view: &dyn MachineView) {
        let (result, is_a_test) = match event {
            Event::Branch(test) => (test, true),
            Event::Builtin(_, _, result) => (result, false),
            _ => return,
        };
        let mut printer =
            ValuePrinter { heap: &view.runtime().heap, language: self.language, room: 60 };
        let value =
            (!is_a_test).then(|| printer.print(result, 0).unwrap_or_else(|| "...".to_owned()));
        self.steps.push(Departure { place, value, is_false: result == Value::False });
    }

    fn needs_garbage(&self) -> bool {
        false
    }
}
