//! The diagrams that `trace` writes into a folder.

use anyhow::Result;
use evaldiff_diagram::{Diagram, FrameLimits};
use evaldiff_explain::trace;
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use super::console;
use super::folder::{FileSetName, OutputFolder};

#[derive(Clone, Copy)]
pub enum ImageFormat {
    Svg,
    Tikz,
}

impl ImageFormat {
    pub fn extension(self) -> &'static str {
        match self {
            ImageFormat::Svg => "svg",
            ImageFormat::Tikz => "tex",
        }
    }

    pub fn of(self, diagram: &Diagram) -> String {
        match self {
            ImageFormat::Svg => diagram.to_svg_file(),
            ImageFormat::Tikz => diagram.to_tikz_file(),
        }
    }
}

/// The diagrams of each change to the environment, up to `most` for each model.
pub struct DiagramSeries {
    pub picture: ImageFormat,
    pub most: usize,
    pub trim: FrameLimits,
}

pub fn write_series(
    mut folder: OutputFolder<'_>,
    document: &Document,
    models: &[Model],
    limits: Limits,
    DiagramSeries { picture, most, trim }: DiagramSeries,
) -> Result<()> {
    let extension = picture.extension();
    let kind = |model: &Model| format!("trace {model}");
    for model in models {
        let (lines, has_more) = trace::changes(document, *model, limits, most, trim);
        for line in &lines {
            if let Some(figure) = &line.figure {
                let name = format!("{model}-{:04}.{extension}", line.step);
                folder.write(&kind(model), &name, &picture.of(&figure.diagram))?;
            }
        }
        let rest = if has_more { "; there are more changes, and --lines draws more" } else { "" };
        console::note(&format!(
            "wrote {} diagrams of {model} into {}, each named by its step{rest}",
            lines.len(),
            folder.path.display()
        ));
    }
    // The same program's diagrams under other models belong with these.
    let is_kin =
        |old: &FileSetName| old.is_of_this_job && models.iter().all(|it| kind(it) != old.kind);
    folder.remove_leftovers(&[extension], |old| old.kind.starts_with("trace ") && !is_kin(old))?;
    for name in folder.others().iter().filter(|name| is_named_as_a_diagram(name, extension)) {
        if !folder.family_of(name).is_some_and(|old| is_kin(&old)) {
            console::note(&format!(
                "{name} is not of this trace; it stays, because it was edited or is in use"
            ));
        }
    }
    Ok(())
}

fn is_named_as_a_diagram(name: &str, extension: &str) -> bool {
    let parts = name.strip_suffix(&format!(".{extension}")).and_then(|stem| stem.rsplit_once('-'));
    parts.is_some_and(|(model, step)| {
        model.parse::<Model>().is_ok() && step.parse::<usize>().is_ok()
    })
}
