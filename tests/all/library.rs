use arbitrary::{Arbitrary, Unstructured};
use evaldiff::{
    Cause, Departure, End, ErrorKind, Feature, Limits, Model, Notation, Program, Trial, Verdict,
    compare_within, explain, programs,
};
use proptest::strategy::{Strategy, ValueTree};
use proptest::test_runner::{Config, TestError, TestRunner};

use crate::properties::seeded;

#[test]
fn a_failing_property_ends_with_a_small_program() {
    let [right, wrong] =
        ["box-env", "box-env+top-define=rec"].map(|name| name.parse::<Model>().unwrap());
    let result = TestRunner::new(Config { max_shrink_iters: 10_000, ..seeded(256) }).run(
        &programs().ending_under(&right),
        |program| {
            proptest::prop_assert_eq!(right.run(&program), wrong.run(&program));
            Ok(())
        },
    );
    let Err(TestError::Fail(_, small)) = result else { panic!("{result:?}") };
    assert!(small.size() <= 8 && right.run(&small) != wrong.run(&small), "{small}");
}

#[test]
fn the_strategy_keeps_to_what_it_is_allowed() {
    let model: Model = "scheme".parse().unwrap();
    let strategy = programs()
        .lacking(&[Feature::Set, Feature::LetrecStar, Feature::Display])
        .ending_under(&model);
    let result = TestRunner::new(seeded(500)).run(&strategy, |program| {
        proptest::prop_assert!(
            ["set! ", "letrec*", "display"]
                .iter()
                .all(|word| !program.to_string().replace("-set!", "").contains(word))
        );
        proptest::prop_assert_ne!(model.run(&program).end, End::Limit);
        Ok(())
    });
    assert!(result.is_ok(), "{result:?}");
    assert!("goto".parse::<Feature>().is_err());
}

#[test]
fn any_bytes_are_a_program_and_bad_text_is_an_error_with_its_place() {
    let program = Program::arbitrary(&mut Unstructured::new(&[200; 64])).unwrap();
    assert_eq!(program.to_string().parse(), Ok(program));
    assert!("1\n(if)".parse::<Program>().unwrap_err().to_string().starts_with("program:2:1: "));
}

fn model(name: &str) -> Model {
    name.parse().unwrap()
}

/// An interpreter that follows this model, to stand for a user's.
fn following(name: &str) -> impl Fn(&str) -> (Result<Vec<String>, &'static str>, String) {
    let model = model(name);
    move |source| {
        let outcome = model.run_within(&source.parse().unwrap(), Limits::HUNT);
        (if outcome.end == End::Ok { Ok(outcome.values) } else { Err("oops") }, outcome.output)
    }
}

fn departure<A: Into<evaldiff::Answer>>(interpreter: impl FnMut(&str) -> A) -> Departure {
    *Trial::new(&model("box-env"), programs()).run(interpreter).unwrap_err()
}

#[test]
fn a_departure_is_small_and_names_the_model_that_the_interpreter_follows() {
    assert_departures_name(&["scheme", "box-env+top-define=rec"]);
}

#[test]
#[ignore = "is about scale: each departure is ranked on a thousand programs"]
fn so_does_a_departure_towards_each_of_four_more_models() {
    assert_departures_name(&["expand", "by-ref", "dynamic", "rec-env"]);
}

fn assert_departures_name(models: &[&str]) {
    for &name in models {
        let found = departure(following(name));
        assert_eq!(found.nearest, model(name), "{found}");
        assert!(found.program.size() <= 15, "{found}");
        assert_ne!(model(name).run(&found.program), found.expected, "{found}");
        assert!(found.to_string().contains("differs from it on 0 of "), "{found}");
    }
}

#[test]
fn a_bug_that_is_no_model_gets_a_diff_and_leaves_the_model_nearest() {
    let right = following("box-env");
    let found = departure(|source| right(&source.replace("(* ", "(+ ")));
    let report = found.to_string();
    assert_eq!(found.nearest, model("box-env"));
    assert!(
        report.contains("(*") && report.contains("--- box-env\n+++ the interpreter\n- "),
        "{report}"
    );
    assert!(!report.contains("another answer"), "{report}");

    let silent = departure(|source| (right(source).0, String::new()));
    assert!(silent.to_string().contains("+ output: \"\""), "{silent}");
    let lenient = departure(|source| Some(right(source).0.unwrap_or_default()));
    assert!(
        lenient.to_string().contains("- error: ")
            && lenient.to_string().contains("(line 1, column ")
    );
}

