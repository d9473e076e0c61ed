use std::fmt::Write;

use evaldiff_explain::repair::Mistake;
use evaldiff_oracle::choices::Choice;
use evaldiff_oracle::{Cause, Model};
use evaldiff_runtime::Builtin;
use evaldiff_runtime::builtins::{GROUPS, ML_TABLES};
use evaldiff_syntax::{BuiltinGroup, Dialect};

use crate::support::{assert_fresh, root};

#[test]
fn the_commands_say_what_is_on_record() {
    trycmd::TestCases::new().case("tests/transcripts/*.md").case("reports/ocaml.md");
}

#[test]
fn the_page_of_built_ins_is_the_table() {
    let mut page = "# Built-ins\n\nThis page is generated from the tables in `runtime/src/builtins`. `[x]` is optional, and `...` repeats what\nstands before it any number of times. A mutator is `unsupported` in a model without mutation.\n".to_owned();
    let mut names = "; The names of evaldiff's built-ins, by group. This is generated from the tables in `runtime/src/builtins`.\n".to_owned();
    for (group, tables) in GROUPS {
        page += match group {
            BuiltinGroup::Core => "\n# The core\n\nGenerated programs use these.\n",
            BuiltinGroup::Library => {
                "\n# The library\n\nEvery program [has these too](dialects.md#the-library).\n"
            }
            BuiltinGroup::RacketBase => {
                "\n# Dialects\n\nA [dialect](dialects.md) adds these, or changes them so. Each table from Racket's to the beginners' adds to those before it.\n"
            }
            _ => "",
        };
        page += &tables_of(tables);
        let all = tables.iter().flat_map(|(_, table)| table.iter());
        let mut all: Vec<&str> =
            all.filter(|it| !it.is_hidden()).flat_map(Builtin::names).collect();
        all.sort_unstable();
        names += &format!("\n[{}]\n", group.name());
        names.extend(all.chunks(10).map(|line| line.join(" ") + "\n"));
    }
    assert_fresh("docs/built-ins.md", &page);
    assert_fresh("syntax/src/dialect/built-ins.txt", &names);
    let page = "# The library of ML\n\nThis page is generated from the tables in `runtime/src/builtins/ml`. Each function but `::` is curried, and may be written\nwith `Stdlib.` in front. A mutator is `unsupported` in a model without mutation.\n";
    assert_fresh("docs/ml-library.md", &(page.to_owned() + &tables_of(&ML_TABLES)));
}

fn tables_of(tables: &[(&str, &[Builtin])]) -> String {
    let mut page = String::new();
    for (heading, table) in
        tables.iter().filter(|(_, table)| table.iter().any(|it| !it.summary.is_empty()))
    {
        write!(page, "\n## {heading}\n\n| names | operands | gives or does |\n|---|---|---|\n")
            .unwrap();
        for same in table.chunk_by(|a, b| a.summary == b.summary && a.operands == b.operands) {
            let names: Vec<String> = same
                .iter()
                .filter(|builtin| !builtin.is_hidden())
                .flat_map(Builtin::names)
                .map(|name| format!("`{}`", name.replace('|', "\\|")))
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
    page
}

#[test]
fn the_manual_has_the_real_rules_and_grammar() {
    let read = |name: &str| std::fs::read_to_string(root().join(name)).unwrap();
    for model in Model::all() {
        let settings = Choice::OF_SCHEME.iter().map(|&choice| model.choices().setting(choice));
        let row = format!("| {model} | {} |", settings.collect::<Vec<_>>().join(" | "));
        assert!(read("docs/models.md").contains(&row), "docs/models.md lacks {row}");
    }
    let manual = read("docs/models.md") + &read("docs/students.md");
    let causes = Cause::ALL.map(Cause::name).into_iter().chain(Mistake::ALL.map(Mistake::name));
    for name in Choice::ALL.map(Choice::name).into_iter().chain(causes) {
        assert!(manual.contains(&format!("`{name}")), "docs/models.md lacks {name}");
    }
    for &choice in Choice::OF_OCAML {
        let [others, own] =
            [Model::standard(), Model::ocaml()].map(|it| it.choices().setting(choice));
        let row = format!("| `{}` | `{others}` | `{own}` |", choice.name());
        assert!(read("docs/models.md").contains(&row), "docs/models.md lacks {row}");
    }
    for name in
        Dialect::all().iter().flat_map(Dialect::names).filter(|name| !name.starts_with("htdp-"))
    {
        assert!(
            read("docs/dialects.md").contains(&format!("`{name}`")),
            "docs/dialects.md lacks {name}"
        );
    }
    assert!(read("docs/testing.md").contains(evaldiff_search::enumerate::GRAMMAR));
}
