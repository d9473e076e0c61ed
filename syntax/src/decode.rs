//! Bytes to text, however an editor saved them.

use crate::encoding::Encoding;

pub(crate) struct Decoded {
    /// Without a byte-order mark, and with every line ended by `\n`.
    pub text: String,
    /// Whether the encoding was a guess, which the user should hear about.
    pub guessed: bool,
}

/// Why the bytes are no text. `before` is the text up to the fault.
pub(crate) struct Undecodable {
    pub before: String,
    pub message: String,
    pub hint: &'static str,
}

/// The text of a file that must be in Unicode, as JSON must, or why it is not.
pub fn text_of(bytes: &[u8]) -> Result<String, String> {
    match decode(bytes) {
        Ok(Decoded { guessed: true, .. }) => Err("it is in neither UTF-8 nor UTF-16".to_owned()),
        Ok(decoded) => Ok(decoded.text),
        Err(fault) => Err(fault.message),
    }
}

/// Likewise for a file that may be in an older encoding, as a spreadsheet's often is.
pub fn any_text_of(bytes: &[u8]) -> Result<String, String> {
    decode(bytes).map(|decoded| decoded.text).map_err(|fault| fault.message)
}

pub(crate) fn decode(bytes: &[u8]) -> Result<Decoded, Undecodable> {
    let refuse = |before: &str, message: String, hint| {
        Err(Undecodable { before: before.to_owned(), message, hint })
    };
    let first_line = bytes.split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or(bytes);
    let announces_format = first_line.starts_with(b"#reader") || first_line.starts_with(b"WXME0");
    if announces_format && first_line.windows(4).any(|window| window == b"WXME") {
        let hint = "save it as text: in DrRacket, File > Save Other > Save Definitions As Text";
        return refuse("", "this file is in DrRacket's binary format (WXME)".into(), hint);
    }
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return refuse("", "this file is in UTF-32".into(), "save it as UTF-8");
    }
    let (encoding, unmarked) = Encoding::of(bytes);
    let (text, damaged) = encoding.decode(unmarked);
    // DOS editors end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a').replace("\r\n", "\n").replace('\r', "\n");
    if let Some(offset) =
        text.find(|c: char| c.is_ascii_control() && !"\t\n\x0b\x0c\x1b".contains(c))
    {
        let message = format!(
            "this is not a text file: it holds the control byte 0x{:02x}",
            text.as_bytes()[offset]
        );
        return refuse(&text[..offset], message, "give a program that was saved as plain text");
    }
    if damaged {
        let offset = text.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        let message = format!("the file stops being valid {} here", encoding.name());
        return refuse(&text[..offset], message, "save it again as UTF-8");
    }
    Ok(Decoded { text, guessed: encoding == Encoding::Windows1252 })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn check(bytes: &[u8], expected: &str) {
        let actual = match decode(bytes) {
            Ok(Decoded { text, guessed: false }) => text,
            Ok(Decoded { text, guessed: true }) => format!("guessed: {text}"),
            Err(fault) => format!("after {:?}: {}", fault.before, fault.message),
        };
        assert_eq!(actual, expected);
    }

    #[test]
    fn unicode_is_known_with_or_without_a_mark() {
        let text = "(λ (x) é)";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for (mark, bytes) in
            [(&b"\xef\xbb\xbf"[..], text.as_bytes()), (b"\xff\xfe", &little), (b"\xfe\xff", &big)]
        {
            check(bytes, text);
            check(&[mark, bytes].concat(), text);
        }
    }

    #[test]
    fn other_bytes_are_a_guess_which_json_refuses() {
        check(b"caf\xe9 \x93x\x94", "guessed: café “x”");
        assert_eq!(text_of(b"caf\xe9"), Err("it is in neither UTF-8 nor UTF-16".to_owned()));
    }

    #[test]
    fn every_kind_of_line_end_becomes_one() {
        check(b"a\r\nb\rc\nd\r\r\n\x1a", "a\nb\nc\nd\n\n");
    }

    #[test]
    fn a_refusal_keeps_the_text_before_the_fault() {
        check(b"ab\x01cd", "after \"ab\": this is not a text file: it holds the control byte 0x01");
        check(b"\xef\xbb\xbfab\xffcd", "after \"ab\": the file stops being valid UTF-8 here");
        check(b"\xff\xfe\0\0a\0\0\0", "after \"\": this file is in UTF-32");
    }
}
