//! Rewrites XPath's syntax into ECMAScript's, for use with the `u` flag.

use std::iter::Peekable;
use std::str::Chars;

#[derive(Clone, Copy, Default)]
pub struct Flags {
    pub dot_all: bool,
    pub multi_line: bool,
    pub ignore_whitespace: bool,
}

const MAX_SUBTRACTIONS: usize = 16;

/// What a backslash introduces.
enum Escape {
    /// Text that is valid inside a character class, and outside.
    Plain(String),
    Members(&'static str),
    Complement(&'static str),
}

pub fn to_ecmascript(pattern: &str, flags: Flags) -> Option<String> {
    let mut out = String::new();
    let mut chars = pattern.chars().peekable();
    while let Some(c) = chars.next() {
        match c {
            ' ' | '\t' | '\n' | '\r' if flags.ignore_whitespace => {}
            '.' if flags.dot_all => out.push_str(r"[\s\S]"),
            '.' => out.push_str(r"[^\n\r]"),
            '^' if flags.multi_line => out.push_str(r"(?<![^\n])"),
            '$' if flags.multi_line => out.push_str(r"(?![^\n])"),
            '[' => out.push_str(&class(&mut chars, 0)?),
            ']' => out.push_str(r"\]"),
            '\\' => out.push_str(&match escape(&mut chars)? {
                Escape::Plain(text) => text,
                Escape::Members(members) => format!("[{members}]"),
                Escape::Complement(members) => format!("[^{members}]"),
            }),
            _ => out.push(c),
        }
    }
    Some(out)
}

fn escape(chars: &mut Peekable<Chars>) -> Option<Escape> {
    const SPACE: &str = r" \t\n\r";
    const NOT_WORD: &str = r"\p{P}\p{Z}\p{C}";
    const NAME_START: &str = r"\p{L}_:";
    const NAME: &str = r"\p{L}\p{M}\p{Nd}_:.\-\u{b7}";
    Some(match chars.next()? {
        'd' => Escape::Members(r"\p{Nd}"),
        'D' => Escape::Members(r"\P{Nd}"),
        's' => Escape::Members(SPACE),
        'S' => Escape::Complement(SPACE),
        'w' => Escape::Complement(NOT_WORD),
        'W' => Escape::Members(NOT_WORD),
        'i' => Escape::Members(NAME_START),
        'I' => Escape::Complement(NAME_START),
        'c' => Escape::Members(NAME),
        'C' => Escape::Complement(NAME),
        p @ ('p' | 'P') => {
            let name: String = chars.by_ref().skip(1).take_while(|&c| c != '}').collect();
            Escape::Plain(match name.strip_prefix("Is") {
                Some("BasicLatin") => format!(r"\{p}{{ASCII}}"),
                // ECMAScript knows no blocks; the script of the same name is the nearest thing.
                Some(block) => format!(r"\{p}{{Script={block}}}"),
                None => format!(r"\{p}{{{name}}}"),
            })
        }
        c if c.is_ascii_alphanumeric() => Escape::Plain(format!(r"\{c}")),
        c => Escape::Plain(format!(r"\u{{{:x}}}", u32::from(c))),
    })
}

/// Reads a character class after its `[`. Complements cannot stand inside an ECMAScript class, so
/// they become alternatives, and subtraction becomes a look-ahead.
fn class(chars: &mut Peekable<Chars>, depth: usize) -> Option<String> {
    let negated = chars.next_if_eq(&'^').is_some();
    let (mut members, mut complements, mut except) = (String::new(), String::new(), String::new());
    loop {
        match chars.next()? {
            ']' => break,
            '-' if depth < MAX_SUBTRACTIONS && chars.next_if_eq(&'[').is_some() => {
                except = format!("(?!{})", class(chars, depth + 1)?);
            }
            '^' => members.push_str(r"\^"),
            '\\' => match escape(chars)? {
                Escape::Plain(text) => members.push_str(&text),
                Escape::Members(more) => members.push_str(more),
                Escape::Complement(more) => complements.push_str(&format!("|[^{more}]")),
            },
            c => members.push(c),
        }
    }
    Some(match (negated, complements.is_empty()) {
        (true, true) => format!("(?:{except}[^{members}])"),
        (true, false) => format!(r"(?:{except}(?![{members}]{complements})[\s\S])"),
        (false, _) => format!("(?:{except}(?:[{members}]{complements}))"),
    })
}
