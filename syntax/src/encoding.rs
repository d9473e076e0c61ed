//! The encodings in which programs get saved.
//!
//! `encoding_rs` cannot leave out its tables for all the others, which would be a tenth of the browser's download.

use std::borrow::Cow;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Windows1252,
}

const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16Le),
    (b"\xfe\xff", Encoding::Utf16Be),
];

/// The bytes from 0x80 to 0x9f. Any other is its own code point.
const WINDOWS_SIGNS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    /// The likeliest one, and the bytes after any byte-order mark.
    pub fn of(bytes: &[u8]) -> (Encoding, &[u8]) {
        let marked = MARKS.iter().find_map(|&(mark, it)| Some((it, bytes.strip_prefix(mark)?)));
        marked.unwrap_or_else(|| (Encoding::of_unmarked(bytes), bytes))
    }

    fn of_unmarked(bytes: &[u8]) -> Encoding {
        // Code is mostly ASCII, which in UTF-16 has a zero in every other byte.
        let zeros =
            |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
        let (even, odd) = (zeros(0), zeros(1));
        if bytes.len().is_multiple_of(2) && even.max(odd) * 4 > bytes.len() {
            if odd > even { Encoding::Utf16Le } else { Encoding::Utf16Be }
        } else if str::from_utf8(bytes).is_ok() {
            Encoding::Utf8
        } else {
            Encoding::Windows1252
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "UTF-8",
            Encoding::Utf16Le => "UTF-16LE",
            Encoding::Utf16Be => "UTF-16BE",
            Encoding::Windows1252 => "windows-1252",
        }
    }

    /// The text, and whether a replacement character stands for some damage in it.
    pub fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        let of_windows = |&byte: &u8| {
            let sign = byte.checked_sub(0x80).and_then(|at| WINDOWS_SIGNS.chars().nth(at.into()));
            sign.unwrap_or(byte.into())
        };
        match self {
            Encoding::Utf8 => (String::from_utf8_lossy(bytes), str::from_utf8(bytes).is_err()),
            Encoding::Utf16Le => of_utf16(bytes, u16::from_le_bytes),
            Encoding::Utf16Be => of_utf16(bytes, u16::from_be_bytes),
            Encoding::Windows1252 => (bytes.iter().map(of_windows).collect(), false),
        }
    }
}

fn of_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (Cow<'static, str>, bool) {
    // An odd byte at the end is damage, as half of a surrogate pair is.
    let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xd800, unit));
    let units: Vec<u16> = units.collect();
    (String::from_utf16_lossy(&units).into(), String::from_utf16(&units).is_err())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_agrees_with_encoding_rs_up_to_the_first_damage() {
        let awkward = [0x00, 0x41, 0x80, 0xbf, 0xc3, 0xd8, 0xdc, 0xed, 0xf0, 0xff];
        let digits = |number: usize| {
            number.to_string().bytes().skip(1).map(|it| awkward[usize::from(it - b'0')]).collect()
        };
        let all = (0..=255).map(|byte| vec![byte]).chain((1..200_000).map(digits));
        for bytes in all {
            for ours in
                [Encoding::Utf8, Encoding::Utf16Le, Encoding::Utf16Be, Encoding::Windows1252]
            {
                let theirs = encoding_rs::Encoding::for_label(ours.name().as_bytes()).unwrap();
                let [actual, expected] =
                    [ours.decode(&bytes), theirs.decode_without_bom_handling(&bytes)].map(
                        |(text, damaged)| {
                            (text.split('\u{fffd}').next().map(str::to_owned), damaged)
                        },
                    );
                assert_eq!(actual, expected, "{bytes:x?} in {}", ours.name());
            }
        }
    }
}
