//! The browser's stepper draws one row at a time, and must show what `trace` shows.

use evaldiff_diagram::{DeadFrames, FrameLimits};
use evaldiff_explain::trace::{
    self, DiagramOption, Line, ShownOrFolded, StepRelation, SteppableTrace, Window,
};
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Document, Notation};
use proptest::prelude::*;

use crate::properties::{in_two_tiers, program, seeded};

const LIMITS: Limits = Limits { steps: 40, ..Limits::RUN };

fn read(source: &str) -> Document {
    Document::parse("test", source, Notation::Scheme).unwrap()
}

fn model() -> impl Strategy<Value = Model> {
    prop::sample::select(Model::parse_list("all,students").unwrap())
}

fn words(line: &Line) -> (usize, String, String) {
    (line.step, line.code.bare(), line.remark.bare())
}

fn contents(line: &Line) -> &str {
    &line.figure.as_ref().unwrap().diagram.description
}

fn picture(line: &Line) -> String {
    line.figure.as_ref().unwrap().diagram.to_inline_svg()
}

in_two_tiers! {
    10 of 100 cases;

    fn row_n_of_one_model_is_the_step_that_trace_draws_at_n(program in program(), model in model()) {
        let source = program.to_string();
        let walk = SteppableTrace::of_one(read(&source), model, LIMITS);
        let step = |number| trace::step(walk.document(), model, LIMITS, Some(number), FrameLimits::DEFAULT);
        prop_assert_eq!(step(walk.rows() + 1).err(), Some(walk.rows()));
        let whole = trace::single(walk.document(), model, LIMITS, walk.rows(), DiagramOption::Each(FrameLimits::DEFAULT));
        for row in 0..walk.rows() {
            let [Some(drawn), None] = walk.at(row, FrameLimits::DEFAULT).lines else { panic!("{source}") };
            let Ok((expected, _)) = step(row + 1) else { panic!("{source}") };
            prop_assert_eq!((words(&drawn), contents(&drawn)), (words(&expected), contents(&expected)));
            // A lone figure is laid out more tightly, so the places are those of the whole trace.
            let ShownOrFolded::Shown(in_sequence) = &whole.entries[row] else { panic!("{source}") };
            prop_assert_eq!(picture(&drawn), picture(in_sequence));
        }
    }

    fn two_models_have_the_rows_and_the_conclusion_of_their_trace(program in program(), a in model(), b in model()) {
        let walk = SteppableTrace::of_two(read(&program.to_string()), [a, b], LIMITS);
        let whole = Window { rows_before: 0, rows_after: 0, whole_up_to: usize::MAX, drawing: DiagramOption::None };
        let aligned = trace::aligned(walk.document(), [a, b], LIMITS, whole);
        prop_assert_eq!(walk.conclusion.bare(), aligned.conclusion.bare());
        let rows = aligned.rows.iter().filter_map(|it| if let ShownOrFolded::Shown(row) = it { Some(row) } else { None });
        for (number, expected) in rows.enumerate() {
            // Only the words are compared, so the least diagram will do.
            let position = walk.at(number, FrameLimits { frames: 1, dead: DeadFrames::Hidden });
            prop_assert_eq!(position.relation, expected.relation);
            for side in 0..2 {
                let drawn = position.lines[side].as_ref().filter(|_| position.moves[side]);
                prop_assert_eq!(drawn.map(words), expected.lines[side].as_ref().map(words));
            }
        }
        each_step_comes_once_and_in_order(&walk);
    }
}

fn each_step_comes_once_and_in_order(walk: &SteppableTrace) {
    let mut taken = [0, 0];
    for row in 0..walk.rows() {
        let now = walk.taken_at(row);
        assert!((0..2).all(|side| [taken[side], taken[side] + 1].contains(&now[side])));
        taken = now;
    }
    assert_eq!(Vec::from_iter(walk.models().map(|(_, steps)| steps)), taken);
}

#[test]
fn steps_long_after_the_parting_are_shown_but_not_compared() {
    let source = "(define x 1) (define (f) x) (define x 2) (f)
                  (define (count n) (if (= n 0) 'done (count (- n 1)))) (count 2000)";
    let models = ["rec-env", "box-env"].map(|name| name.parse().unwrap());
    let walk = SteppableTrace::of_two(read(source), models, Limits::RUN);
    each_step_comes_once_and_in_order(&walk);
    let relation = |row| walk.at(row, FrameLimits::DEFAULT).relation;
    assert_eq!(relation(walk.divergence().unwrap()), StepRelation::Divergence);
    assert!((1_000..1_010).any(|row| relation(row) == StepRelation::Same));
    assert!(walk.is_matched(1_000) && !walk.is_matched(walk.rows() - 10));
    assert!((walk.rows() - 10..walk.rows()).all(|row| relation(row) == StepRelation::Bookkeeping));
}
