//! REGEX and REPLACE. Through spareval, a pattern would be compiled anew for each row.

use crate::model::Term;
use oxrdf::Literal;
use regex::{Regex, RegexBuilder};
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

const CAPACITY: usize = 64;

#[derive(Default)]
pub struct Regexes(RefCell<FxHashMap<u128, Option<Rc<Regex>>>>);

/// The text of a string, with or without a language.
fn string_literal(term: &Term) -> Option<&str> {
    term.as_string().or_else(|| term.as_literal()?.language().map(|_| term.text()))
}

impl Regexes {
    pub fn matches(&self, text: &Term, pattern: &Term, flags: Option<&Term>) -> Option<bool> {
        Some(self.get(pattern, flags)?.is_match(string_literal(text)?))
    }

    pub fn replace(
        &self,
        text: &Term,
        pattern: &Term,
        replacement: &Term,
        flags: Option<&Term>,
    ) -> Option<Term> {
        // XPath makes it an error if the pattern matches the empty string.
        let regex = self.get(pattern, flags).filter(|regex| !regex.is_match(""))?;
        let mut replacement = replacement.as_string()?.to_owned();
        if flags.is_some_and(|flags| flags.text().contains('q')) {
            replacement = regex::escape(&replacement);
        }
        let replaced = regex.replace_all(string_literal(text)?, &replacement);
        Some(match text.as_literal()?.language() {
            Some(tag) => Term::new(Literal::new_language_tagged_literal_unchecked(replaced, tag)),
            None => Term::string(replaced),
        })
    }

    fn get(&self, pattern: &Term, flags: Option<&Term>) -> Option<Rc<Regex>> {
        let mut compiled = self.0.borrow_mut();
        if compiled.len() > CAPACITY {
            compiled.clear();
        }
        let key = pattern.hash() ^ flags.map_or(0, Term::hash).rotate_left(1);
        compiled
            .entry(key)
            .or_insert_with(|| {
                compile(pattern.as_string()?, flags.map_or(Some(""), Term::as_string)?)
            })
            .clone()
    }
}

fn compile(pattern: &str, flags: &str) -> Option<Rc<Regex>> {
    let regex = RegexBuilder::new(&if flags.contains('q') {
        regex::escape(pattern)
    } else {
        pattern.into()
    })
    .dot_matches_new_line(flags.contains('s'))
    .multi_line(flags.contains('m'))
    .case_insensitive(flags.contains('i'))
    .ignore_whitespace(flags.contains('x'))
    .build();
    regex.ok().filter(|_| flags.chars().all(|flag| "smixq".contains(flag))).map(Rc::new)
}
