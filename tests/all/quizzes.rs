//! What a quiz asks, and its forms for a class: a page that marks itself, and GIFT.

use std::collections::BTreeSet;

use evaldiff_course::answer::JudgedResponse;
use evaldiff_course::quiz::{QuizRequest, quiz};
use evaldiff_oracle::Model;
use evaldiff_runtime::split_mix;
use evaldiff_syntax::Notation;
use serde_json::{Value, json};

use crate::support::{Scratch, evaldiff, in_chromium, parse, root, under};

fn questions(options: &[&str]) -> Vec<Value> {
    let mut quiz = evaldiff(&[&["quiz", "--json"], options].concat()).exits(0).json();
    serde_json::from_value(quiz["questions"].take()).unwrap()
}

fn sheet(seed: &str) -> Vec<Value> {
    questions(&["--questions", "8", "--seed", seed])
}

/// The program without its names and numbers.
fn skeleton(question: &Value) -> String {
    let text = question["program"].as_str().unwrap().replace('(', "( ").replace(')', " )");
    let kept = "( ) define lambda let letrec letrec* rec if set! + - * = < eq? list";
    let word = |word| if kept.split(' ').any(|it| it == word) { word } else { "_" };
    text.split_whitespace().map(word).collect()
}

#[test]
fn a_quiz_separates_the_models_in_few_questions() {
    let questions = questions(&[]);
    let answers =
        |model| Vec::from_iter(questions.iter().map(|it| it["outcomes"][model].to_string()));
    assert!(questions.len() <= 3);
    assert_eq!(BTreeSet::from(["subst", "rec-env", "box-env", "option-ref"].map(answers)).len(), 4);
    evaldiff(&["quiz", "--models", "rec-env,host-rec"])
        .exits(0)
        .says("rec-env and host-rec cannot be told apart");
}

#[test]
fn questions_are_short_and_differ_and_each_answer_is_what_its_models_give() {
    let sheet = sheet("1");
    assert_short_and_different(&sheet);
    assert_answers_are_the_models(&sheet);
    assert_no_answer_is_right_on_over_a_third(&sheet);
}

#[test]
#[ignore = "is about scale: it sets two long quizzes"]
fn another_seed_gives_other_questions_that_are_as_good() {
    let sheets = ["1", "2"].map(sheet);
    assert_answers_are_the_models(&sheets[1]);
    let [first, second] = sheets.map(|sheet| assert_short_and_different(&sheet));
    assert!(first.intersection(&second).count() <= 3, "{first:#?} {second:#?}");
}

fn assert_no_answer_is_right_on_over_a_third(sheet: &[Value]) {
    let rights = sheet
        .iter()
        .flat_map(|it| it["answers"].as_array().unwrap())
        .filter(|it| it["right"] == true);
    let guesses = |right: &Value| {
        [
            if right["line"].is_null() { right["text"].clone() } else { json!("error") },
            right["letter"].clone(),
        ]
    };
    let guesses = Vec::from_iter(rights.flat_map(guesses).filter(|it| !it.is_null()));
    for guess in &guesses {
        assert!(3 * guesses.iter().filter(|it| *it == guess).count() <= sheet.len(), "{guesses:?}");
    }
}

#[test]
#[ignore = "is about scale: it sets four quizzes"]
fn no_one_answer_or_letter_is_right_on_over_a_third_of_a_sheet() {
    for (options, length) in [
        ("--for rec-env --questions 6", 6),
        ("--for rec-env --topic forward-definition --questions 5 --choices", 5),
        ("--for isolated --models scheme --questions 3 --choices", 3),
        ("--for env --models subst,rec-env,box-env,option-ref,frames", 3),
    ] {
        let sheet = questions(&Vec::from_iter(options.split(' ')));
        assert!(sheet.len() >= length, "{options}");
        assert_short_and_different(&sheet);
        assert_no_answer_is_right_on_over_a_third(&sheet);
    }
}

/// Gives the questions' skeletons.
fn assert_short_and_different(sheet: &[Value]) -> BTreeSet<String> {
    let programs = || sheet.iter().map(|it| it["program"].as_str().unwrap());
    assert!(programs().all(|it| it.lines().count() <= 10));
    assert!(programs().filter(|it| it.contains("eq?")).count() <= 1);
    let skeletons = BTreeSet::from_iter(sheet.iter().map(skeleton));
    assert_eq!(skeletons.len(), sheet.len());
    skeletons
}

