//! A rough tokeniser. It finds brackets and keywords outside strings, IRIs and comments, in any
//! text; spargebra does the parsing.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A keyword, variable, prefixed name or number.
    Word,
    Iri,
    String,
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
}

impl Token<'_> {
    pub fn is(&self, text: &str) -> bool {
        self.text.eq_ignore_ascii_case(text)
    }

    pub fn is_any(&self, texts: &[&str]) -> bool {
        texts.iter().any(|text| self.is(text))
    }

    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

pub fn tokenise(query: &str) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let mut offset = 0;
    while let Some(rest) = query.get(offset..)
        && let Some(first) = rest.chars().next()
    {
        let (kind, length) = match first {
            ' ' | '\t' | '\r' | '\n' => (None, 1),
            '#' => (None, rest.find(['\n', '\r']).unwrap_or(rest.len())),
            '"' | '\'' => (Some(Kind::String), string_length(rest)),
            '<' => {
                iri_length(rest).map_or((Some(Kind::Symbol), 1), |length| (Some(Kind::Iri), length))
            }
            c if c.is_alphanumeric() || "?$_:@".contains(c) => {
                (Some(Kind::Word), word_length(rest))
            }
            c => (Some(Kind::Symbol), c.len_utf8()),
        };
        let text = rest.get(..length).unwrap_or(rest);
        tokens.extend(kind.map(|kind| Token { kind, text, offset }));
        offset += text.len();
    }
    tokens
}

fn iri_length(text: &str) -> Option<usize> {
    let end = 1 + text.get(1..)?.find(|c| c <= ' ' || "<>\"{}|^`".contains(c))?;
    text.get(end..)?.starts_with('>').then_some(end + 1)
}

fn string_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let long = text.starts_with("\"\"\"") || text.starts_with("'''");
    let quote = &bytes[..if long { 3 } else { 1 }];
    let mut i = quote.len();
    while let Some(rest) = bytes.get(i..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(quote) {
            return i + quote.len();
        }
        i += if rest[0] == b'\\' { 2 } else { 1 };
    }
    text.len()
}

fn word_length(text: &str) -> usize {
    let variable = text.starts_with(['?', '$']);
    let (mut escaped, mut local) = (false, text.starts_with(':'));
    let mut chars = text.char_indices().skip(1).peekable();
    while let Some((i, c)) = chars.next() {
        let inner_dot =
            c == '.' && local && chars.peek().is_some_and(|(_, next)| next.is_alphanumeric());
        let in_name = !variable
            && (c == ':'
                || inner_dot
                || "%\\".contains(c)
                || c == '-' && !text.starts_with(|c: char| c.is_ascii_digit()));
        if !(escaped || c.is_alphanumeric() || c == '_' || in_name) {
            return i;
        }
        escaped = !escaped && c == '\\';
        local |= c == ':';
    }
    text.len()
}
