//! Links that open a program in the browser. docs/browser.md has their format, which is stable.

use std::path::Path;
use std::str::FromStr;

use evaldiff_oracle::Model;
use evaldiff_runtime::Limits;
use evaldiff_syntax::{Dialect, Document, Loader, NoFiles, Notation, ReadOptions};
use itertools::Itertools;
use percent_encoding::{
    AsciiSet, CONTROLS, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode,
};

use crate::document::Block;

/// TeX reads no line of more than 200,000 bytes, and escaping makes a link longer.
const MAX_LINK_BYTES: usize = 60_000;

const IN_A_PROGRAM: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.');

/// What could end an address, or be obeyed, in one of the formats.
#[rustfmt::skip]
const IN_AN_ADDRESS: &AsciiSet = &CONTROLS
    .add(b' ').add(b'"').add(b'\'').add(b'<').add(b'>').add(b'(').add(b')').add(b'\\').add(b'^')
    .add(b'`').add(b'{').add(b'|').add(b'}').add(b'$');

/// The address of the page.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PlaygroundAddress(String);

/// Only this module makes one, so its address needs no escaping beyond a format's usual.
pub struct Link {
    address: String,
    pub label: &'static str,
}

const TOO_LONG: &str = "(This program is too long for a link to the browser.)";
const NEEDS_FILES: &str = "(This program has no link to the browser, which runs only one file.)";

impl FromStr for PlaygroundAddress {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<PlaygroundAddress, &'static str> {
        let playground = Self(utf8_percent_encode(text.trim(), IN_AN_ADDRESS).to_string());
        let start = playground.0.split(['/', '?']).next().unwrap_or_default();
        let lacks_its_scheme =
            start.trim_start_matches('.').contains('.') && !start.ends_with(".html");
        // A browser would read a character reference in Markdown as any character, even a colon.
        if playground.0.is_empty()
            || (lacks_its_scheme || start.contains([':', '&'])) && !playground.is_absolute()
        {
            Err(
                "give an address that starts with https:// or http://, or a path such as ../evaldiff/",
            )
        } else if playground.0.contains('#') {
            Err("give the page's address without `#` and what follows it")
        } else {
            Ok(playground)
        }
    }
}

impl PlaygroundAddress {
    pub fn is_absolute(&self) -> bool {
        let address = self.0.to_ascii_lowercase();
        let rest = address.strip_prefix("https://").or(address.strip_prefix("http://"));
        rest.is_some_and(|rest| !rest.is_empty())
    }

    /// A link to the program, or a sentence that says why there is none.
    ///
    /// A link is made only of a text that, read as the page will read it, is this very program.
    pub fn link(&self, document: &Document, models: &[Model], limits: Limits) -> Block {
        let Document { program, sources } = document;
        let texts: Vec<&str> = sources.files().iter().map(|file| file.text.trim_end()).collect();
        if texts[0].len() > MAX_LINK_BYTES {
            return Block::say(TOO_LONG);
        }
        let (dialect, notation) = (program.language.dialect(), program.notation);
        let readings = [(Dialect::plain(), false), (dialect, false), (dialect, true)]
            .map(|(dialect, fold_case)| ReadOptions { notation, dialect, fold_case });
        let reading_of = |text: &str| {
            readings.into_iter().find(|&options| {
                let read = Loader::new(&NoFiles, options).read(Path::new(""), &text.into(), &[]);
                read.is_ok_and(|again| again == *program)
            })
        };
        let mut text = texts.join(if notation == Notation::Ml { "\n;;\n" } else { "\n" });
        let (mut label, mut reading) = ("Run it in a browser", reading_of(&text));
        if reading.is_none() {
            text = program.listing(80);
            (label, reading) = ("Run it in a browser, rewritten as one file", reading_of(&text));
        }
        let Some(options) = reading else { return Block::say(NEEDS_FILES) };
        let address = format!("{}#{}", self.0, fragment(&text, models, options, limits));
        if address.len() > MAX_LINK_BYTES {
            Block::say(TOO_LONG)
        } else {
            Block::Link(Link { address, label })
        }
    }
}

fn fragment(text: &str, models: &[Model], options: ReadOptions, limits: Limits) -> String {
    let encoded = |text: &str| utf8_percent_encode(text, IN_A_PROGRAM).to_string();
    let names = models.iter().map(|model| encoded(&model.to_string())).join(",");
    let mut fields = vec![format!("program={}", encoded(text)), format!("models={names}")];
    if options.notation == Notation::Ml {
        fields.push("syntax=ml".to_owned());
    }
    if !options.dialect.is_plain() {
        fields.push(format!("dialect={}", encoded(options.dialect.name)));
    }
    if options.fold_case {
        fields.push("fold-case=1".to_owned());
    }
    if limits.steps != Limits::RUN.steps {
        fields.push(format!("steps={}", limits.steps));
    }
    // The check comes first, so that a link that is cut short still has it.
    format!("check={}&{}", check(&fields), fields.join("&"))
}

/// The number of fields, and their 32-bit FNV-1a hash, as `web/page/fragment.ts` has it. The fields
/// are hashed decoded, since a mail program may write their escapes in another way.
fn check(fields: &[String]) -> String {
    let bytes = fields.iter().flat_map(|field| percent_decode_str(field).chain([b'\n']));
    let mix = |hash: u32, byte: u8| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
    format!("{}-{:08x}", fields.len(), bytes.fold(0x811c_9dc5, mix))
}

impl Link {
    pub fn address(&self) -> &str {
        &self.address
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_a_page_and_never_a_script() {
        for good in
            ["https://a.edu/~b/", "HTTP://localhost:8000", "../play/", "/play/?v=a:b", "index.html"]
        {
            assert_eq!(good.parse(), Ok(PlaygroundAddress(good.to_owned())));
        }
        for bad in [
            "",
            " ",
            "javascript:alert(1)",
            "java\tscript:1",
            "javascript&colon;1",
            "data:,x",
            "https://",
            "a/#b",
            "example.edu/play",
        ] {
            assert!(bad.parse::<PlaygroundAddress>().is_err(), "{bad}");
        }
        let awkward = "https://a.edu/my notes (é)/\"}";
        let encoded = "https://a.edu/my%20notes%20%28%C3%A9%29/%22%7D";
        assert_eq!(awkward.parse(), Ok(PlaygroundAddress(encoded.to_owned())));
    }
}
