//! An instructor's notes as an input of programs. `lecture.md#L12` names the block that line 12 is in.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Error, Result, anyhow, bail, ensure};
use evaldiff_lecture::{Lecture, LectureError, LectureProgram, Markup};
use evaldiff_prose::listed;

use super::inputs::{self, has_extension};

/// An error names at most this many of a lecture's programs.
const MAX_LISTED: usize = 8;

thread_local! {
    /// A lecture's programs are asked for one at a time, and it is read once for all of them.
    static LATEST: RefCell<Option<(PathBuf, Rc<[LectureProgram]>)>> = const { RefCell::new(None) };
}

pub fn markup_of(path: &Path) -> Option<Markup> {
    let is_markdown = has_extension(path, &["md", "markdown", "mdx", "qmd"]);
    is_markdown
        .then_some(Markup::Markdown)
        .or(has_extension(path, &["tex"]).then_some(Markup::Latex))
}

pub fn located(path: &Path, LectureError { line, message }: LectureError) -> Error {
    anyhow!("{}:{line}: {message}", path.display())
}

/// The lecture that a path is or points into, and the line.
pub fn split(path: &Path) -> Option<(&Path, Option<usize>)> {
    let pointed = path
        .to_str()
        .and_then(|it| it.rsplit_once("#L"))
        .and_then(|(file, line)| Some((Path::new(file), line.parse().ok()?)));
    let (file, line) = pointed.map_or((path, None), |(file, line)| (file, Some(line)));
    markup_of(file).filter(|_| !file.is_dir()).map(|_| (file, line))
}

fn programs(path: &Path) -> Result<Rc<[LectureProgram]>> {
    if let Some((_, programs)) =
        LATEST.with_borrow(|it| it.clone()).filter(|(known, _)| known == path)
    {
        return Ok(programs);
    }
    let text = inputs::decode(&inputs::read(path)?).text;
    let lecture = Lecture::read(&text, markup_of(path).unwrap_or(Markup::Markdown), None)
        .map_err(|it| located(path, it))?;
    let programs: Rc<[LectureProgram]> = lecture.programs().into();
    ensure!(
        !programs.is_empty(),
        "{} has no block of Scheme or ML that runs and shows a result; `evaldiff notes --check` lists those that cannot be run",
        path.display()
    );
    LATEST.set(Some((path.to_owned(), Rc::clone(&programs))));
    Ok(programs)
}

/// A path for each of the lecture's programs.
pub fn paths_in(lecture: &Path) -> Result<Vec<PathBuf>> {
    Ok(programs(lecture)?
        .iter()
        .map(|it| PathBuf::from(format!("{}#L{}", lecture.display(), it.lines.start)))
        .collect())
}

/// The program at that line, or without a line, the only one.
pub fn program_in(lecture: &Path, line: Option<usize>) -> Result<LectureProgram> {
    let programs = programs(lecture)?;
    match (line, &programs[..]) {
        (None, [only]) => Ok(only.clone()),
        (Some(line), _)
            if let Some(found) =
                programs.get(programs.partition_point(|it| it.lines.end <= line))
                && found.lines.contains(&line) =>
        {
            Ok(found.clone())
        }
        _ => {
            let more = (programs.len() > MAX_LISTED).then(|| "more".to_owned());
            let lines = listed(
                programs.iter().take(MAX_LISTED).map(|it| it.lines.start.to_string()).chain(more),
            );
            bail!(
                "{0} has programs on lines {lines}; name one, as in '{0}#L{1}'",
                lecture.display(),
                programs[0].lines.start
            )
        }
    }
}

/// What a program of a lecture stands under.
pub fn heading_of(path: &Path) -> Option<String> {
    let (lecture, line) = split(path)?;
    Some(program_in(lecture, line).ok()?.heading).filter(|it| !it.is_empty())
}