/// An error must also have its line.
fn assert_answers_are_the_models(sheet: &[Value]) {
    for question in sheet {
        let program = parse(question["program"].as_str().unwrap(), Notation::Scheme);
        let answers = question["answers"].as_array().unwrap();
        assert_eq!(answers.iter().filter(|it| it["right"] == true).count(), 1);
        for answer in answers.iter() {
            let text = answer["text"].as_str().unwrap();
            assert_ne!(answer["models"], json!([]));
            for model in answer["models"].as_array().unwrap() {
                let given = under(model.as_str().unwrap(), &program);
                match answer["line"].as_u64() {
                    Some(line) => {
                        assert!(given.contains('!') && text.contains(&format!("line {line}")))
                    }
                    None if text == "never ends" => assert_eq!(given, "!loops"),
                    None => assert_eq!(given, text),
                }
            }
        }
    }
}

#[test]
fn a_topic_and_a_taught_model_are_kept_to() {
    let options = ["--topic", "redefinition", "--for", "rec-env", "--questions", "2"];
    let scratch = Scratch::new();
    let folder = format!("--out={}", scratch.path("quiz").display());
    for question in questions(&[&options[..], &[&folder]].concat()) {
        let answers = question["answers"].as_array().unwrap();
        let right = answers.iter().find(|it| it["right"] == true).unwrap();
        assert_eq!(
            (&question["cause"], &right["models"][0]),
            (&json!("redefinition"), &json!("rec-env"))
        );
    }
    assert!(scratch.read("quiz/quiz.md").contains("each program gives under the model `rec-env`"));
    evaldiff(&["quiz", "--topic", "dynamic-scope"]).exits(2).says("never diverge on dynamic-scope");
}

#[test]
fn the_practice_sheet_explains_each_belief_and_draws_a_delay_where_it_tells() {
    let scratch = Scratch::new();
    scratch.write("q.scm", "(define z (+ 1 1))\n(define x 1)\n(define y x)\n(set! x 5)\n(+ y z)");
    let options = ["quiz", "--models=students", "--from=q.scm", "--format=html", "--out=."];
    scratch.evaldiff(&options).exits(0);
    let sheet = scratch.read("quiz.html").replace("<code>", "`").replace("</code>", "`");
    for part in ["makes `y` another name for", "lazy-defs</strong>, line 3: `x` in GE gives `5`"] {
        assert!(sheet.contains(part), "{sheet}");
    }
}

#[test]
#[ignore = "is about scale: it sets a long quiz for 3,000 students"]
fn twelve_questions_name_the_model_of_a_student_who_slips_one_time_in_ten() {
    let (models, taught) = (Model::students(), Model::standard());
    let request = QuizRequest {
        models,
        taught,
        seed: 1,
        questions: Some(12),
        topics: Vec::new(),
        own: None,
        has_choices: false,
    };
    let (quiz, mut state) = (quiz(&request), 0);
    let mut below = |bound: usize| split_mix(&mut state) as usize % bound;
    let (mut named, scheme) = (0, quiz.mark_scheme());
    for model in request.models.iter().cycle().take(3000) {
        let responses = Vec::from_iter(quiz.questions.iter().map(|question| {
            let count = question.answers.len();
            let own = question.answers.iter().position(|it| it.models.contains(model)).unwrap();
            let slip = if below(10) == 0 { 1 + below(count - 1) } else { 0 };
            JudgedResponse::Given(vec![(own + slip) % count])
        }));
        named += usize::from(scheme.mark(&responses).best == [*model]);
    }
    assert!(named >= 2700, "{named} of 3000");
}

/// Two questions, to which `scheme` answers `(1 2)` and `7`, and the options that set them.
pub fn own_quiz() -> (Scratch, Vec<&'static str>) {
    let scratch = Scratch::new();
    scratch.write("own/1.scm", "(define x 1)\n(define y x)\n(set! y 2)\n(list x y)");
    scratch.write("own/2.scm", "(define n 7)\n(define (get) n)\n(get)");
    let options = "quiz --models scheme,alias-defs,isolated,one-env --questions 2 --from own";
    (scratch, options.split(' ').collect())
}

