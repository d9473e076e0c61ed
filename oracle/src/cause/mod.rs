//! Why two models diverge, and how badly.

mod table;

use evaldiff_prose::named_enum;
use evaldiff_runtime::{End, Outcome, Problem};

use crate::choices::{Choice, Choices};

/// What the course notes say of a cause, whichever models they compare.
pub struct CauseLesson {
    pub title: &'static str,
    /// What the lesson opens with. Only a model's rules answer it.
    pub question: &'static str,
    pub question_in_ml: Option<&'static str>,
    /// How the real languages answer it.
    pub in_r7rs: &'static str,
    pub in_ocaml: Option<&'static str>,
}

macro_rules! declare_causes {
    ($($(#[$doc:meta])* $cause:ident = $name:literal by $choice:ident {
        title: $title:literal,
        question: $question:literal,
        $(question_in_ml: $ml:literal,)?
        in_r7rs: $r7rs:literal,
        $(in_ocaml: $ocaml:literal,)?
    })*) => {
        named_enum! {
            /// Why two models diverge on a program.
            pub enum Cause { $($(#[$doc])* $cause = $name,)* }
        }

        impl Cause {
            /// The choice that decides a divergence of this cause.
            pub fn choice(self) -> Choice {
                match self { $(Cause::$cause => Choice::$choice,)* }
            }

            pub fn lesson(self) -> &'static CauseLesson {
                const LESSONS: &[CauseLesson] = &[$(CauseLesson {
                    title: $title,
                    question: $question,
                    question_in_ml: [$(Some($ml),)? None][0],
                    in_r7rs: $r7rs,
                    in_ocaml: [$(Some($ocaml),)? None][0],
                },)*];
                &LESSONS[self as usize]
            }
        }
    };
}

crate::with_table_of_causes!(declare_causes);

impl Cause {
    /// Whether it is named after a setting that no course teaches.
    pub fn is_a_belief(self) -> bool {
        Choice::OF_STUDENTS.contains(&self.choice())
    }

    /// Whether it is only that some model cannot run a form at all.
    pub fn is_a_lack(self) -> bool {
        matches!(self, Cause::Mutation | Cause::NonLambdaLetrec)
    }

    /// The lack that stops a run with this problem, if one does.
    pub fn of_lack(problem: &Problem) -> Option<Cause> {
        match problem {
            Problem::Mutation(_) => Some(Cause::Mutation),
            Problem::NonLambdaInit(_) => Some(Cause::NonLambdaLetrec),
            Problem::NoCounterpart(_) => Some(Cause::Operators),
            _ => None,
        }
    }

    /// The cause of the belief that these settings have on that choice, if they have one.
    pub fn of_belief(choices: Choices, choice: Choice) -> Option<Cause> {
        let mut causes = Cause::ALL.iter().filter(|it| it.choice() == choice && it.is_a_belief());
        causes.nth(choices.get(choice).checked_sub(1)?).copied()
    }

    pub fn is_believed_by(self, choices: Choices) -> bool {
        Cause::of_belief(choices, self.choice()) == Some(self)
    }

    /// The cause for a deciding choice, when nothing more is known.
    pub fn of(choice: Choice) -> Cause {
        let last = Cause::ALL.into_iter().rfind(|cause| cause.choice() == choice);
        last.expect("each choice has a cause")
    }
}

named_enum! {
    /// How a divergence shows, worst first.
    pub enum Severity {
        /// Both models finish, with different results.
        Silent = "silent",
        /// One finishes.
        Error = "error",
        /// Neither does.
        ErrorKind = "error-kind",
    }
}

impl Severity {
    /// `None` if the outcomes do not diverge. A limit is never evidence.
    pub fn of(a: &Outcome, b: &Outcome) -> Option<Severity> {
        match (a.end, b.end) {
            (End::Limit, _) | (_, End::Limit) => None,
            _ if a == b => None,
            (End::Ok, End::Ok) => Some(Severity::Silent),
            (End::Ok, _) | (_, End::Ok) => Some(Severity::Error),
            _ => Some(Severity::ErrorKind),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_choice_has_a_cause_and_each_belief_its_own() {
        for choice in Choice::ALL {
            let causes = Cause::ALL.iter().filter(|it| it.choice() == choice).count();
            assert!(causes > 0, "add a cause for `{}` to cause/table.rs", choice.name());
            if Choice::OF_STUDENTS.contains(&choice) {
                assert_eq!(causes, choice.settings().len() - 1, "{}", choice.name());
            }
        }
    }
}
