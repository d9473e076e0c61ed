//! `quiz --mark`: the spreadsheets that it reads, what it makes of them, and those that it writes.

use serde_json::{Value, json};

use crate::quizzes::own_quiz;
use crate::support::Ran;

fn mark(table: impl AsRef<[u8]>, more: &[&str]) -> Ran {
    let (scratch, options) = own_quiz();
    scratch.write("answers.csv", table);
    scratch.evaldiff(&[&options[..], &["--mark", "answers.csv"], more].concat())
}

fn best_models(table: impl AsRef<[u8]>) -> Value {
    let marks = mark(table, &["--json"]).exits(0).json();
    marks["students"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| json!([it["name"], it["models"]]))
        .collect()
}

#[test]
fn each_student_gets_the_models_that_fit_best_and_the_class_its_totals() {
    let table = "name,Q1,Q2\nAda,(1 2),7\nBo,2 2,7\nCy,(1 2),error\nDi,,\nEd,9,9\nFlo,(2 2),\n";
    assert_eq!(
        best_models(table),
        json!([
            ["Ada", ["scheme", "one-env"]],
            ["Bo", ["alias-defs"]],
            ["Cy", ["isolated"]],
            ["Di", []],
            ["Ed", []],
            ["Flo", ["alias-defs"]]
        ])
    );
    mark(table, &[])
        .says("Ada 2 of 2 2 of 2 a tie: scheme, one-env")
        .says("The class: 6 students")
        .says("alias-defs 2 0")
        .says("1 2 2 1 1 2 2 1 1 2");
}

#[test]
fn an_error_on_another_line_is_no_model_s_answer() {
    let table = "name,Q1,Q2\nAda,,error on line 2\nBo,,error on line 3\n";
    assert_eq!(best_models(table), json!([["Ada", ["isolated"]], ["Bo", []]]));
}

#[test]
fn a_table_is_read_however_it_was_saved() {
    let plain = "name,Q1,Q2\nZoë Roy,(2 2),7\n";
    let wide =
        [0xfeff].into_iter().chain(plain.replace(',', "\t").encode_utf16()).collect::<Vec<_>>();
    let texts = [
        plain,
        "\u{feff}name,Q1,Q2\r\nZoë Roy,\"(2, 2)\",7\r\n,,\r\n\r\n",
        "name,Q1,Q2\rZoë Roy,(2 2),7",
        "sep=;\nName;Question 1;Question 2\nZoë Roy; (2 2) ;7.00\n",
        "Zoë Roy,(2 2),7\n",
        "Nom,Réponse 1,Réponse 2\nZoë Roy,(2 2),7\nOverall average,,\n",
        "Name,first,second,Total\nZoë Roy,(2 2),7,1\n",
        "Name,Q1 points,Q1,Q2 points,Q2\nZoë Roy,0,(2 2),1,7\n",
        "Week 3,,\n\nQ2,Student,Q1\n7,Zoë Roy,'(2 2)\n",
        "Timestamp,Your name,1. What does it give?,2. What does it give?\n1/2/26 9:00,Zoë Roy,\"(2\n2)\",7\n",
        "Last name,First name,Grade/2.00,Question 1,Response 1,Question 2,Response 2\nRoy,Zoë,1.00,text,(2 2),text,7\n",
    ];
    let encoded = [
        b"name,Q1,Q2\nZo\xeb Roy,(2 2),7\n".to_vec(),
        wide.into_iter().flat_map(u16::to_le_bytes).collect(),
    ];
    for table in texts.map(Vec::from).into_iter().chain(encoded) {
        let shown = String::from_utf8_lossy(&table).into_owned();
        assert_eq!(best_models(table), json!([["Zoë Roy", ["alias-defs"]]]), "{shown}");
    }
}

#[test]
fn a_letter_is_the_option_that_the_sheet_gives_it() {
    let (scratch, options) = own_quiz();
    let quiz = scratch.evaldiff(&[&options[..], &["--choices", "--json"]].concat()).json();
    let answers = quiz["questions"][0]["answers"].as_array().unwrap();
    let letter =
        answers.iter().find(|it| it["text"] == "(2 2)").unwrap()["letter"].as_str().unwrap();
    for cell in [letter.to_owned(), letter.to_lowercase() + ")", format!("{letter}. (2 2)")] {
        assert_eq!(
            best_models(format!("name,Q1,Q2\nBo,{cell},7")),
            json!([["Bo", ["alias-defs"]]])
        );
    }
}

#[test]
fn a_table_that_cannot_be_the_answers_is_refused() {
    for (table, message) in [
        ("", "it is empty"),
        ("PK\u{3}\u{4}", "save it as CSV"),
        ("name,Q1,Q2\n", "no students"),
        ("name,Q1,Q2,Q3\nBo,1,2,3", "line 1 has columns for 3 questions, and this quiz has 2"),
        ("name,Q1,Q2\n\nBo,(2, 2),7", "line 3 has 4 cells"),
        ("name,Q1,Q2\nBo,\"(2 2),7\nCy,1,2\n", "a quote on line 2 is never closed"),
    ] {
        mark(table, &[]).exits(2).says(message);
    }
}

#[test]
fn no_name_becomes_a_formula() {
    let (scratch, options) = own_quiz();
    scratch.write(
        "a.csv",
        "name,Q1,Q2\n=1+1,2 2,7\n\"@a, \"\"b\"\"\",2 2,7\nx;-1,2 2,7\n\"\t+1\n=2\",2 2,7\n",
    );
    scratch.evaldiff(&[&options[..], &["--mark", "a.csv", "--out", "out"]].concat()).exits(0);
    let written = scratch.read("out/marks.csv");
    let names = written.lines().skip(1).map(|it| it.strip_suffix(",2,1,2,alias-defs").unwrap());
    assert_eq!(Vec::from_iter(names), ["'=1+1", "\"'@a, \"\"b\"\"\"", "x;'-1", "'+1\\n=2"]);
    assert_eq!(scratch.read("out/totals.csv"), "\u{feff}model,alone,in a tie\nalias-defs,4,0\n");
}
