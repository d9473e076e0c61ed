//! `quiz --mark`: a class's answers against a saved sheet.

use std::path::Path;

use anyhow::{Context, Result};
use evaldiff_course::quiz_formats::marks::{self, MarkedStudent};
use evaldiff_prose::{agreeing, counted};
use itertools::Itertools;

use super::outputs::DraftFile;
use super::saved_quiz::SavedQuiz;
use super::spreadsheet::{self, AnswerJudge, StudentAnswers};
use super::{console, inputs, json};

pub fn mark(answers: &Path, sheet: &Path, out: Option<&Path>, prints_json: bool) -> Result<()> {
    let file = inputs::decode(&inputs::read(sheet)?);
    let (seed, scheme) = SavedQuiz::read(&inputs::name_of(sheet), &file)?;
    let judge = AnswerJudge::new(scheme);
    let scheme = &judge.scheme;
    let students = spreadsheet::read(&inputs::read(answers)?, &judge)
        .with_context(|| format!("cannot mark {}", inputs::name_of(answers)))?;
    let marked = |StudentAnswers { name, place, answers }| {
        let responses = answers.iter().enumerate().map(|(at, text)| judge.response(at, text));
        let responses = responses.collect_vec();
        MarkedStudent { name, place, answers, mark: scheme.mark(&responses), responses }
    };
    let class = students.into_iter().map(marked).collect_vec();
    if let Some(folder) = out {
        for (name, rows) in marks::tables(scheme, &class) {
            let path = folder.join(name);
            DraftFile::start(&path)?.finish_table(&spreadsheet::written(&rows)?)?;
            console::note(format!("wrote {}", path.display()));
        }
    }
    if prints_json {
        console::print_json(&json::marks(scheme, seed, &class))?;
    } else {
        console::print(&marks::text(scheme, &class))?;
    }
    let sum = |count: fn(&MarkedStudent) -> usize| class.iter().map(count).sum::<usize>();
    if 2 * sum(|it| it.mark.fitted) < sum(|it| it.mark.answered) {
        console::note(
            "most of these answers fit no model; is --sheet the quiz that the class took?",
        );
    }
    if let unreadable @ 1.. = sum(|it| it.mark.unreadable) {
        console::note(format!(
            "{} could not be read, and {} neither right nor wrong; rewrite each in the table, and mark it again",
            counted(unreadable, "answer"),
            agreeing(unreadable, "is", "are")
        ));
    }
    Ok(())
}