#[test]
fn a_panic_and_an_answer_that_changes_are_reported_as_such() {
    let right = following("box-env");
    let found = departure(|source| {
        assert!(!source.contains("letrec"), "not yet");
        right(source)
    });
    assert!(found.to_string().contains("+ panic: not yet"), "{found}");
    let mut calls = 0;
    let found = departure(|source| {
        calls += 1;
        if calls == 5 { Some(vec!["stale".to_owned()]) } else { right(source).0.ok() }
    });
    assert!(found.to_string().contains("again, it gave another answer"), "{found}");
}

#[test]
fn a_trial_asks_for_no_large_integer_and_no_spelling_of_a_procedure() {
    let (right, mut asked) = (following("box-env"), 0);
    let respelled = |value: String| match value.parse::<i128>() {
        Ok(integer) => (integer as i32).to_string(),
        Err(_) => value.replace("#<procedure>", "<fun>"),
    };
    let trial = Trial::new(&model("box-env"), programs()).with_cases(5_000);
    let result = trial.run(|source| {
        asked += 1;
        let (values, output) = right(source);
        let values = values.map(|values| values.into_iter().map(respelled).collect::<Vec<_>>());
        (values, output.replace("#<procedure>", "<fun>"))
    });
    assert_eq!(result, Ok(()));
    assert!(asked > 5_000, "the written programs come on top");
}

#[test]
#[should_panic(expected = "Did you mean `box-env`?")]
fn an_assertion_about_no_model_fails() {
    evaldiff::assert_follows("box_env", programs(), following("box-env"));
}

#[test]
fn errors_have_their_kinds_and_names_read_back() {
    assert_eq!("box".parse::<Model>().unwrap_err().kind(), ErrorKind::UnknownModel);
    assert_eq!("goto".parse::<Feature>().unwrap_err().kind(), ErrorKind::UnknownFeature);
    assert_eq!("luck".parse::<Cause>().unwrap_err().kind(), ErrorKind::UnknownCause);
    let error = Program::parse("let x = 1\nlet y = )", Notation::Ml).unwrap_err();
    assert_eq!(error.place().unwrap().to_string(), "line 2, column 9");
    assert!(Cause::ALL.iter().all(|cause| cause.name().parse() == Ok(*cause)));
    assert!(Feature::ALL.iter().all(|feature| feature.name().parse() == Ok(*feature)));
}

#[test]
fn equal_programs_run_alike_within_the_same_limits() {
    let (mut runner, models) = (TestRunner::new(seeded(1)), Model::defaults());
    let mut generated =
        std::iter::repeat_with(|| programs().new_tree(&mut runner).unwrap().current());
    let endless = generated
        .find(|it| compare_within(it, &models, Limits::HUNT).verdict == Verdict::Inconclusive)
        .unwrap();
    let read: Program = endless.to_string().parse().unwrap();
    assert_eq!(models[2].run(&endless), models[2].run_within(&read, Limits::RUN));
    for limits in [Limits::RUN.with_steps(1_000), Limits::RUN.with_steps(1_000).with_memory(1)] {
        assert_eq!(
            compare_within(&read, &models, limits),
            compare_within(&endless, &models, limits)
        );
    }
}

