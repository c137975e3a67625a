//! XPath regular expressions, run by an ECMAScript engine.
//!
//! The `regex` crate and its Unicode tables weigh 255 kB gzipped, and every browser already has a
//! Unicode-aware engine. This crate offers the part of `regex`'s API that spareval calls.

#[cfg(target_arch = "wasm32")]
#[path = "browser.rs"]
mod host;
#[cfg(not(target_arch = "wasm32"))]
#[path = "native.rs"]
mod host;
mod translate;

use std::borrow::Cow;
use std::ops::Range;

/// The pattern is not a valid regular expression.
#[derive(Debug)]
pub struct Error;

/// One match: where it is, and the text of each group, the whole match first.
struct Match {
    range: Range<usize>,
    groups: Vec<String>,
}

#[derive(Default)]
pub struct RegexBuilder {
    pattern: String,
    flags: translate::Flags,
    case_insensitive: bool,
}

impl RegexBuilder {
    pub fn new(pattern: &str) -> Self {
        Self { pattern: pattern.into(), ..Self::default() }
    }

    /// The host has its own limit.
    pub fn size_limit(&mut self, _bytes: usize) -> &mut Self {
        self
    }

    pub fn dot_matches_new_line(&mut self, yes: bool) -> &mut Self {
        self.flags.dot_all = yes;
        self
    }

    pub fn multi_line(&mut self, yes: bool) -> &mut Self {
        self.flags.multi_line = yes;
        self
    }

    pub fn case_insensitive(&mut self, yes: bool) -> &mut Self {
        self.case_insensitive = yes;
        self
    }

    pub fn ignore_whitespace(&mut self, yes: bool) -> &mut Self {
        self.flags.ignore_whitespace = yes;
        self
    }

    pub fn build(&self) -> Result<Regex, Error> {
        let pattern = translate::to_ecmascript(&self.pattern, self.flags).ok_or(Error)?;
        let flags = if self.case_insensitive { "iu" } else { "u" };
        host::Compiled::new(&pattern, flags).map(Regex).ok_or(Error)
    }
}

pub struct Regex(host::Compiled);

impl Regex {
    pub fn is_match(&self, text: &str) -> bool {
        self.0.is_match(text)
    }

    /// In `replacement`, `$N` is a group and a backslash quotes the next character.
    pub fn replace_all<'t>(&self, text: &'t str, replacement: &str) -> Cow<'t, str> {
        let mut replaced = String::new();
        let mut end = 0;
        for found in self.0.find_all(text) {
            replaced.push_str(text.get(end..found.range.start).unwrap_or_default());
            expand(replacement, &found.groups, &mut replaced);
            end = found.range.end;
        }
        replaced.push_str(text.get(end..).unwrap_or_default());
        Cow::Owned(replaced)
    }
}

fn expand(replacement: &str, groups: &[String], out: &mut String) {
    let digit = |c: Option<&char>| c.and_then(|c| c.to_digit(10)).map(|d| d as usize);
    let mut chars = replacement.chars().peekable();
    while let Some(c) = chars.next() {
        match (c, digit(chars.peek())) {
            ('\\', _) => out.extend(chars.next()),
            ('$', Some(mut group)) => {
                chars.next();
                // Further digits belong to the number only while such a group exists.
                while let Some(longer) = digit(chars.peek()).map(|d| group * 10 + d)
                    && longer < groups.len()
                {
                    group = longer;
                    chars.next();
                }
                out.push_str(groups.get(group).map_or("", String::as_str));
            }
            _ => out.push(c),
        }
    }
}

/// A pattern that matches exactly `text`.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if r"\|.-^?*+{}()[]$ ".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    fn regex(pattern: &str) -> Regex {
        RegexBuilder::new(pattern).build().unwrap()
    }

    #[test]
    fn classes_are_unicode_aware() {
        assert!(regex(r"^\w+$").is_match("Dvořák"));
        assert!(regex(r"^\d$").is_match("٣"));
        assert!(regex(r"^[\w-]+$").is_match("Saint-Saëns"));
        assert!(!regex(r"^[^\w]$").is_match("é"));
        assert!(regex("^.$").is_match("𝄞"));
        assert!(RegexBuilder::new("ÉTÉ").case_insensitive(true).build().unwrap().is_match("été"));
    }

    #[test]
    fn classes_can_be_subtracted() {
        let consonant = regex("^[a-z-[aeiou]]$");
        assert!(consonant.is_match("b"));
        assert!(!consonant.is_match("e"));
    }

    /// The examples of `fn:replace` in XPath Functions and Operators.
    #[test]
    fn replaces_as_xpath_does() {
        assert_eq!(regex("a.*?a").replace_all("abracadabra", "*"), "*c*bra");
        assert_eq!(regex("a(.)").replace_all("abracadabra", "a$1$1"), "abbraccaddabbra");
        assert_eq!(regex("^(.*?)d(.*)$").replace_all("darted", "$1c$2"), "carted");
        assert_eq!(regex("(ab)|(a)").replace_all("abcd", "[1=$1][2=$2]"), "[1=ab][2=]cd");
    }

    #[test]
    fn escaped_text_matches_itself() {
        assert!(regex(&escape("a.b [c]-$")).is_match("a.b [c]-$"));
        assert!(!regex(&escape("a.b")).is_match("axb"));
    }
}
