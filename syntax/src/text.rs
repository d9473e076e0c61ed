//! A file's text, before it is read as a program.

use std::ops::Range;

use evaldiff_prose::prose;

use crate::{Notation, ReadOptions, Result, Span, fail, ml, scheme};

/// What a file holds. Whoever opens the file decodes it.
#[derive(Clone, Debug, Default)]
pub struct FileText {
    pub text: String,
    /// Whether U+FFFD stands in it for bytes that could not be decoded.
    pub is_damaged: bool,
}

impl From<&str> for FileText {
    fn from(text: &str) -> FileText {
        FileText { text: text.to_owned(), is_damaged: false }
    }
}

impl FileText {
    /// Without a byte-order mark, and with every line ended by `\n`.
    pub(crate) fn normalized(&self) -> String {
        let text = self.text.strip_prefix('\u{feff}').unwrap_or(&self.text);
        // DOS editors end a file with Ctrl-Z.
        text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n")
    }
}

/// Refuses a file that is not plain text. The error's span has the right offset, but no file yet.
pub(crate) fn check(text: &str, is_damaged: bool, options: ReadOptions) -> Result<()> {
    let at = |offset: usize| Span::new(0, offset..offset);
    let first_line = text.lines().next().unwrap_or_default();
    if first_line.starts_with("WXME0") && first_line.contains(" ##")
        || first_line.starts_with("#reader") && first_line.contains("WXME")
    {
        let hint = "save it as text: in DrRacket, File > Save Other > Save Definitions As Text";
        return fail(at(0), "this file is in DrRacket's binary format (WXME)", hint);
    }
    let is_binary = |c: char| c.is_ascii_control() && !"\t\n\x0b\x0c\x1b".contains(c);
    if let Some(offset) = text.find(is_binary) {
        let byte = format!("{:02x}", text.as_bytes()[offset]);
        let message = prose!("this is not a text file: it holds the control byte 0x{byte}");
        return fail(at(offset), message, "save the program as plain text, in UTF-8");
    }
    let damage_in =
        |code: Range<usize>| Some(code.start + text[code].find(char::REPLACEMENT_CHARACTER)?);
    if is_damaged && let Some(offset) = code_in(text, options).into_iter().find_map(damage_in) {
        let hint = "open the file in your editor, and save it with the encoding UTF-8";
        return fail(at(offset), "this character is not valid UTF-8", hint);
    }
    Ok(())
}

/// The places of the tokens, which leave out blanks and comments. Text that is no token counts as code up to the end of its line.
fn code_in(text: &str, options: ReadOptions) -> Vec<Range<usize>> {
    let mut code = Vec::new();
    let scanned = match options.notation {
        Notation::Scheme => scheme::find_code(text, options, &mut code),
        Notation::Ml => ml::find_code(text, &mut code),
    };
    if let Err(error) = scanned {
        let start = error.span.range().start;
        code.push(start..text[start..].find('\n').map_or(text.len(), |length| start + length));
    }
    code
}

/// The code in its own layout. A line that held only a comment is left out, and so is DrRacket's header.
pub(crate) fn without_comments(text: &str, options: ReadOptions) -> String {
    let (mut kept, mut end) = (String::new(), 0);
    for token in code_in(text, options) {
        let gap = &text[end..token.start];
        if !kept.is_empty() {
            let indentation = |line: &str| " ".repeat(line.chars().count());
            match gap.rsplit_once('\n') {
                _ if gap.chars().all(scheme::is_blank) => kept += gap,
                None => kept.push(' '),
                Some((lines, last)) => {
                    let has_a_blank_line = lines.split('\n').skip(1).any(|it| it.trim().is_empty());
                    kept += if has_a_blank_line { "\n\n" } else { "\n" };
                    kept +=
                        &if last.trim().is_empty() { last.to_owned() } else { indentation(last) };
                }
            }
        }
        end = token.end;
        kept += &text[token];
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(notation: Notation, text: &str) -> Option<usize> {
        check(text, true, ReadOptions::of(notation)).err().map(|it| it.span.range().start)
    }

    #[test]
    fn a_name_is_not_taken_for_drracket_s_header() {
        assert_eq!(fault(Notation::Scheme, "WXME07i\n1"), None);
        assert_eq!(fault(Notation::Scheme, "WXME0108 ## \n"), Some(0));
    }

    #[test]
    fn damage_matters_only_outside_comments() {
        assert_eq!(
            fault(Notation::Scheme, "; \u{fffd}\n#| \u{fffd} |# #;(a \"\u{fffd}\") 1"),
            None
        );
        assert_eq!(fault(Notation::Ml, "(* \u{fffd} (* \"\u{fffd}\" *) *) 1"), None);
        for code in ["\";\u{fffd}\"", "ab\u{fffd}", "#\\\u{fffd}", "\"a\u{fffd}"] {
            assert_eq!(fault(Notation::Scheme, code), Some(2), "{code}");
        }
        for code in ["\"a\u{fffd}\"", "ab\u{fffd}", "1 \u{fffd}"] {
            assert_eq!(fault(Notation::Ml, code), Some(2), "{code}");
        }
    }

    #[test]
    fn every_kind_of_line_end_becomes_one() {
        assert_eq!(FileText::from("\u{feff}a\r\nb\rc\r\r\n\x1a").normalized(), "a\nb\nc\n\n");
    }

    #[test]
    fn comments_go_and_the_layout_stays() {
        let scheme =
            "; a\n(f  \";\" ; b\n   ; c\n   #;#;(1 (2)) 'x #;y\n   2 #| d |# 3)\n\n; e\n4 ; => 4\n";
        assert_eq!(without_comments(scheme, ReadOptions::default()), "(f  \";\"\n   2 3)\n\n4");
        let ml = "(* a *)\nlet x = (* b *) 1;;\n  x (* => 1 *)";
        assert_eq!(without_comments(ml, ReadOptions::of(Notation::Ml)), "let x = 1;;\n  x");
    }
}
