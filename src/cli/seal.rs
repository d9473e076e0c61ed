//! The checksum that ends each file which evaldiff writes.
//!
//! It tells our own unedited output, and the job that it was for, from everything else. It is kept in the
//! file, so that it survives version control and needs no list beside it.

use std::path::Path;

use super::job::JobChecksum;

/// Where a JSON object keeps its checksum.
#[derive(Clone, Copy)]
pub enum ChecksumField<'j> {
    Own,
    /// Gradescope's format has one place for a field of ours. The checksum there covers the job too.
    ExtraData(&'j JobChecksum),
}

impl ChecksumField<'_> {
    /// What stands before and after the checksum.
    fn text(self) -> (&'static str, &'static str) {
        match self {
            ChecksumField::Own => (",\"checksum\":\"", "\""),
            ChecksumField::ExtraData(_) => (",\"extra_data\":{\"checksum\":\"", "\"}"),
        }
    }
}

/// How the seal begins and ends in a file of this name: as a comment, or in JSON as the last field.
fn delimiters(name: &str) -> (&'static str, &'static str) {
    match Path::new(name).extension().and_then(|extension| extension.to_str()) {
        Some("json") => (",\"checksum\":\"", "\"}\n"),
        Some("md") => ("\n[//]: # (evaldiff ", ")\n"),
        Some("tex") => ("% evaldiff ", "\n"),
        Some("ml") => ("(* evaldiff ", " *)\n"),
        Some("gift") => ("// evaldiff ", "\n"),
        Some("scm") => ("; evaldiff ", "\n"),
        _ => ("<!-- evaldiff ", " -->\n"),
    }
}

/// Adds the seal. It covers the name too, so a copy that a user has renamed is theirs. `file_set`
/// names the set of files that this one belongs to.
pub fn sealed(name: &str, file_set: &str, contents: &str) -> String {
    let (open, close) = delimiters(name);
    let contents =
        contents.strip_suffix('}').filter(|_| name.ends_with(".json")).unwrap_or(contents);
    format!("{contents}{open}{file_set} {}{close}", checksum(&[name, file_set, contents]))
}

/// The file set of a file whose seal is intact.
pub fn file_set_of<'t>(name: &str, text: &'t str) -> Option<&'t str> {
    let (open, close) = delimiters(name);
    let (contents, seal) = text.strip_suffix(close)?.rsplit_once(open)?;
    let (file_set, sum) = seal.rsplit_once(' ')?;
    (sum == checksum(&[name, file_set, contents])).then_some(file_set)
}

/// JSON has no comments, so an object gets a last field.
pub fn sealed_object(object: &str, field: ChecksumField<'_>) -> String {
    let (fields, (open, close)) = (object.strip_suffix('}').unwrap_or(object), field.text());
    let sum = match field {
        ChecksumField::Own => checksum(&[fields]),
        ChecksumField::ExtraData(job) => checksum(&[fields, &job.to_string()]),
    };
    format!("{fields}{open}{sum}{close}}}\n")
}

pub fn is_intact_object(text: &str, field: ChecksumField<'_>) -> bool {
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