#[test]
fn an_instructor_s_programs_are_set_as_they_are_in_their_order() {
    let long = "(define x 1)\n(define (f)\n      x)\n\n".to_owned()
        + &"(define x (+ x 1))\n".repeat(12)
        + "(cond [(f)])";
    let programs = [
        "(+ 1 2)",
        &long,
        "(car 0)",
        "(+ 1 2)",
        "(lambda (x) x)",
        "(define x 'a) (define y x) (set! x 'b) y",
    ];
    let (scratch, mut command) =
        (Scratch::new(), vec!["quiz", "--json", "--models=rec-env,alias-defs", "--from"]);
    for (name, program) in
        ["f.scm", "e.scm", "d.scm", "c.scm", "b.scm", "a.scm"].into_iter().zip(programs)
    {
        scratch.write(name, format!(";; The answer is in this comment.\n{program} ; => 3\n"));
        command.push(name);
    }
    let set = |command: &[&str]| {
        Vec::from_iter(
            scratch.evaldiff(command).exits(0).json()["questions"]
                .as_array()
                .unwrap()
                .iter()
                .map(|it| it["program"].clone()),
        )
    };
    assert_eq!(set(&command), programs);
    command.push("--questions=2");
    assert_eq!(set(&command), [programs[1], programs[5]]);
    scratch.evaldiff(&command).says("f.scm is left out: --questions has no room");
    for (saved, shown) in [
        ("#lang lazy\n(define ones (cons 1 ones))\n(car ones)", None),
        (
            "#reader(lib \"htdp-beginner-reader.ss\" \"lang\")((modname a))\n(+ 1 2)",
            Some("#lang htdp/bsl\n(+ 1 2)"),
        ),
    ] {
        scratch.write("a.rkt", saved);
        assert_eq!(set(&["quiz", "--json", "--from=a.rkt"]), [shown.unwrap_or(saved)]);
    }
}

#[test]
fn a_program_that_cannot_be_set_is_named_with_its_one_reason() {
    for (program, reason) in [
        ("(define", "own/3.scm:1:1"),
        ("(load \"1.scm\")", "it needs another file"),
        ("(define (f) (f)) (f)", "the taught model does not finish it"),
        ("(read)", "it is unsupported"),
        ("(define x 1)", "it gives no value"),
        ("(iota 200)", "one of its answers has over 200"),
        (
            "(define x 2) (define y x) (set! x 2.0) y",
            "marking could take one of its answers for another",
        ),
        (
            "(define x 'a) (define y x) (set! x 'b) y",
            "marking could take one of its answers for an option's",
        ),
    ] {
        let (scratch, options) = own_quiz();
        let ran =
            scratch.write("own/3.scm", program).evaldiff(&[&options[..], &["--choices"]].concat());
        ran.exits(0)
            .says("Question 2 1 (define n 7) 2 (define (get) n) 3 (get)")
            .says(&format!("3.scm is left out: {reason}"));
    }
}

#[test]
fn moodle_keeps_the_questions_in_order_and_draws_no_emoticons() {
    let scratch = Scratch::new();
    for number in 10..22 {
        scratch.write(
            &format!("own/{number}.scm"),
            format!("(define (y) {number}) (define (n) (y)) (define (y) 0) (n)"),
        );
    }
    for more in ["--choices", "--seed=1"] {
        let gift = scratch.evaldiff(&["quiz", "--from=own", "--format=gift", more]).exits(0).stdout;
        let names = Vec::from_iter(gift.lines().filter_map(|line| line.split("::").nth(1)));
        assert!(names.len() == 12 && names.is_sorted(), "{names:?}");
        let mut filtered = gift
            .split("<span class\\=\"nolink\">")
            .map(|it| it.split_once("</span>").map_or(it, |it| it.1));
        assert!(
            gift.contains("(y)") && filtered.all(|it| !it.contains("(y)") && !it.contains("(n)"))
        );
    }
}

/// It gives each of `ANSWERS` to a question, by number, and writes down the reply that shows.
const DRIVER: &str = r#"<script>
const seen = [];
for (const [number, answer] of ANSWERS) {
  const form = document.querySelectorAll(".ask")[number - 1];
  const option = [...form.querySelectorAll("label:has([type=radio])")].find((it) => it.textContent.includes(answer));
  if (option) option.click(); else form.elements.answer.value = answer;
  form.querySelector("button").click();
  const shown = [...form.querySelectorAll(".reply:not([hidden])")];
  seen.push(`${answer}: ${shown.map((it) => `${it.querySelectorAll("svg").length} drawn. ${it.textContent}`)}`);
}
document.body.textContent = [...seen, document.querySelector(".score").textContent].join("\n");
</script>"#;

