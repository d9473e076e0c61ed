//! The notes' general prose, which must be true of whichever models are on the page.

use evaldiff_course::notes::consequence;
use evaldiff_oracle::choices::{Choice, Choices};
use evaldiff_oracle::{Cause, Model, reference};
use evaldiff_prose::Prose;
use evaldiff_runtime::Limits;
use evaldiff_search::generate;
use evaldiff_syntax::Notation;

use crate::notes::textbook_notes;
use crate::support::{Scratch, parse, under};

/// Words of the notes, and the outcome that they promise.
type Promise = (&'static str, &'static str);

/// For each thing that the notes say of a setting, a program that shows it, and what it must give.
const CONSEQUENCES: [(Cause, &str, &[Promise]); 7] = [
    (
        Cause::Redefinition,
        "(define x 1) (define (f) x) (define x 2) (f)",
        &[("replaces the first for all code", "2"), ("keeps the first definition", "1")],
    ),
    (
        Cause::ForwardDefinition,
        "(define (f) (g)) (define (g) 1) (f)",
        &[("finds any definition that has run", "1"), ("never finds a definition", "!unbound")],
    ),
    (
        Cause::SelfReference,
        "(define x 1) (define x (+ x 1)) x",
        &[("means the older `x` while `e` is evaluated", "2")],
    ),
    (
        Cause::TopLevelBinding,
        "(define (f) 1) (eq? f f)",
        &[("each use of its name builds a new closure", "#f")],
    ),
    (
        Cause::InnerDefinition,
        "(define y 'outer) (let () (define (f) y) (define y 'inner) (f))",
        &[
            ("hides the outer variable", "inner"),
            ("code that runs after it gets the inner one", "inner"),
            ("code that is written before the inner definition", "outer"),
            ("sees whatever its caller sees", "inner"),
        ],
    ),
    (Cause::EarlyUse, "(letrec ((a b) (b 1)) a)", &[("accepts only lambdas", "!unsupported")]),
    (
        Cause::InitOrder,
        "(letrec ((a 1) (b a)) b)",
        &[
            ("the read gives its value", "1"),
            ("the read is an error", "!uninitialized"),
            ("the read gives the placeholder", "#<undefined>"),
            ("the read gives a value anyway", "1"),
        ],
    ),
];

#[test]
fn each_consequence_holds_of_every_model_that_it_is_said_of() {
    for (cause, source, consequences) in CONSEQUENCES {
        let program = parse(source, Notation::Scheme);
        for (said, outcome) in consequences {
            let mut models = Model::all();
            models.retain(|model| {
                consequence(cause, model.choices())
                    .is_some_and(|it| Prose::new(it).to_string().contains(said))
            });
            assert!(!models.is_empty(), "{said}");
            for model in models {
                assert_eq!(under(&model.to_string(), &program), *outcome, "{model}: {said}");
            }
        }
    }
}

fn page(models: &str, source: &str) -> String {
    page_within("100000", models, source)
}

fn page_within(steps: &str, models: &str, source: &str) -> String {
    let scratch = Scratch::new();
    let report = ["report", "--models", models, "--steps", steps, "--out", ".", "-e", source];
    scratch.evaldiff(&report).exits(0);
    scratch.read("index.md")
}

#[test]
fn the_matrix_tells_identical_models_from_unseparated_ones() {
    let page = page("rec-env,env,host-rec", "(define (f n) (if (= n 0) 0 (f 0))) (f 1)");
    assert!(page.contains("| 1. A definition that mentions its own name | A | **B** | A |"));
    assert!(page.contains("rec-env and host-rec have the same rules, and so never diverge."));
    let page = self::page("rec-env,box-env,scheme", "(define (f) x) (define x 1) (f)");
    assert!(
        page.contains("box-env and scheme have different rules, but diverge on no program here")
    );
}

#[test]
fn a_model_with_one_sides_rule_and_the_others_answer_is_explained() {
    let page = default_lesson(Cause::InitOrder);
    assert!(page.contains("**subst** has the same rule here as box-env, but a different"));
    assert!(!page.contains("**rec-env** has the same rule"));
}

fn default_lesson(cause: Cause) -> String {
    textbook_notes(&Model::defaults(), Some(vec![cause]), Notation::Scheme)
}

#[test]
fn the_notes_open_with_a_program_teach_in_order_and_end_with_the_glossary() {
    let page = textbook_notes(&Model::defaults(), None, Notation::Scheme);
    let blocks: Vec<&str> = page.split("\n\n").collect();
    assert!(blocks[2].starts_with("```scheme") && blocks[3].starts_with("| model | outcome"));
    let sections = page.split("<a id=\"").skip(1);
    let ids: Vec<&str> = sections.map(|it| it.split('"').next().unwrap()).collect();
    assert_eq!(ids[..3], ["forward-definition", "mutual-recursion", "early-use"]);
    assert_eq!(ids[10..], ["summary", "glossary"]);
}

#[test]
fn a_lesson_compares_rec_env_with_box_env_wherever_that_cause_alone_separates_them() {
    let models = Model::parse_list("subst,rec-env,box-env,option-ref,env,scheme").unwrap();
    let page = textbook_notes(&models, None, Notation::Scheme);
    let pair = Model::parse_list("rec-env,box-env").unwrap();
    let shown_by_pair = textbook_notes(&pair, None, Notation::Scheme);
    for section in page.split("<a id=\"").skip(1) {
        let id = section.split('"').next().unwrap();
        let is_theirs =
            Cause::from_name(id).is_some() && shown_by_pair.contains(&format!("\"{id}\""));
        assert_eq!(section.contains("which rec-env and box-env diverge"), is_theirs, "{id}");
    }
}

