//! Text for pdflatex.
//!
//! Nothing is set verbatim, since no verbatim environment can hold every text. Each special
//! character is written by its code instead.

use unicode_normalization::char::decompose_canonical;
use unicode_width::UnicodeWidthChar;

use crate::{Face, Prose};

/// The commands that escaped text relies on.
pub const MACROS: &str = include_str!("../assets/macros.tex");

pub fn prose(prose: &Prose) -> String {
    let piece = |face: Face, text: &str| match face {
        Face::Plain => breakable_text(text),
        Face::Strong => format!("\\textbf{{{}}}", breakable_text(text)),
        Face::Code => format!("\\texttt{{{}}}", breakable_code(text)),
        Face::Marked => format!(
            "$\\langle\\!\\langle$\\texttt{{{}}}$\\rangle\\!\\rangle$",
            breakable_code(text)
        ),
    };
    prose.pieces().map(|(face, text)| piece(face, &text)).collect()
}

/// Text that may also break inside a word that no narrow line could hold, such as an address or a sentence in Chinese.
fn breakable_text(text: &str) -> String {
    let word = |word: &str| {
        if word.split('-').all(|part| crate::width(part) <= 20) {
            return escape_text(word);
        }
        // The two fills cancel unless the line breaks between them, and then it may end short.
        let letters = word.trim_end_matches(' ').chars();
        let letters: Vec<_> = letters.map(|c| escape_text(c.encode_utf8(&mut [0; 4]))).collect();
        letters.join("\\hfil\\penalty50\\hfilneg{}%\n") + if word.ends_with(' ') { " " } else { "" }
    };
    text.split_inclusive(' ').map(word).collect()
}

/// Code that may break at any space, or anywhere in a long word. Source lines stay short too.
pub fn breakable_code(code: &str) -> String {
    let mut escaped = String::new();
    let mut word_length = 0;
    for (position, c) in code.chars().enumerate() {
        word_length = if c == ' ' { 0 } else { word_length + 1 };
        escaped += if word_length > 16 { "\\allowbreak{}" } else { "" };
        escaped += if position % 64 == 63 { "%\n" } else { "" };
        escaped += &escape_code(c.encode_utf8(&mut [0; 4]));
    }
    escaped
}

/// For typewriter type, where every ASCII character has its own glyph in every font encoding.
pub fn escape_code(code: &str) -> String {
    let escape = |c: char| match c {
        ' ' => "\\ ".to_owned(),
        '\'' => "\\evaldiffquote{}".to_owned(),
        '`' => "\\evaldiffgrave{}".to_owned(),
        '-' | ',' => format!("{c}{{}}"),
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '<' | '>' | '|' | '"' => {
            format!("\\symbol{{{}}}{{}}", c as u32)
        }
        _ => character(c),
    };
    code.chars().map(escape).collect()
}

pub fn escape_text(text: &str) -> String {
    let mut previous = ' ';
    let escape = |c: char| match (std::mem::replace(&mut previous, c), c) {
        ('-', '-') | ('\'', '\'') => format!("{{}}{c}"),
        (_, '$' | '&' | '#' | '%') => format!("\\{c}"),
        (_, '“') => "{}``".to_owned(),
        (_, '”') => "{}''".to_owned(),
        (_, '<' | '>') => format!("${c}$"),
        (_, '\\' | '{' | '}' | '^' | '_' | '~' | '|' | '"' | '`') => {
            format!("\\texttt{{{}}}", escape_code(&c.to_string()))
        }
        _ => character(c),
    };
    text.chars().map(escape).collect()
}

/// A character that is not special to TeX. One that the fonts lack is shown by its code point.
fn character(c: char) -> String {
    let mut parts = Vec::new();
    decompose_canonical(c, |part| parts.push(part));
    let accent = |mark: char| {
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{308}\u{30a}\u{30c}\u{327}"
            .chars()
            .zip("`'^~=u\"rvc".chars())
            .find(|&(known, _)| known == mark)
    };
    match (c, parts.as_slice()) {
        _ if c.is_ascii() => c.to_string(),
        _ if let Some(name) = math_symbol(c) => format!("\\ensuremath{{\\{name}}}"),
        _ if let Some(text) = punctuation(c) => format!("{{\\rmfamily{text}}}"),
        ('ß', _) => "\\ss{}".to_owned(),
        ('ø' | 'Ø', _) => format!("\\{}{{}}", if c == 'ø' { 'o' } else { 'O' }),
        ('æ' | 'Æ', _) => format!("\\{}{{}}", if c == 'æ' { "ae" } else { "AE" }),
        (_, &[base, mark]) if base.is_ascii_alphabetic() && accent(mark).is_some() => {
            let letter = if base == 'i' { "\\i".to_owned() } else { base.to_string() };
            format!("\\{}{{{letter}}}", accent(mark).map_or('\'', |(_, command)| command))
        }
        _ => {
            let utf16: String =
                c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("{unit:04X}")).collect();
            let (high, low) = (c as u32 >> 8, c as u32 & 0xff);
            format!(
                "\\evaldiffchar{{{c}}}{{{utf16}}}{{{high:02X}\\\\{low:02X}}}{{{}}}",
                c.width().unwrap_or(1).max(1)
            )
        }
    }
}

fn math_symbol(c: char) -> Option<&'static str> {
    const SYMBOLS: &str = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ→←↦⇒≤≥≠≡×·∘∞∈∧∨¬⊥∀∃";
    const NAMES: &str = "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau \
        upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega rightarrow leftarrow mapsto \
        Rightarrow leq geq neq equiv times cdot circ infty in wedge vee neg bot forall exists";
    SYMBOLS.chars().zip(NAMES.split(' ')).find(|&(known, _)| known == c).map(|(_, name)| name)
}

/// Typewriter type lacks these, so they are always set in roman.
fn punctuation(c: char) -> Option<&'static str> {
    Some(match c {
        '–' => "\\textendash",
        '—' => "\\textemdash",
        '‘' => "\\textquoteleft",
        '’' => "\\textquoteright",
        '“' => "\\textquotedblleft",
        '”' => "\\textquotedblright",
        '…' => "\\dots",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn code_has_no_command_and_no_ligature() {
        assert_eq!(escape_code(r"\end{x}"), r"\symbol{92}{}end\symbol{123}{}x\symbol{125}{}");
        assert_eq!(escape_code("-- %"), r"-{}-{}\ \symbol{37}{}");
    }

    #[test]
    fn text_keeps_each_character() {
        for (text, expected) in [
            ("a--b 5%", r"a-{}-b 5\%"),
            ("é ï λ", r#"\'{e} \"{\i} \ensuremath{\lambda}"#),
            ("日", r"\evaldiffchar{日}{65E5}{65\\E5}{2}"),
        ] {
            assert_eq!(escape_text(text), expected);
        }
    }
}
