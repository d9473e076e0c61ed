//! Simulated classes, whose right marks are known, in each shape of spreadsheet and with the damage that people do.

use evaldiff_runtime::split_mix;

use crate::support::Scratch;

/// Each program, with right answers to it and then wrong ones.
const QUESTIONS: [(&str, [&[&str]; 2]); 4] = [
    ("(* 5 25)", [&["125", "125.0"], &["110", "error, line 1", ""]]),
    ("(list 1 2)", [&["(1 2)", "(1, 2)", "[1; 2]", "1, 2"], &["(2, 1)", "12", ""]]),
    ("(+ x 1)", [&["error", "error, line 1", "\"x\" is unbound"], &["7", "error on line 2", ""]]),
    ("11 11", [&["11 11", "11, 11", "11\n11"], &["11", "11, 12", ""]]),
];

/// The titles before the questions, those for each question, and those after. `@` is the name, `#` a question's number, and `!` its answer.
const SHAPES: [[&[(&str, &str)]; 3]; 7] = [
    [&[("name", "@")], &[("Q#", "!")], &[]],
    [&[("name", "@")], &[("Q#", "!")], &[("comment", "")]],
    [
        &[("Student", "@"), ("Email", "a@b.edu")],
        &[("Q#", "!"), ("Q# points", "1")],
        &[("Total", "4")],
    ],
    [
        &[("Timestamp", "5/1/2026 10:00"), ("Score", "3 / 4"), ("What is your name?", "@")],
        &[("Question #", "!")],
        &[],
    ],
    [
        &[("Last name", "@"), ("Status", "Finished"), ("Grade/4.00", "4.00")],
        &[
            ("Question #", "What does it give,\nif anything?"),
            ("Response #", "!"),
            ("Right answer #", "125"),
        ],
        &[],
    ],
    [
        &[("Nom de famille", "@"), ("Note/4,00", "4,00")],
        &[("Question #", "Que donne-t-il ?"), ("Réponse #", "!")],
        &[],
    ],
    [
        &[("name", "@"), ("id", "1"), ("attempt", "1")],
        &[("4821#: Question #. What does it give?", "!"), ("1.0", "1.0")],
        &[("n correct", "4"), ("score", "4.0")],
    ],
];

struct Dice(u64);

impl Dice {
    fn below(&mut self, bound: usize) -> usize {
        split_mix(&mut self.0) as usize % bound
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// The cells of a class's table, and each student's name and mark.
fn class(dice: &mut Dice) -> (Vec<Vec<String>>, Vec<(String, u64)>) {
    let [before, each, after] = dice.pick(&SHAPES);
    let numbered = (1..=QUESTIONS.len()).flat_map(|number| each.iter().map(move |it| (number, it)));
    let columns = Vec::from_iter(
        before.iter().map(|it| (0, it)).chain(numbered).chain(after.iter().map(|it| (0, it))),
    );
    let mut rows = vec![Vec::from_iter(
        columns.iter().map(|(number, it)| it.0.replace('#', &number.to_string())),
    )];
    let mut marks = Vec::new();
    for student in 0..1 + dice.below(6) {
        let (name, mut mark) =
            (format!("{} {student}", dice.pick(&["Zoë", "Roy, Ada", "Иван", "O\"Neil"])), 0);
        let cell = |&(number, &(_, cell)): &(usize, &(&str, &'static str))| match cell {
            "@" => name.clone(),
            "!" => {
                let is_right = dice.below(3) > 0;
                mark += u64::from(is_right);
                dice.pick(QUESTIONS[number - 1].1[usize::from(!is_right)]).to_owned()
            }
            _ => cell.to_owned(),
        };
        rows.push(columns.iter().map(cell).collect());
        marks.push((name, mark));
    }
    (rows, marks)
}

fn in_csv(rows: &[Vec<String>], separator: &str, dice: &mut Dice, damage: usize) -> String {
    let quoted = |cell: &String| match cell.contains(['"', '\n']) || cell.contains(separator) {
        true => format!("\"{}\"", cell.replace('"', "\"\"")),
        false => cell.clone(),
    };
    let mut cells = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(quoted))));
    let width = rows[0].len();
    let (row, column) = (1 + dice.below(rows.len() - 1), dice.below(width));
    let summary = |label: &str| {
        Vec::from_iter((0..width).map(|at| if at == 0 { label } else { "2" }.to_owned()))
    };
    match damage {
        1 => cells[row][column].insert(0, '"'),
        2 => {
            cells[row][column].insert(0, '"');
            cells.last_mut().unwrap()[column].push('"');
        }
        // Someone who leaves out the quotes may leave out an empty last cell too.
        3 | 4 => {
            cells[row] = Vec::from_iter(
                rows[row]
                    .iter()
                    .map(|it| if it.contains(['\n', '"']) { quoted(it) } else { it.clone() }),
            );
            cells[row]
                .pop_if(|last| last.is_empty() && damage == 4 && rows[0][width - 1] == "comment");
        }
        5 => _ = cells[row].remove(column),
        6 => cells.push(summary(dice.pick(&[
            "Total",
            "Overall average",
            "Moyenne globale",
            "Class mean",
            "",
        ]))),
        7 => cells.insert(row, cells[0].clone()),
        8 => cells.insert(row, vec![String::new(); width]),
        9 => cells.insert(0, vec!["Week 3".to_owned()]),
        _ => {}
    }
    cells.iter().map(|row| row.join(separator) + "\r\n").collect()
}

#[test]
fn every_result_is_the_right_marks_or_a_refusal_with_its_place() {
    let scratch = Scratch::new();
    for (number, (program, _)) in QUESTIONS.iter().enumerate() {
        scratch.write(&format!("own/{number}.scm"), program);
    }
    scratch.evaldiff(&["quiz", "--from=own", "--out=."]).exits(0);
    let classes = std::env::var("EVALDIFF_CLASSES").map_or(150, |it| it.parse().unwrap());
    let mut faults = Vec::new();
    for seed in 0..classes {
        let (mut dice, damage) = (Dice(seed), seed as usize % 10);
        let (rows, marks) = class(&mut dice);
        let table = in_csv(&rows, dice.pick(&[",", ",", ";", "\t"]), &mut dice, damage);
        let ran = scratch.write("a.csv", &table).evaldiff(&[
            "quiz",
            "--mark=a.csv",
            "--sheet=quiz.json",
            "--json",
        ]);
        // A quote that is typed into a name changes the name, and nothing else.
        let plain = |name: &str| name.replace('"', "");
        let is_sound = if ran.status == 0 {
            let students = ran.json()["students"].take();
            let actual = students
                .as_array()
                .unwrap()
                .iter()
                .map(|it| (plain(it["name"].as_str().unwrap()), it["right"].as_u64().unwrap()));
            actual.eq(marks.iter().map(|(name, mark)| (plain(name), *mark)))
        } else {
            (1..=6).contains(&damage) && ran.status == 2 && ran.stderr.contains("line ")
        };
        faults.extend(
            (!is_sound).then(|| {
                format!("seed {seed}: {marks:?}\n{table}{:.400}{}", ran.stdout, ran.stderr)
            }),
        );
    }
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults[..faults.len().min(8)].join("\n\n")
    );
}