#[test]
#[ignore = "needs chromium"]
fn the_html_sheet_marks_itself_and_shows_where_a_belief_goes_wrong() {
    let (scratch, options) = own_quiz();
    let answer = |more: &[&str], answers: Value| {
        scratch.evaldiff(&[&options[..], &["--format=html", "--out=."], more].concat()).exits(0);
        in_chromium(&(scratch.read("quiz.html") + &DRIVER.replace("ANSWERS", &answers.to_string())))
    };
    answer(
        &[],
        json!([
            [1, "'(2, 2)"],
            [1, "(LIST 1 2)"],
            [2, "7.0"],
            [2, "Error, line 2"],
            [2, "error on line 3"],
            [2, "8"]
        ]),
    )
    .says("'(2, 2): 2 drawn. No. scheme gives: (1 2).")
    .says("alias-defs makes y another name for the variable x")
    .says("(LIST 1 2): 0 drawn. Right.")
    .says("7.0: 0 drawn. Right.")
    .says("Error, line 2: 2 drawn. No.")
    .says("8: 0 drawn. No. scheme gives: 7. None of the models gives your answer.")
    .says("error on line 3: 0 drawn. No. scheme gives: 7. None of the models")
    .says("Answered: 2 of 2. Right at the first try: 1.");
    answer(&["--choices"], json!([[1, "(1 2)"], [2, "error on line 2"]]))
        .says("(1 2): 0 drawn. Right.")
        .says("isolated lets a procedure see nothing outside itself");
}

#[test]
#[ignore = "needs node, with gift-pegjs on NODE_PATH"]
fn a_gift_parser_reads_back_the_questions_and_their_answers() {
    let (scratch, mut options) = own_quiz();
    let signs = "(define x \"a=b ~ {c} #d: \\\\ <i> -> // *\")\n(define y x)\n(set! y 0)\nx";
    scratch.write("own/2.scm", signs);
    options.push("--format=gift");
    let script = root().join("tests/all/systems/gift.js");
    let parsed = |more: &[&str]| {
        scratch
            .write("quiz.gift", scratch.evaldiff(&[&options[..], more].concat()).exits(0).stdout);
        scratch.run("node", &[script.to_str().unwrap(), "quiz.gift"]).exits(0).json()
    };
    let (chosen, written) = (parsed(&["--choices"]), parsed(&[]));
    assert_eq!(
        [&chosen[1]["type"], &written[0]["type"], &written[1]["type"]],
        ["MC", "Short", "Essay"]
    );
    assert_eq!(chosen[1]["program"], signs);
    assert_eq!([&chosen[0]["right"], &chosen[0]["wrong"]], [&json!(["(1 2)"]), &json!(["(2 2)"])]);
    assert_eq!(chosen[1]["right"], json!(["\"a=b ~ {c} #d: \\\\ <i> -> // *\""]));
    assert_eq!([&written[0]["right"][0], &written[0]["wrong"][0]], ["(1 2)", "(2 2)"]);
    let whole =
        evaldiff(&["quiz", "--models=students", "--questions=6", "--choices", "--format=gift"]);
    scratch.write("quiz.gift", whole.exits(0).stdout);
    let whole = scratch.run("node", &[script.to_str().unwrap(), "quiz.gift"]).exits(0).json();
    let right = whole.as_array().unwrap().iter().map(|it| it["right"].as_array().unwrap().len());
    assert_eq!(Vec::from_iter(right), [1; 6]);
}

#[test]
fn a_folder_is_set_in_counting_order_and_a_note_says_when_lines_move() {
    let scratch = Scratch::new();
    scratch.write("own/q10.scm", "; ten\n10").write("own/q2.scm", "2 ; two");
    scratch.write("own/q3.scm", "(random 10)");
    let ran = scratch.evaldiff(&["quiz", "--from=own"]).exits(0);
    let ran =
        ran.says("Question 1 1 2").says("q3.scm is left out: its answer may depend on chance");
    let ran = ran.says("q10.scm is set without its comments, so its lines are numbered afresh");
    assert!(!ran.stderr.contains("q2.scm"));
}
