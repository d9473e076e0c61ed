//! Writing what the comments ask for into the notes, between markers.
//!
//! All changes are of whole lines, from an opening marker to a closing one. The opening marker has a checksum
//! of what follows it, which tells our own text from text that somebody has edited.

use evaldiff_course::document::{File, Format, fragment};
use evaldiff_course::playground::PlaygroundAddress;
use evaldiff_oracle::Model;
use evaldiff_prose::prose;
use evaldiff_runtime::Limits;
use itertools::Itertools;

use crate::content::Content;
use crate::source::{Region, lines_with_ends};
use crate::{Lecture, LectureError, Markup};

#[derive(Clone, Copy)]
pub struct InsertionOptions<'o> {
    pub models: Option<&'o [Model]>,
    pub playground: Option<&'o PlaygroundAddress>,
    pub limits: Limits,
    /// The folder beside the notes that holds the figures and fragments. Its name needs no escaping.
    pub folder: &'o str,
    /// False if only the fragments are wanted.
    pub writes_the_notes: bool,
}

/// What one comment has asked for.
pub struct Insertion {
    /// The comment's line.
    pub line: usize,
    last_line: usize,
    prefix: String,
    text: String,
    /// For the folder.
    pub files: Vec<File>,
}

/// The notes as they should be.
pub struct Update {
    pub text: String,
    /// The lines of the comments whose text is missing or out of date, and of text that no comment asks for.
    pub stale: Vec<usize>,
    /// Whether it replaces or removes text that has been edited.
    pub drops_an_edit: bool,
}

impl Lecture {
    /// In LaTeX, each is a file of its own, and the notes get only an `\input`.
    pub fn insertions(
        &self,
        markup: Markup,
        options: InsertionOptions<'_>,
    ) -> Result<Vec<Insertion>, LectureError> {
        let mut insertions: Vec<Insertion> = Vec::new();
        for (block, directive) in
            self.blocks.iter().flat_map(|it| it.directives.iter().map(move |own| (it, own)))
        {
            if directive.requests.is_empty() {
                continue;
            }
            let error = |message| LectureError { line: directive.line, message };
            let program = &self.program_of(block).map_err(error)?;
            let models = directive.settings.models.as_deref().or(options.models);
            // A name by content stays the same when other blocks come and go.
            let identity = format!("{:?}{models:?}", program.document.sources.files()[0].text);
            let stem = format!("{}/figure-{}", options.folder, checksum(&identity));
            let playground = directive.settings.playground.as_ref().or(options.playground);
            let blocks =
                Content { program, directive, models, playground, limits: options.limits, stem }
                    .blocks()
                    .map_err(error)?;
            let (text, mut files) = match markup {
                Markup::Markdown => fragment(&blocks, Format::Markdown),
                Markup::Latex => {
                    let contents = fragment(&blocks, Format::Latex).0;
                    // Where we write the `\input`, a number could take over one that the author has kept.
                    let name =
                        directive.name.clone().unwrap_or_else(|| match options.writes_the_notes {
                            true => format!("fragment-{}", checksum(&contents)),
                            false => format!("fragment-{}", insertions.len() + 1),
                        });
                    let file = (format!("{name}.tex"), contents);
                    if insertions.iter().any(|it| it.files[0].0 == file.0 && it.files[0] != file) {
                        return Err(error(prose!("another comment has the name `{name}` already")));
                    }
                    (format!("\\input{{{}/{name}}}", options.folder), vec![file])
                }
            };
            for (name, _) in &mut files {
                *name = name.rsplit('/').next().unwrap_or_default().to_owned();
            }
            insertions.push(Insertion {
                line: directive.line,
                last_line: directive.last_line,
                prefix: directive.prefix.clone(),
                text,
                files,
            });
        }
        Ok(insertions)
    }

    /// `text` is what the lecture was read from.
    pub fn updated(&self, text: &str, insertions: &[Insertion]) -> Update {
        let lines = lines_with_ends(text);
        let mut update = Update { text: String::new(), stale: Vec::new(), drops_an_edit: false };
        let mut insertions = insertions.iter().sorted_by_key(|it| it.last_line).peekable();
        let (mut regions, mut number) = (self.regions.iter().peekable(), 1);
        while number <= lines.len() {
            if let Some(region) = regions.next_if(|it| it.lines.start == number) {
                update.stale.push(number);
                update.drops_an_edit |= is_edited(region, &lines);
                number = region.lines.end;
                continue;
            }
            let (last, ending) = (number, line_ending(&lines, number));
            update.text += lines[number - 1];
            number += 1;
            while let Some(insertion) = insertions.next_if(|it| it.last_line == last) {
                let new = self.region_of(insertion);
                let old = regions.next_if(|it| it.lines.start == number);
                let old_lines =
                    old.map_or(&[][..], |it| &lines[it.lines.start - 1..it.lines.end - 1]);
                number += old_lines.len();
                if old_lines.iter().map(|it| it.trim_end()).eq(new.iter().map(|it| it.trim_end())) {
                    update.text += &old_lines.concat();
                    continue;
                }
                update.stale.push(insertion.line);
                update.drops_an_edit |= old.is_some_and(|it| is_edited(it, &lines));
                // The last line of a file may lack its end, and then so does what follows it.
                let is_unended = |text: &str| !text.ends_with(['\n', '\r']);
                let was_unended = is_unended(old_lines.last().copied().unwrap_or(&update.text));
                update.text += if is_unended(&update.text) { ending } else { "" };
                update.text += &(new.join(ending) + if was_unended { "" } else { ending });
            }
        }
        update
    }

    fn region_of(&self, insertion: &Insertion) -> Vec<String> {
        // Markdown needs empty lines around a table.
        let gap = if self.markup == Markup::Markdown { "\n" } else { "" };
        let inside = format!("{gap}{}\n{gap}", insertion.text);
        let prefixed = |line: &str| format!("{}{line}", insertion.prefix).trim_end().to_owned();
        let inside = inside.lines().map(prefixed).collect_vec();
        let [begin, end] = [&format!("begin {}", checksum_of_lines(&inside)), "end"]
            .map(|it| prefixed(&self.markup.comment(it)));
        [vec![begin], inside, vec![end]].concat()
    }
}

/// That of this line, or if it has none, of the first.
fn line_ending<'t>(lines: &[&'t str], number: usize) -> &'t str {
    let ending = |line: &'t str| {
        Some(&line[line.trim_end_matches(['\n', '\r']).len()..]).filter(|it| !it.is_empty())
    };
    ending(lines[number - 1]).or(ending(lines[0])).unwrap_or("\n")
}

fn is_edited(region: &Region, lines: &[&str]) -> bool {
    let [first, last] =
        [region.lines.start - 1, region.lines.end - 2].map(|it| lines[it].trim_end());
    let is_bare = |marker: &str, end: &str| {
        marker.strip_suffix("-->").unwrap_or(marker).trim_end().ends_with(end)
    };
    !is_bare(first, &region.checksum)
        || !is_bare(last, "end")
        || checksum_of_lines(&lines[region.lines.start..region.lines.end - 2]) != region.checksum
}

/// Editors and git change how lines end, and that is no edit.
fn checksum_of_lines(lines: &[impl AsRef<str>]) -> String {
    checksum(&lines.iter().map(|it| it.as_ref().trim_end()).join("\n"))
}

fn checksum(text: &str) -> String {
    format!("{:08x}", crc32fast::hash(text.as_bytes()))
}
