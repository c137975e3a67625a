//! Outside the browser, `regress` is the ECMAScript engine.

use crate::Match;

pub struct Compiled(regress::Regex);

impl Compiled {
    pub fn new(pattern: &str, flags: &str) -> Option<Self> {
        regress::Regex::with_flags(pattern, flags).ok().map(Self)
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.0.find(text).is_some()
    }

    pub fn find_all(&self, text: &str) -> Vec<Match> {
        let group = |range: Option<_>| range.and_then(|r| text.get(r)).unwrap_or("").to_owned();
        self.0
            .find_iter(text)
            .map(|found| Match {
                range: found.range(),
                groups: found.groups().map(group).collect(),
            })
            .collect()
    }
}
