use std::fmt::Write;

use evaldiff_models::builtins::TABLES;
use evaldiff_oracle::Model;
use evaldiff_oracle::choices::Choice;

use crate::support::{assert_fresh, root};

#[test]
fn the_transcripts_are_real() {
    trycmd::TestCases::new().case("README.md").case("docs/*.md");
}

#[test]
fn the_page_of_built_ins_is_the_table() {
    let mut page = "# Built-ins\n\nThis page is generated from the tables in `models/src/builtins`. `[x]` is optional, and `...` repeats what\nstands before it any number of times. A mutator is `unsupported` in a model without mutation.\n".to_owned();
    for (heading, table) in TABLES {
        write!(page, "\n## {heading}\n\n| names | operands | gives or does |\n|---|---|---|\n")
            .unwrap();
        for same in table.chunk_by(|a, b| a.summary == b.summary && a.operands == b.operands) {
            let names: Vec<String> = same
                .iter()
                .flat_map(|builtin| builtin.names())
                .filter(|name| !name.starts_with("#%"))
                .map(|name| format!("`{name}`"))
                .collect();
            let operands = if same[0].is_constant() { "(a constant)" } else { same[0].operands };
            if !names.is_empty() {
                writeln!(
                    page,
                    "| {} | {operands} | {}{} |",
                    names.join(" "),
                    same[0].summary,
                    if same[0].mutates() { " (a mutator)" } else { "" }
                )
                .unwrap();
            }
        }
    }
    assert_fresh("docs/built-ins.md", &page);
}

#[test]
fn the_manual_has_the_real_rows_and_grammar() {
    let read = |name: &str| std::fs::read_to_string(root().join(name)).unwrap();
    for model in Model::all() {
        let row = format!(
            "| {model} | {} |",
            Choice::ALL.map(|choice| model.choices().setting(choice)).join(" | ")
        );
        assert!(read("docs/models.md").contains(&row), "docs/models.md lacks {row}");
    }
    assert!(read("docs/testing.md").contains(evaldiff_oracle::enumerate::GRAMMAR));
}
