//! The diagrams that `trace` writes into a folder.

use anyhow::Result;
use evaldiff_diagram::{Diagram, Trim};
use evaldiff_explain::trace;
use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::Document;

use super::console;
use super::folder::{Family, Folder};

#[derive(Clone, Copy)]
pub enum Picture {
    Svg,
    Tikz,
}

impl Picture {
    pub fn extension(self) -> &'static str {
        match self {
            Picture::Svg => "svg",
            Picture::Tikz => "tex",
        }
    }

    pub fn of(self, diagram: &Diagram) -> String {
        match self {
            Picture::Svg => diagram.to_svg_file(),
            Picture::Tikz => diagram.to_tikz_file(),
        }
    }
}

/// The diagrams of each change to the environment, up to `most` for each model.
pub struct Series {
    pub picture: Picture,
    pub most: usize,
    pub trim: Trim,
}

pub fn write_series(
    mut folder: Folder<'_>,
    document: &Document,
    models: &[Model],
    limits: Limits,
    Series { picture, most, trim }: Series,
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
    let is_kin = |old: &Family| old.is_of_this_job && models.iter().all(|it| kind(it) != old.kind);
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
