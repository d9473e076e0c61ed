//! Which of a model's rules no program can reach, because another of its rules always acts first.

use super::{
    Choice, Choices, EarlyUse, InnerDefine, LetrecBlocks, LetrecInits, Mutation, TopDefine,
};

/// The rule that keeps a model from ever coming to another of its rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// `letrec` refuses every right-hand side that could run code.
    OnlyLambdas,
    /// `letrec` gives each name an empty block or a placeholder before any right-hand side runs.
    Blocks,
    /// `letrec` runs no right-hand side until its name is read.
    Laziness,
    /// Every assignment is refused.
    NoMutation,
}

impl Choices {
    /// What makes this model's setting of `choice` irrelevant to every program, if anything does.
    pub fn obstacle_to(self, choice: Choice) -> Option<Obstacle> {
        let rules = self.in_effect();
        let only_lambdas = rules.letrec_inits() == LetrecInits::Lambdas;
        let has_blocks = rules.letrec_blocks() == LetrecBlocks::Patched;
        match choice {
            // Unrolling and laziness act on lambdas too, and a definition can be read early without any `letrec`.
            Choice::EarlyUse
                if matches!(rules.early_use(), EarlyUse::Unroll | EarlyUse::Lazy)
                    || rules.defines_names_before_their_values() =>
            {
                None
            }
            // The order of filling decides which names a lambda unrolls.
            Choice::LetrecAssign if rules.early_use() == EarlyUse::Unroll => None,
            Choice::EarlyUse
            | Choice::LetrecAssign
            | Choice::LetrecOrder
            | Choice::LetrecBlocks
                if only_lambdas =>
            {
                Some(Obstacle::OnlyLambdas)
            }
            Choice::EarlyUse if has_blocks => Some(Obstacle::Blocks),
            Choice::LetrecAssign | Choice::LetrecOrder
                if rules.early_use() == EarlyUse::Lazy && !has_blocks =>
            {
                Some(Obstacle::Laziness)
            }
            Choice::EarlyAssignment if rules.mutation() == Mutation::No => {
                Some(Obstacle::NoMutation)
            }
            _ => None,
        }
    }

    /// Whether code can run while a name from `define` is in scope and still has no value.
    fn defines_names_before_their_values(self) -> bool {
        matches!(self.top_define(), TopDefine::Rec | TopDefine::Hoisted)
            || self.inner_define() == InnerDefine::Rec
            || self.inner_define().hoists()
    }
}
