//! The checksum that ends each file which evaldiff writes.
//!
//! It tells our own unedited output, which may be replaced, from everything else. It is kept in the
//! file, so that it survives version control and needs no list beside it.

use std::path::Path;

/// Where a JSON object keeps its checksum.
#[derive(Clone, Copy)]
pub enum Field {
    Own,
    /// Gradescope's format has one place for a field of ours.
    ExtraData,
}

impl Field {
    /// What stands before and after the checksum.
    fn text(self) -> (&'static str, &'static str) {
        match self {
            Field::Own => (",\"checksum\":\"", "\""),
            Field::ExtraData => (",\"extra_data\":{\"checksum\":\"", "\"}"),
        }
    }
}

/// How a comment begins and ends in a file of this name.
fn comment(name: &str) -> (&'static str, &'static str) {
    match Path::new(name).extension().and_then(|extension| extension.to_str()) {
        Some("md") => ("\n[//]: # (evaldiff ", ")\n"),
        Some("tex") => ("% evaldiff ", "\n"),
        Some("ml") => ("(* evaldiff ", " *)\n"),
        Some("gift") => ("// evaldiff ", "\n"),
        Some("scm") => ("; evaldiff ", "\n"),
        _ => ("<!-- evaldiff ", " -->\n"),
    }
}

/// Adds the seal. It covers the name too, so a copy that a user has renamed is theirs. `family`
/// names the set of files that this one belongs to.
pub fn sealed(name: &str, family: &str, contents: &str) -> String {
    let (open, close) = comment(name);
    format!("{contents}{open}{family} {}{close}", checksum(&[name, family, contents]))
}

/// The family of a file whose seal is intact.
pub fn family_of<'t>(name: &str, text: &'t str) -> Option<&'t str> {
    let (open, close) = comment(name);
    let (contents, seal) = text.strip_suffix(close)?.rsplit_once(open)?;
    let (family, sum) = seal.rsplit_once(' ')?;
    (sum == checksum(&[name, family, contents])).then_some(family)
}

/// JSON has no comments, so an object gets a last field.
pub fn sealed_object(object: &str, field: Field) -> String {
    let (fields, (open, close)) = (object.strip_suffix('}').unwrap_or(object), field.text());
    format!("{fields}{open}{}{close}}}\n", checksum(&[fields]))
}

pub fn is_intact_object(text: &str, field: Field) -> bool {
    text.rsplit_once(field.text().0)
        .is_some_and(|(fields, _)| sealed_object(&format!("{fields}}}"), field) == text)
}

pub fn checksum(parts: &[&str]) -> String {
    let mut hasher = crc32fast::Hasher::new();
    for part in parts {
        hasher.update(part.as_bytes());
        hasher.update(&[0]);
    }
    format!("{:08x}", hasher.finalize())
}
