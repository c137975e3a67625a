//! Checks and tidies a source as the user gave it.

use crate::http::url;
use crate::model::{Code, Error, QueryOptions, Result, SourceOptions, excerpt, fingerprint};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Unknown,
    Endpoint,
    Tpf,
    BrTpf,
    Document,
    Text,
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub kind: Kind,
    /// The URL, without credentials.
    pub name: String,
    /// Equal for two declarations of the same data: the scope of its blank nodes.
    pub identity: u64,
    /// Equal only if everything that can change a response is equal.
    pub cache_key: u128,
}

/// `position` counts from 1. Credentials in the URL move into the headers.
pub fn declare(
    options: &mut SourceOptions,
    position: usize,
    query: &QueryOptions,
) -> Result<Declaration> {
    let invalid =
        |cause: String| Error::new(Code::InvalidSource, format!("Source {position}: {cause}"));
    let kind = match options.kind.as_deref().map(|kind| kind.trim().to_ascii_lowercase()).as_deref()
    {
        None | Some("" | "auto" | "hypermedia") => Kind::Unknown,
        Some("sparql") => Kind::Endpoint,
        Some("tpf" | "qpf") => Kind::Tpf,
        Some("brtpf") => Kind::BrTpf,
        Some("file") => Kind::Document,
        Some("serialized") => Kind::Text,
        Some(other) => {
            let known = "sparql, tpf, qpf, brtpf, file and serialized";
            return Err(invalid(format!(
                "the type \"{}\" is unknown; the types are {known}",
                excerpt(other, 40)
            )));
        }
    };
    let name = if kind == Kind::Text {
        options.base_iri = options.base_iri.take().or_else(|| query.base_iri.clone());
        format!("serialized:{position}")
    } else {
        let given =
            options.value.trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}').to_owned();
        let Some(parts) = url::split(&given) else { return Err(not_a_url(&given, invalid)) };
        if let Some(userinfo) = parts.userinfo {
            let pair = url::decode(userinfo) + if userinfo.contains(':') { "" } else { ":" };
            options
                .headers
                .push(("authorization".into(), format!("Basic {}", base64(pair.as_bytes()))));
        }
        options.value = parts.plain().replace(' ', "%20");
        options.value.clone()
    };
    let is_token = |name: &str| {
        !name.is_empty()
            && name.bytes().all(|b| b.is_ascii_graphic() && !b"()<>@,;:\\\"/[]?={}".contains(&b))
    };
    let is_value =
        |value: &str| value.trim().chars().all(|c| c == '\t' || (' '..='ÿ').contains(&c));
    if options.headers.iter().any(|(name, value)| !is_token(name) || !is_value(value)) {
        return Err(invalid("a header holds a character that HTTP does not allow".into()));
    }
    let headers = options.headers.iter().flat_map(|(name, value)| [name, value]);
    let data: Vec<&str> = [&options.value]
        .into_iter()
        .chain(&options.default_graphs)
        .chain(&options.base_iri)
        .chain(headers)
        .map(String::as_str)
        .collect();
    let identity = fingerprint(&data.join("\n")) as u64;
    let SourceOptions { media_type, credentials, block_size, page_size, .. } = &*options;
    let transport_id = query.transport_id;
    let cache_key = fingerprint(&format!(
        "{identity} {transport_id} {kind:?} {media_type:?} {credentials:?} {block_size:?} {page_size:?}"
    ));
    Ok(Declaration { kind, name, identity, cache_key })
}

fn not_a_url(given: &str, invalid: impl Fn(String) -> Error) -> Error {
    let shown = excerpt(given.rsplit('@').next().unwrap_or(given), 200);
    // In `localhost:3000`, what looks like a scheme is a host.
    let scheme = given.split_once(':').filter(|(scheme, rest)| {
        scheme.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
            && !rest.starts_with(|c: char| c.is_ascii_digit())
    });
    match scheme.map(|(scheme, _)| scheme.to_ascii_lowercase()).as_deref() {
        _ if given.is_empty() => invalid("the URL is empty".into()),
        None => {
            invalid(format!("the URL \"{shown}\" has no scheme; start it with https:// or http://"))
        }
        Some("http" | "https") => invalid(format!("\"{shown}\" is not a valid URL")),
        Some(_) => {
            let error = invalid(format!(
                "only http and https URLs are fetched, and \"{shown}\" is neither"
            ));
            Error { code: Code::UrlRefused, url: Some(shown), ..error }
        }
    }
}

fn base64(bytes: &[u8]) -> String {
    use base64::Engine;
    base64::engine::general_purpose::STANDARD.encode(bytes)
}
