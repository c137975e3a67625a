//! The JavaScript host's `RegExp`. Its methods can throw, so all are imported with `catch`.

use crate::Match;
use js_sys::{Array, JsString};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    type RegExp;
    #[wasm_bindgen(constructor, catch)]
    fn new(pattern: &str, flags: &str) -> Result<RegExp, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn test(this: &RegExp, text: &str) -> Result<bool, JsValue>;
    #[wasm_bindgen(method, catch)]
    fn exec(this: &RegExp, text: &JsString) -> Result<Option<Found>, JsValue>;
    #[wasm_bindgen(method, setter, js_name = lastIndex)]
    fn set_last_index(this: &RegExp, index: usize);

    #[wasm_bindgen(extends = Array)]
    type Found;
    #[wasm_bindgen(method, getter)]
    fn index(this: &Found) -> usize;
}

pub struct Compiled(RegExp);

impl Compiled {
    pub fn new(pattern: &str, flags: &str) -> Option<Self> {
        RegExp::new(pattern, &format!("g{flags}")).ok().map(Self)
    }

    pub fn is_match(&self, text: &str) -> bool {
        self.0.set_last_index(0);
        self.0.test(text).unwrap_or(false)
    }

    pub fn find_all(&self, text: &str) -> Vec<Match> {
        // JavaScript counts UTF-16 units; this maps each to its byte.
        let mut bytes: Vec<usize> =
            text.char_indices().flat_map(|(i, c)| std::iter::repeat_n(i, c.len_utf16())).collect();
        bytes.push(text.len());
        let js_text = JsString::from(text);
        let mut matches = Vec::new();
        self.0.set_last_index(0);
        while let Ok(Some(found)) = self.0.exec(&js_text)
            && let Some(&start) = bytes.get(found.index())
        {
            let groups: Vec<_> = found.iter().map(|g| g.as_string().unwrap_or_default()).collect();
            let length = groups.first().map_or(0, String::len);
            if length == 0 {
                self.0.set_last_index(bytes.partition_point(|&byte| byte <= start));
            }
            matches.push(Match { range: start..start + length, groups });
        }
        matches
    }
}
