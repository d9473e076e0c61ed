//! Writing a found program as ML, for a course that teaches in that notation.

use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation, Program};

/// The program as ML, if that text, read back and run, has the same outcomes.
pub fn in_ml(program: &Program, models: &[Model]) -> Option<Document> {
    let translated = Document::parse("found", &program.to_ml()?, Notation::Ml).ok()?;
    let is_same = |model: &Model| {
        let [mut own, other] =
            [program, &translated.program].map(|it| model.run(it, Limits::HUNT, None).outcome);
        for value in &mut own.values {
            if let Some(&(_, ml)) = ML_VALUES.iter().find(|(scheme, _)| scheme == value) {
                *value = ml.to_owned();
            }
        }
        own == other
    };
    models.iter().all(is_same).then_some(translated)
}

const ML_VALUES: [(&str, &str); 4] =
    [("#t", "true"), ("#f", "false"), ("#<procedure>", "<fun>"), ("#<undefined>", "<undefined>")];
