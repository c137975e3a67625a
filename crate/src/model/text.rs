//! Text as people and servers really send it.

use super::{Code, Error, Result};
use std::borrow::Cow;

/// Reads UTF-8, or UTF-16 with a byte-order mark, and drops the mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        String::from_utf16(&units)
            .map(Cow::Owned)
            .map_err(|_| Error::new(Code::Syntax, "The text is not valid UTF-16"))
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => {
            std::str::from_utf8(rest).map(Cow::Borrowed).map_err(|error| {
                let valid = String::from_utf8_lossy(&rest[..error.valid_up_to()]);
                let (line, column) = place(&valid, valid.len());
                Error::new(Code::Syntax, "The text is not valid UTF-8; save it in that encoding")
                    .at(line, column)
            })
        }
    }
}

/// The line and column of a byte, both from 1.
pub fn place(text: &str, offset: usize) -> (u32, u32) {
    let before = text.get(..offset).unwrap_or(text);
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    (before.matches('\n').count() as u32 + 1, column as u32)
}

/// Explains a character that word processors and web pages slip into copied text.
pub fn stray_character(c: char) -> Option<&'static str> {
    match c {
        '\u{2018}'..='\u{201F}' | '«' | '»' => {
            Some("A curly quote stands where a straight one is needed")
        }
        '\u{A0}' | '\u{2007}' | '\u{202F}' => {
            Some("A no-break space stands where an ordinary space is needed")
        }
        '\u{2000}'..='\u{200F}' | '\u{2028}' | '\u{2060}' | '\u{3000}' | '\u{FEFF}' | '\0' => {
            Some("An invisible character stands where an ordinary space is needed")
        }
        _ => None,
    }
}

/// The start of a text, on one line, to quote in a message.
pub fn excerpt(text: &str, length: usize) -> String {
    let mut chars =
        text.split_whitespace().flat_map(|word| [" ", word]).skip(1).flat_map(str::chars);
    let mut excerpt: String = chars.by_ref().filter(|c| !c.is_control()).take(length).collect();
    excerpt.extend(chars.next().map(|_| '…'));
    excerpt
}
