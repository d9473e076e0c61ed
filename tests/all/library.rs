use arbitrary::{Arbitrary, Unstructured};
use evaldiff::{End, Model, Program, programs};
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
    let strategy =
        programs().without(&["set!", "letrec*", "display"]).unwrap().ending_under(&model);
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
    assert!(programs().without(&["goto"]).is_err());
}

#[test]
fn any_bytes_are_a_program_and_bad_text_is_an_error_with_its_place() {
    let program = Program::arbitrary(&mut Unstructured::new(&[200; 64])).unwrap();
    assert_eq!(program.to_string().parse(), Ok(program));
    assert!("1\n(if)".parse::<Program>().unwrap_err().to_string().starts_with("program:2:1: "));
}