#[test]
fn a_rule_that_a_model_cannot_reach_is_not_stated_for_it() {
    for cause in [Cause::EarlyUse, Cause::InitOrder] {
        assert!(default_lesson(cause).contains("| rec-env | The question never arises"));
    }
    // Its `letrec` is like rec-env's, but a definition in a body can be read early.
    let ribcage: Model = "ribcage".parse().unwrap();
    assert_eq!(ribcage.choices().obstacle_to(Choice::EarlyUse), None);
}

#[test]
fn changing_a_rule_that_cannot_be_reached_changes_no_outcome() {
    let mut checked = 0;
    for index in 0..4_000 {
        let program = generate::from_seed(7, index, generate::Options::default());
        // Any mixture of the rules that courses teach, and not only the named models.
        let rolls = generate::bytes_for(8, index).map(usize::from);
        let settings = Choice::TAUGHT.iter().zip(rolls);
        let choices = settings.fold(Choices::FIRST, |all, (&choice, roll)| match choice {
            // These would reject most programs before they ran.
            Choice::CompileCheck | Choice::LetrecCheck => all,
            _ => all.with(choice, roll % choice.settings().len()),
        });
        let outcome = |choices| reference::run(&program, choices, Limits::HUNT, None).outcome;
        for choice in Choice::ALL.into_iter().filter(|&it| choices.obstacle_to(it).is_some()) {
            let changed = (0..choice.settings().len()).map(|at| choices.with(choice, at));
            for other in changed.filter(|&it| it != choices && it.obstacle_to(choice).is_some()) {
                assert_eq!(
                    outcome(other),
                    outcome(choices),
                    "{choice:?} in {choices:?}: {program}"
                );
                checked += 1;
            }
        }
    }
    assert!(checked > 4_000, "{checked}");
}

#[test]
fn no_lesson_rule_or_summary_names_a_setting_or_uses_a_private_word() {
    let lessons = Cause::ALL.into_iter().map(Cause::lesson).flat_map(|it| {
        [Some(it.title), Some(it.question), it.question_in_ml, Some(it.in_r7rs), it.in_ocaml]
    });
    let meanings = Choice::ALL.into_iter().flat_map(Choice::settings).map(|it| it.1);
    let summaries = Model::all().into_iter().chain(Model::beliefs()).map(Model::summary);
    for text in lessons.flatten().chain(meanings).map(Prose::new).chain(summaries) {
        let text = text.to_string();
        let settings = Choice::ALL.map(|it| format!("{}=", it.name()));
        let mut unwanted = settings.iter().map(String::as_str).chain(["right side", " row "]);
        assert_eq!(unwanted.find(|it| text.contains(it)), None, "{text}");
    }
}

#[test]
fn a_cause_that_decides_nothing_alone_gets_no_section() {
    let page = page("subst,rec-env", "(define x 1) (define (f) x) (define x 2) (f) (rec y 1)");
    assert!(
        page.contains("no single rule accounts for") && page.contains("**Defining a name twice.**")
    );
    assert!(!page.contains("<a id=\"redefinition"));
}

#[test]
fn beside_a_lesson_a_rule_that_never_decides_alone_is_only_named() {
    let page = page("subst,rec-env,box-env,option-ref", "(define x 1) (define x (+ x 1)) x");
    assert!(page.contains("include the rules on “Reading a recursive name too early”"), "{page}");
    assert!(!page.contains("too early.**"));
}

#[test]
fn outcomes_that_are_cut_alike_say_where_they_differ() {
    let count = "(do ((i 0 (+ i 1))) ((= i 200)) (display 0))";
    let source = format!("(define x 1) (define (f) x) (define x 2) {count} (display (f))");
    let page = page("rec-env,box-env", &source);
    for last in [1, 2] {
        assert!(page.contains(&format!("from character 201, the output is `{last}`")), "{page}");
    }
}

#[test]
fn lines_that_every_model_prints_are_shown_as_lines() {
    let page = page("rec-env,box-env", "(display 1) (newline) (display 2)");
    assert!(page.contains("Each of these runs prints:\n\n```text\n1\n2\n```"), "{page}");
}

#[test]
fn a_trace_that_stops_early_is_not_said_to_stop_the_run() {
    let long = "(define (f n) (if (= n 0) 'done (f (- n 1)))) (f 200000)";
    let page = page_within("10000000", "frames", long);
    assert!(page.contains("`done`") && page.contains("is as far as the trace goes"));
    assert!(!page.contains("stops the run"));
}

#[test]
fn a_program_that_only_some_models_finish_is_drawn_where_they_diverge() {
    let page = page("subst,normal", "(define (p) (p)) (define (try a b) a) (try 0 (p))");
    assert!(page.contains("The first step at which subst and normal diverge"), "{page}");
}

#[test]
fn models_with_the_same_rules_have_the_same_cells() {
    let page = page("rec-env,box-env,host-rec", "(define (f) x) (define x 1) (f)");
    assert!(page.contains("| 1. Using a name that is defined later | A | **B** | A |"), "{page}");
}

#[test]
fn the_lesson_on_reentry_says_which_models_fill_the_earlier_name_again() {
    let page = default_lesson(Cause::LetrecReentry);
    for text in ["gets its first value back", "keeps its new value", "(again 'done)"] {
        assert!(page.contains(text), "no {text:?} in {page}");
    }
}
