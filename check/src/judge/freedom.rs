//! What R7RS leaves open, and whether that accounts for an answer.
//!
//! Each freedom is tried as an experiment: the program is rewritten to take it, and is run again.

use evaldiff_oracle::choices::{Choices, EarlyUse, InnerDefine, LetrecAssign};
use evaldiff_oracle::reference;
use evaldiff_prose::named_enum;
use evaldiff_runtime::{End, Limits, Outcome};
use evaldiff_syntax::{Expr, Program, Span};

use super::expected::{Banner, ExpectedAnswer};
use super::rewriting::{
    reading_before_assigning, reordered, sharing_at, with_bodies_as_letrec, with_targets_defined,
};
use crate::Answer;

/// Orders are sampled, and this many are tried for each different outcome that they give.
const ORDERS_PER_OUTCOME: usize = 200;

/// With more outcomes than this, a sample would miss some, so it could not show that an answer is wrong.
const MOST_OUTCOMES: usize = 16;

named_enum! {
    /// A way in which R7RS lets a system differ from the models, named by what such a system does.
    pub enum Freedom {
        OperandOrder = "evaluates operands or inits in an order of its own",
        SharedClosures = "may give the same closure for two evaluations of a lambda",
        AssignsUnbound = "lets `set!` make a global out of an unbound name",
        RefusesEarlyAssignment = "refuses `set!` on a recursive name that is not yet filled",
        SplitsBodies = "starts a new scope at a definition that follows an expression",
        ReadsEarly = "lets a recursive name be read before it is filled",
        GuardsLiterals = "refuses to change a literal",
        /// Only R5RS allows this.
        UnorderedBodies = "treats a body's definitions as `letrec`, as R5RS does, and not as `letrec*`",
    }
}

impl Freedom {
    /// Those that a written probe of one part never needs.
    pub fn of_r7rs(against: Option<Choices>) -> Vec<Freedom> {
        let mut all = vec![Freedom::OperandOrder, Freedom::SharedClosures, Freedom::AssignsUnbound];
        // To these models an early read is no error, so it is part of what was asked for.
        if against.is_none_or(|it| !matches!(it.early_use(), EarlyUse::Unroll | EarlyUse::Lazy)) {
            all.push(Freedom::ReadsEarly);
        }
        all
    }
}

/// Whether the program reads or assigns a recursive name before R7RS says that it is filled. R7RS calls
/// that an error, and requires no signal of it, so any answer is then allowed.
fn touches_early(program: &Program, choices: Choices) -> bool {
    let mut strict = choices.set(EarlyUse::Error).set(LetrecAssign::Together);
    if choices.inner_define() == InnerDefine::Frame {
        strict = strict.set(InnerDefine::Hoisted);
    }
    let reading = reading_before_assigning(program);
    reference::run(&reading, strict, Limits::HUNT, None).outcome.end == End::Uninitialized
}

/// Whether these freedoms allow the program any answer at all.
pub fn is_left_open(program: &Program, choices: Choices, allowed: &[Freedom]) -> bool {
    (allowed.contains(&Freedom::ReadsEarly) && touches_early(program, choices))
        || (allowed.contains(&Freedom::UnorderedBodies)
            && touches_early(&with_bodies_as_letrec(program), choices))
}

/// An answer that differs from the model's.
pub struct DifferingAnswer<'a> {
    pub program: &'a Program,
    pub choices: Choices,
    pub actual: &'a Answer,
    pub banner: Banner,
    /// The calls of `eq?` that might have said that two closures are one.
    pub twin_comparisons: &'a [Span],
}

