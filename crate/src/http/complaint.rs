//! What a server says when it does not give what was asked.

use super::Client;
use crate::model::excerpt;

/// No more of an error's body is read.
pub const ERROR_BODY_BYTES: usize = 16 << 10;

/// A server's own words, from a text or an HTML page.
pub fn server_message(client: &Client, body: &[u8]) -> String {
    let text =
        client.redact(&String::from_utf8_lossy(body.get(..ERROR_BODY_BYTES).unwrap_or(body)));
    if !text.trim_start().starts_with('<') {
        return excerpt(&text, 400);
    }
    let is_code = |part: &&str| ["style", "script"].iter().any(|tag| part.starts_with(tag));
    let words = text
        .split('<')
        .filter(|part| !is_code(part))
        .filter_map(|part| Some(part.split_once('>')?.1));
    excerpt(&words.collect::<Vec<_>>().join(" "), 400)
}

/// Milliseconds to wait, from seconds or from a date such as `Sun, 06 Nov 1994 08:49:37 GMT`.
pub fn retry_after(value: &str, now: f64) -> Option<f64> {
    if let Ok(seconds) = value.parse::<u32>() {
        return Some(f64::from(seconds) * 1000.0);
    }
    let [_, day, month, year, time, _] = value.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    let month = "JanFebMarAprMayJunJulAugSepOctNovDec".find(month)? / 3 + 1;
    let date: oxsdatatypes::DateTime = format!("{year}-{month:02}-{day}T{time}Z").parse().ok()?;
    let since_epoch =
        date.checked_sub("1970-01-01T00:00:00Z".parse::<oxsdatatypes::DateTime>().ok()?)?;
    Some((f64::from(oxsdatatypes::Double::from(since_epoch.as_seconds())) * 1000.0 - now).max(0.0))
}

#[test]
fn retry_after_takes_both_forms() {
    assert_eq!(retry_after("120", 0.0), Some(120_000.0));
    assert_eq!(retry_after("Sun, 06 Nov 1994 08:49:37 GMT", 784_111_775_000.0), Some(2000.0));
    assert_eq!(retry_after("soon", 0.0), None);
}
