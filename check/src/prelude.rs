//! A user's own `letrec` macro, as an interpreter: standard Scheme runs each program after the file that defines the macro.

use std::path::{Path, PathBuf};

use evaldiff_oracle::Model;
use evaldiff_prose::listed;
use evaldiff_runtime::{End, Limits};
use evaldiff_syntax::{
    Document, FileText, Form, Loader, NoFiles, Program, ReadOptions, SyntaxError,
};
use itertools::Itertools;

use crate::language::{Part, Parts};
use crate::{Answer, CourseSyntax, Interpreter, Interruptible, Notation, ProgramText, WaitLimit};

/// A run is bounded by steps, so that the result is the same on any machine.
const STEPS_IN_A_SECOND: f64 = 4e6;

/// The forms that bind recursively, and that a macro may take the place of.
const RECURSIVE_FORMS: [(&str, Part); 5] = [
    ("letrec", Part::Letrec),
    ("letrec*", Part::LetrecStar),
    ("rec", Part::Rec),
    ("let", Part::NamedLet),
    ("do", Part::Do),
];

pub struct Prelude {
    path: PathBuf,
    file: FileText,
    options: ReadOptions,
    /// How many top-level forms the file has of its own.
    length: usize,
    macros: Vec<&'static str>,
}

impl Prelude {
    /// `document` is what `file` reads as.
    pub fn new(path: &Path, file: FileText, document: &Document) -> Result<Prelude, String> {
        let Document { program, sources } = document;
        let macros =
            program.language.top_level_macros().iter().map(|it| it.as_str()).sorted().collect();
        let options = ReadOptions::of(program.notation);
        let prelude =
            Prelude { path: path.to_owned(), file, options, length: program.forms.len(), macros };
        if sources.files().len() > 1 {
            return Err(format!(
                "{} loads other files, and a prelude must stand alone",
                path.display()
            ));
        }
        match prelude.run("0", Limits::RUN) {
            Answer::Printed { .. } => Ok(prelude),
            other => Err(format!("the definitions in {} give {other}", path.display())),
        }
    }

    /// The renamings, with the file's name for `letrec` if they leave it open and only one macro's name ends in that word.
    fn renamings(&self, given: &[String]) -> Vec<String> {
        let is_open = !self.macros.contains(&"letrec")
            && !given.iter().any(|it| it.trim().starts_with("letrec="));
        let named = self.macros.iter().filter(|name| name.ends_with("letrec")).exactly_one().ok();
        given
            .iter()
            .cloned()
            .chain(named.filter(|_| is_open).map(|it| format!("letrec={it}")))
            .collect()
    }

    /// Keeps out of all programs the recursive forms that the file leaves as they are. They would show the model
    /// that runs the file, and not the macro's.
    pub fn syntax(&self, renamings: &[String]) -> Result<CourseSyntax, String> {
        let mut syntax = CourseSyntax::new(Notation::Scheme, &self.renamings(renamings), &[])?;
        let is_its_own = |word: &str| syntax.word(word).is_some_and(|it| self.macros.contains(&it));
        if !is_its_own("letrec") {
            let (path, wanted) = (self.path.display(), syntax.word("letrec").unwrap_or("letrec"));
            let names = listed(self.macros.iter().map(|name| format!("`{name}`")));
            return Err(match self.macros.first() {
                None => format!(
                    "{path} defines no macro; it needs `(define-syntax {wanted} (syntax-rules …))`"
                ),
                Some(first) => format!(
                    "{path} defines no macro `{wanted}`, only {names}; say which is meant, as in --rename letrec={first}"
                ),
            });
        }
        self.ensure_supported(syntax.word("letrec").unwrap_or("letrec"))?;
        let others = RECURSIVE_FORMS.iter().filter(|(word, _)| !is_its_own(word)).map(|it| it.1);
        let definitions = Parts::of(&[Part::Define, Part::InnerDefine, Part::BeginDefine]);
        syntax.withheld = others.collect::<Parts>() | definitions;
        Ok(syntax)
    }

    /// A macro that needs something which evaldiff lacks may well be right.
    fn ensure_supported(&self, name: &str) -> Result<(), String> {
        let Ok(program) = self.followed_by(&format!("({name} ((f (lambda (x) x))) (f 0))")) else {
            return Ok(());
        };
        let run = Model::standard().run(&program, Limits::HUNT, None);
        match run.failure.filter(|_| run.outcome.end == End::Unsupported) {
            Some(failure) => {
                Err(format!("`{name}` cannot be checked: {}", failure.problem.message().verbatim()))
            }
            None => Ok(()),
        }
    }

    /// The file's definitions, and then the text. The file's own examples are no part of any answer.
    fn followed_by(&self, text: &str) -> Result<Program, SyntaxError> {
        let mut program =
            Loader::new(&NoFiles, self.options).read(&self.path, &self.file, &[text.to_owned()])?;
        let mut positions = 0..;
        program
            .forms
            .retain(|form| positions.next() >= Some(self.length) || !matches!(form, Form::Expr(_)));
        Ok(program)
    }

    fn run(&self, text: &str, limits: Limits) -> Answer {
        let program = match self.followed_by(text) {
            Ok(program) => program,
            Err(error) => return Answer::Error(error.message.verbatim()),
        };
        let run = Model::standard().run(&program, limits, None);
        match (run.outcome.end, run.failure) {
            (End::Limit | End::Loops, _) => Answer::Hang,
            (_, Some(failure)) => Answer::Error(failure.problem.message().verbatim()),
            _ => Answer::printed(&format!(
                "{}\n{}",
                run.outcome.output,
                run.outcome.values.join("\n")
            )),
        }
    }
}

impl Interpreter for Prelude {
    fn ask(&self, question: &ProgramText, wait: WaitLimit) -> Interruptible<Answer> {
        let steps = (wait.limit.as_secs_f64() * STEPS_IN_A_SECOND) as u64;
        // A module would show the value of each part of a `begin` at its top level.
        Ok(self.run(&format!("((lambda () {question}))"), Limits::RUN.with_steps(steps)))
    }
}
