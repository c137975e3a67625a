//! The little that the engine needs to know about URLs. The `url` crate's tables are too heavy.

use oxiri::Iri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
/// `:` and `/` are legal in a query string, and IRIs are full of them.
const RESERVED_IN_FORMS: &AsciiSet = &RESERVED.remove(b':').remove(b'/').remove(b' ');

/// An http or https URL, cut where a browser cuts it.
pub struct Parts<'a> {
    pub secure: bool,
    pub userinfo: Option<&'a str>,
    pub authority: &'a str,
    /// Path and query.
    pub target: &'a str,
}

pub fn split(url: &str) -> Option<Parts<'_>> {
    let (scheme, rest) = url.split_once("://")?;
    let secure = scheme.eq_ignore_ascii_case("https");
    let rest = rest.split('#').next()?;
    let (authority, target) = rest.split_at(rest.find(['/', '?', '\\']).unwrap_or(rest.len()));
    let (userinfo, authority) =
        authority.rsplit_once('@').map_or((None, authority), |(u, a)| (Some(u), a));
    // What is not a port here is the start of a password that holds a `/`.
    let port = authority.rsplit(']').next()?.split_once(':').map_or("", |(_, port)| port);
    let has_sound_port = port.bytes().all(|b| b.is_ascii_digit());
    let valid = (secure || scheme.eq_ignore_ascii_case("http"))
        && !authority.is_empty()
        && has_sound_port
        && !authority.contains(char::is_whitespace)
        && !url.bytes().any(|b| b.is_ascii_control());
    valid.then_some(Parts { secure, userinfo, authority, target })
}

impl Parts<'_> {
    /// With the port, unless it is the default one.
    pub fn host(&self) -> String {
        let default_port = if self.secure { ":443" } else { ":80" };
        self.authority.strip_suffix(default_port).unwrap_or(self.authority).to_lowercase()
    }

    pub fn origin(&self) -> String {
        format!("{}://{}", if self.secure { "https" } else { "http" }, self.host())
    }

    /// Without credentials and fragment.
    pub fn plain(&self) -> String {
        format!("{}{}", self.origin(), self.target)
    }

    pub fn path(&self) -> &str {
        self.target.split('?').next().unwrap_or_default()
    }

    pub fn is_loopback(&self) -> bool {
        let host = self.host();
        let name =
            host.rsplit_once(':').filter(|_| !host.ends_with(']')).map_or(&*host, |(name, _)| name);
        let address = name.parse::<std::net::Ipv4Addr>();
        address.is_ok_and(|a| a.is_loopback())
            || name == "[::1]"
            || name.rsplit('.').next() == Some("localhost")
    }
}

pub fn origin(url: &str) -> Option<String> {
    Some(split(url)?.origin())
}

pub fn resolve(base: &str, reference: &str) -> String {
    Iri::parse_unchecked(base).resolve_unchecked(reference).into_inner()
}

/// Equal for two spellings of one page: servers re-encode, reorder and forget the scheme.
pub fn normalise(url: &str) -> String {
    let Some(parts) = split(url) else { return url.into() };
    let query = parts.target.split_once('?').map_or("", |(_, query)| query);
    let given = query.split('&').filter(|pair| {
        pair.split_once('=').map_or(!pair.is_empty(), |(_, value)| !value.is_empty())
    });
    let mut pairs: Vec<_> = given.map(|pair| decode(&pair.replace('+', " "))).collect();
    pairs.sort();
    format!("{}{}?{}", parts.host(), decode(parts.path()).trim_end_matches('/'), pairs.join("&"))
}

pub fn is_same_page(a: &str, b: &str) -> bool {
    a == b || normalise(a) == normalise(b)
}

pub fn is_absolute(iri: &str) -> bool {
    let is_in_scheme = |b: &u8| b.is_ascii_alphanumeric() || matches!(b, b'+' | b'-' | b'.');
    iri.bytes().next().is_some_and(|b| b.is_ascii_alphabetic())
        && iri.bytes().find(|b| !is_in_scheme(b)) == Some(b':')
}

pub fn decode(text: &str) -> String {
    percent_decode_str(text).decode_utf8_lossy().into()
}

/// As RFC 6570 expands a variable.
pub fn encode(text: &str) -> String {
    utf8_percent_encode(text, RESERVED).to_string()
}

/// The shortest safe encoding of a form's value.
pub fn encode_form(text: &str) -> String {
    utf8_percent_encode(text, RESERVED_IN_FORMS).to_string().replace(' ', "+")
}

/// The length of [`encode_form`]'s result.
pub fn form_length(text: &str) -> usize {
    utf8_percent_encode(text, RESERVED_IN_FORMS).map(str::len).sum()
}

pub fn with_query(url: &str, query: &str) -> String {
    format!("{url}{}{query}", if url.contains('?') { '&' } else { '?' })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn origins_are_the_browser_s() {
        assert_eq!(origin("HTTPS://Example.org:443/a?b").unwrap(), "https://example.org");
        assert_eq!(origin("http://a.example@b.example/").unwrap(), "http://b.example");
        assert_eq!(origin(r"http://b.example\@a.example/").unwrap(), "http://b.example");
        assert_eq!(origin("http://a.example\t@b.example/"), None);
        assert_eq!(origin("file:///etc/hosts"), None);
    }

    #[test]
    fn spellings_of_a_page_are_equal() {
        assert_eq!(
            normalise("https://a.example/d?s=&p=a%3Ab&page=2"),
            normalise("http://a.example/d?page=2&p=a:b")
        );
        assert_ne!(
            normalise("http://a.example/d?cursor=Mg=="),
            normalise("http://a.example/d?cursor=Mw==")
        );
        assert_ne!(normalise("http://a.example/d?page=2"), normalise("http://a.example/d?page=3"));
    }
}
