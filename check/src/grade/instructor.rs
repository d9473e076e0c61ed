//! An instructor's own programs, as scored tests.

use evaldiff_oracle::reference;
use evaldiff_runtime::builtins::is_up_to_chance_or_time;
use evaldiff_runtime::{End, Limits, Outcome};
use evaldiff_syntax::{Document, Form, Program, Symbol};

use crate::judge::{ExpectedAnswer, TestCase, TestRules, has_a_written_form};
use crate::language::{Listing, Part, Parts, static_needs};
use crate::report::TestId;

pub struct InstructorProgram {
    /// It names the test.
    pub name: String,
    pub document: Document,
}

impl InstructorProgram {
    /// The model gives the answer. An error says why it has none that could be compared.
    pub(super) fn as_a_test(&self, rules: &TestRules) -> Result<(TestId, TestCase), String> {
        let refuse = |why: &str| format!("{} cannot be a test: {why}", self.name);
        let require = |holds: bool, why: &str| if holds { Ok(()) } else { Err(refuse(why)) };
        let program =
            Listing::of_document(&self.document).ok_or_else(|| refuse("it needs another file"))?;
        let Program { forms, .. } = &program.tree;
        require(matches!(forms.last(), Some(Form::Expr(_))), "it does not end in an expression")?;
        let is_writable = rules.syntax.can_write(&program);
        require(is_writable, "the notation of --syntax and --rename cannot express it")?;
        let run = |it: &Program| reference::run(it, rules.candidates[0], Limits::RUN, None).outcome;
        let outcome = run(&program.tree);
        let Outcome { values, output, end } = &outcome;
        require(!matches!(end, End::Limit | End::Loops), "the model does not finish it")?;
        require(*end != End::Unsupported, "the model, or evaldiff, lacks something that it uses")?;
        let is_repeatable = !is_up_to_chance_or_time(&program.tree);
        require(is_repeatable, "its answer depends on `random` or `runtime`")?;
        if *end == End::Ok {
            let earlier = run(&program.tree.with_forms(forms[..forms.len() - 1].to_vec())).values;
            require(
                earlier.is_empty() && values.len() < 2,
                "only its last expression may have a value; put the others in a `begin`",
            )?;
            let is_silent = values.is_empty() && output.trim().is_empty();
            require(!is_silent, "it has no value, and prints nothing")?;
            require(
                values.iter().chain([output]).all(|it| has_a_written_form(it)),
                "it gives a procedure, or something else that interpreters print in ways of their own",
            )?;
        }
        let words = program.forms.iter().flat_map(|form| form.nodes()).filter_map(|it| it.symbol());
        let mentioned = || words.filter_map(|word| Part::of_word(word.as_str())).collect::<Parts>();
        let needs = static_needs(&program).unwrap_or_else(mentioned);
        let expected = ExpectedAnswer::exactly(outcome);
        let case =
            TestCase { program, expected, needs, wrong_call: None, twin_comparisons: Vec::new() };
        Ok((TestId::Own(Symbol::new(&self.name).as_str()), case))
    }
}
