//! Strings in the heap. Any character can be read or changed in constant time.

use std::cell::OnceCell;

use crate::{Roots, Traceable};

pub struct Text(Encoding);

enum Encoding {
    /// Each character is one byte.
    Ascii(String),
    /// The UTF-8 is dropped by a change, and made again when something reads the whole.
    Wide { characters: Box<[char]>, utf8: OnceCell<String> },
}

impl From<String> for Text {
    fn from(text: String) -> Text {
        Text(match text.is_ascii() {
            true => Encoding::Ascii(text),
            false => Encoding::Wide { characters: text.chars().collect(), utf8: text.into() },
        })
    }
}

impl Text {
    pub fn as_str(&self) -> &str {
        match &self.0 {
            Encoding::Ascii(text) => text,
            Encoding::Wide { characters, utf8 } => utf8.get_or_init(|| characters.iter().collect()),
        }
    }

    /// The number of characters.
    pub fn length(&self) -> usize {
        match &self.0 {
            Encoding::Ascii(text) => text.len(),
            Encoding::Wide { characters, .. } => characters.len(),
        }
    }

    pub fn at(&self, position: usize) -> char {
        match &self.0 {
            Encoding::Ascii(text) => text.as_bytes()[position].into(),
            Encoding::Wide { characters, .. } => characters[position],
        }
    }

    pub fn set(&mut self, position: usize, character: char) {
        match &mut self.0 {
            Encoding::Ascii(text) if character.is_ascii() => {
                text.replace_range(position..=position, character.encode_utf8(&mut [0]))
            }
            Encoding::Ascii(text) => {
                let mut characters: Box<[char]> = text.chars().collect();
                characters[position] = character;
                self.0 = Encoding::Wide { characters, utf8: OnceCell::new() };
            }
            Encoding::Wide { characters, utf8 } => {
                characters[position] = character;
                utf8.take();
            }
        }
    }
}

impl Traceable for Text {
    fn trace(&self, _: &mut Roots) {}

    /// The UTF-8 of a wide string is counted at its largest, since it may be made at any time.
    fn extra_bytes(&self) -> usize {
        16 + match &self.0 {
            Encoding::Ascii(text) => text.capacity(),
            Encoding::Wide { characters, .. } => 2 * size_of_val::<[char]>(characters),
        }
    }

    fn release(&mut self) {
        *self = String::new().into();
    }
}