#[test]
fn explanations_are_those_of_the_command_and_point_into_the_source() {
    let text = "let wrap g n = g n\nlet rec f = wrap (fun n -> if n = 0 then 0 else f 0);;\nf 1";
    let program = Program::parse(text, Notation::Ml).unwrap();
    let account = explain(&program, &[model("ocaml"), model("option-ref")], Limits::RUN).unwrap();
    let run = ["run", "--json", "--syntax=ml", "--models=option-ref,ocaml", "-e", text];
    let printed = crate::support::evaldiff(&run).json();
    assert_eq!(account.explanations[0].cause, Cause::RejectedRecursion);
    assert_eq!(account.explanations[0].text, printed["explanations"][0]["text"]);
    assert_eq!(account.failures[0].text, printed["failures"]["ocaml"]["message"]);
    assert_eq!(account.notes[0].text, printed["notes"][0]["text"]);

    let (mut runner, mut unbound) = (TestRunner::new(seeded(1)), 0);
    for _ in 0..200 {
        let generated = programs().new_tree(&mut runner).unwrap().current();
        let account = explain(&generated, &[model("rec-env")], Limits::HUNT).unwrap();
        for failure in account.failures.iter().filter(|it| it.end == End::Unbound) {
            let source = generated.source();
            let line = source.lines().nth(failure.place.line - 1).unwrap();
            let name = failure.text.split('`').nth(1).unwrap();
            assert!(line[failure.place.column - 1..].starts_with(name), "{failure:?}\n{source}");
            unbound += 1;
        }
    }
    assert!(unbound > 10);
}

#[test]
fn an_interpreter_that_breaks_for_good_is_asked_about_its_state() {
    let (right, mut calls) = (following("box-env"), 0);
    let found = departure(|source| {
        calls += 1;
        if calls > 50 { Some(vec!["0 ".to_owned()]) } else { right(source).0.ok() }
    });
    assert!(
        found.to_string().contains("keep state") && found.to_string().contains("+ \"0 \""),
        "{found}"
    );
}

#[test]
fn after_a_departure_it_is_asked_nothing_on_which_its_own_model_does_not_end() {
    let own = model("box-env+scope=dynamic");
    let (answer, mut ends) = (following("box-env+scope=dynamic"), Vec::new());
    departure(|source| {
        ends.push(own.run_within(&source.parse().unwrap(), Limits::HUNT).end);
        answer(source)
    });
    assert!(ends.len() > 800 && !ends[ends.len() - 700..].contains(&End::Limit));
}

#[test]
fn a_trial_has_the_written_programs_of_whatever_the_interpreter_is_said_to_have() {
    let right = following("box-env");
    let trial = |programs: evaldiff::Programs, old: &str, new: &str| {
        let trial = Trial::new(&model("box-env"), programs).with_cases(1);
        trial.run(|source| right(&source.replace(old, new))).map_err(|it| it.program.to_string())
    };
    assert_eq!(trial(programs().having(Feature::ALL), "", ""), Ok(()));
    for (old, new) in [
        ("(and)", "#f"),
        ("(let* () 0 7)", "0"),
        ("(eq? '() '())", "#f"),
        ("(lambda args ", "(lambda (first . args) "),
        ("=> (lambda (x) x)", "#t"),
        ("(and (begin (display 1) #t)", "(and (begin (display 1) #t) (display 1)"),
    ] {
        assert!(trial(programs(), old, new).unwrap_err().contains(old), "{old}");
    }
    let (key, twice) = ("(case (begin (display 1)", "(case (begin (display 1) (display 1)");
    assert_eq!(trial(programs(), key, twice), Ok(()));
    assert!(trial(programs().having(&[Feature::Case]), key, twice).is_err());
    assert_eq!(trial(programs().only(&[Feature::Let]), "(define", "(no"), Ok(()));
}

#[test]
fn a_fuzzer_s_bytes_find_and_shrink_a_departure() {
    let boxes: Model = "box-env".parse().unwrap();
    let trial = evaldiff::Trial::new(&boxes, evaldiff::programs());
    let inputs = || {
        (0..60_u8)
            .map(|seed| (0..200_u8).map(|at| at.wrapping_mul(seed) ^ seed).collect::<Vec<u8>>())
    };
    let interpret = |source: &str| {
        let outcome = boxes.run(&source.parse().unwrap());
        (
            (outcome.end == evaldiff::End::Ok).then_some(outcome.values).ok_or("an error"),
            outcome.output,
        )
    };
    assert!(inputs().all(|bytes| trial.fuzz(&bytes, interpret).is_ok()));
    let departure =
        inputs().find_map(|bytes| trial.fuzz(&bytes, |_| Some(vec!["77".to_owned()])).err());
    assert_eq!(departure.unwrap().program.size(), 1);
}
