//! `page/protocol.ts` is written from the Rust types. `EVALDIFF_BLESS=1` brings it up to date.

use std::collections::BTreeMap;

use ts_rs::{Config, TS, TypeVisitor};

use crate::{Request, answer, catalog, examples, find, job, run, step, translations};

/// What comes back for each kind of request.
#[derive(TS)]
#[expect(dead_code, reason = "only its type is written out")]
struct Replies {
    catalog: catalog::Catalog,
    roster: Vec<catalog::ChosenModel>,
    example: examples::Example,
    run: run::RunResults,
    step: Option<step::Step>,
    answer: answer::AnswerReport,
    find: find::SearchRound,
    translate: translations::Translations,
}

struct Declarations(BTreeMap<String, String>, Config);

impl TypeVisitor for Declarations {
    fn visit<T: TS + 'static + ?Sized>(&mut self) {
        if T::output_path().is_none() || self.0.insert(T::name(&self.1), T::decl(&self.1)).is_none()
        {
            T::visit_dependencies(self);
        }
    }
}

#[test]
fn the_types_of_the_page_are_fresh() {
    let mut all = Declarations(BTreeMap::new(), Config::new().with_large_int("number"));
    all.visit::<Request>();
    all.visit::<Replies>();
    all.visit::<job::Problem>();
    let mut text =
        "// Written by ../src/tests/protocol.rs from the Rust types, which have the comments.\n"
            .to_owned();
    for declaration in all.0.values() {
        let code = declaration.split("/**").map(|part| part.rsplit("*/").next().unwrap());
        text += "\nexport";
        for word in code.flat_map(str::split_whitespace) {
            text += if word == "};" {
                "\n"
            } else if word.ends_with(':') {
                "\n  "
            } else {
                " "
            };
            text += word;
        }
        text += "\n";
    }
    if std::env::var_os("EVALDIFF_BLESS").is_some() {
        std::fs::write("page/protocol.ts", &text).unwrap();
    }
    assert_eq!(std::fs::read_to_string("page/protocol.ts").unwrap().replace('\r', ""), text);
}