impl DifferingAnswer<'_> {
    /// The first of these freedoms that gives this very answer, alone or in another order.
    pub fn excuse(&self, allowed: &[Freedom]) -> Option<Freedom> {
        let mut variants = vec![(Freedom::OperandOrder, self.program.clone())];
        if allowed.contains(&Freedom::AssignsUnbound) {
            let defined = with_targets_defined(self.program);
            variants.extend(defined.map(|it| (Freedom::AssignsUnbound, it)));
        }
        if allowed.contains(&Freedom::UnorderedBodies) {
            variants.push((Freedom::UnorderedBodies, with_bodies_as_letrec(self.program)));
        }
        if allowed.contains(&Freedom::SharedClosures) {
            let all = self.twin_comparisons;
            for places in all.chunks(1).chain(all.chunks(all.len().max(1))) {
                variants.push((Freedom::SharedClosures, sharing_at(self.program, places)));
            }
        }
        let mut outcomes: Vec<Outcome> = Vec::new();
        let mut gives_answer = |variant: &Program| {
            let limits = Limits::HUNT.with_steps(2 * Limits::HUNT.steps);
            let outcome = reference::run(variant, self.choices, limits, None).outcome;
            let is_met = self.is_met(&outcome) || is_left_open(variant, self.choices, allowed);
            if !outcomes.contains(&outcome) {
                outcomes.push(outcome);
            }
            (is_met, outcomes.len())
        };
        if let Some((freedom, _)) = variants[1..].iter().find(|(_, it)| gives_answer(it).0) {
            return Some(*freedom);
        }
        if !allowed.contains(&Freedom::OperandOrder) {
            return None;
        }
        for (number, (freedom, variant)) in variants.iter().cycle().enumerate() {
            match gives_answer(&reordered(variant, (number / variants.len()) as u64)) {
                (true, _) => return Some(*freedom),
                (_, seen) if seen > MOST_OUTCOMES => return Some(Freedom::OperandOrder),
                (_, seen) if number > seen * ORDERS_PER_OUTCOME => break,
                _ => {}
            }
        }
        None
    }

    fn is_met(&self, outcome: &Outcome) -> bool {
        let mut names = self.program.nodes().filter_map(Expr::as_var);
        let may_display = names.any(|name| name.as_str() == "display");
        // What is displayed may now be no integer, and then only the value can be compared.
        let silent =
            || ExpectedAnswer::of(&Outcome { output: String::new(), ..outcome.clone() }, false);
        match ExpectedAnswer::of(outcome, may_display).or_else(silent) {
            Some(expected) => expected.is_met_by(self.actual, self.banner),
            // Taken this way, the program does not end, or has a value that is no integer.
            None if outcome.end == End::Limit => !self.actual.is_printed(),
            None => self.actual.is_printed() && self.actual.integer().is_none(),
        }
    }
}

#[cfg(test)]
mod tests {
    use evaldiff_oracle::Model;

    use super::*;
    use crate::language::Listing;

    fn excuse(text: &str, printed: &str) -> Option<Freedom> {
        excuse_among(&[Freedom::OperandOrder, Freedom::AssignsUnbound], text, printed)
    }

    fn excuse_among(allowed: &[Freedom], text: &str, printed: &str) -> Option<Freedom> {
        let differing = DifferingAnswer {
            program: &Listing::read(text).tree,
            choices: Model::standard().choices(),
            actual: &Answer::printed(printed),
            banner: Banner::Numbers(0),
            twin_comparisons: &[],
        };
        differing.excuse(allowed)
    }

    #[test]
    fn an_order_excuses_only_an_answer_that_it_gives() {
        let three = "((lambda (x y z) 7) (display 1) (display 2) (display 3))";
        assert_eq!(excuse(three, "312\n7"), Some(Freedom::OperandOrder));
        assert_eq!(excuse(three, "31\n7"), None);
        assert_eq!(excuse(three, "312\n8"), None);
    }

    #[test]
    fn a_program_with_too_many_orders_to_sample_convicts_nobody() {
        let operands: String = (1..=9).map(|n| format!(" (display {n})")).collect();
        let nine = format!("(length (list{operands}))");
        assert_eq!(excuse(&nine, "529174836\n9"), Some(Freedom::OperandOrder));
    }

    #[test]
    fn only_r5rs_lets_definitions_run_in_any_order() {
        let text = "(let () (define x (display 1)) (define y (display 2)) 7)";
        let r5rs = [Freedom::OperandOrder, Freedom::UnorderedBodies];
        assert_eq!(excuse_among(&r5rs, text, "21\n7"), Some(Freedom::UnorderedBodies));
        assert_eq!(excuse(text, "21\n7"), None);
    }

    #[test]
    fn a_freedom_may_lead_to_output_that_is_no_integer() {
        let text = "(begin (set! x 3) (display car) x)";
        assert_eq!(excuse(text, "#<procedure>\n3"), Some(Freedom::AssignsUnbound));
        assert_eq!(excuse(text, "#<procedure>\n4"), None);
    }
}
