//! `quiz --mark`: a class's answers against a saved sheet.

use std::path::Path;

use anyhow::{Context, Result};
use evaldiff_course::quiz_formats::marks::{self, MarkedStudent};
use evaldiff_prose::counted;

use super::outputs::DraftFile;
use super::sheet::SavedQuiz;
use super::spreadsheet::{self, AnswerJudge, StudentAnswers};
use super::{console, inputs, json};

pub struct MarkingOptions<'a> {
    pub answers: &'a Path,
    pub sheet: &'a Path,
    pub out: Option<&'a Path>,
    pub prints_json: bool,
}

pub fn mark(MarkingOptions { answers, sheet, out, prints_json }: MarkingOptions<'_>) -> Result<()> {
    let file = inputs::decode(&inputs::read(sheet)?);
    let (sheet, scheme) = SavedQuiz::read(&inputs::name_of(Some(sheet)), &file)?;
    let examiner = AnswerJudge::new(&scheme);
    let scripts = spreadsheet::read(&inputs::read(answers)?, &examiner)
        .with_context(|| format!("cannot mark {}", inputs::name_of(Some(answers))))?;
    let student = |StudentAnswers { name, place, answers }: StudentAnswers| {
        let responses: Vec<_> =
            answers.iter().enumerate().map(|(at, text)| examiner.judge(at, text)).collect();
        MarkedStudent { name, place, answers, mark: scheme.mark(&responses), responses }
    };
    let class: Vec<MarkedStudent> = scripts.into_iter().map(student).collect();
    if let Some(folder) = out {
        for (name, rows) in marks::tables(&scheme, &class) {
            let path = folder.join(name);
            DraftFile::start(&path)?.finish_table(&spreadsheet::written(&rows)?)?;
            console::note(&format!("wrote {}", path.display()));
        }
    }
    if prints_json {
        console::print_json(&json::marks::Marks::of(&scheme, sheet.seed, &class))?;
    } else {
        console::print(&marks::text(&scheme, &class))?;
    }
    let sum = |count: fn(&MarkedStudent) -> usize| class.iter().map(count).sum::<usize>();
    if 2 * sum(|it| it.mark.fitted) < sum(|it| it.mark.answered) {
        console::note(
            "most of these answers fit no model; is --sheet the quiz that the class took?",
        );
    }
    if let unreadable @ 1.. = sum(|it| it.mark.unreadable) {
        console::note(&format!(
            "{} could not be read, and {} neither right nor wrong; rewrite each in the table, and mark it again",
            counted(unreadable, "answer"),
            if unreadable == 1 { "is" } else { "are" }
        ));
    }
    Ok(())
}
