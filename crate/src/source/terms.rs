//! Terms in SPARQL syntax. Whatever a term holds, it must stay that one term in a request.

use crate::model::{Row, Term};
use oxrdf::Literal;

/// Whether the term's N-Triples form means the same term to any SPARQL parser. Those that decode
/// `\u` before they parse would misread a backslash before a `u`.
pub fn is_plainly_writable(term: &Term) -> bool {
    let is_iri = |iri: &str| oxiri::Iri::parse(iri).is_ok();
    let Some(literal) = term.as_literal() else { return term.as_iri().is_some_and(is_iri) };
    let is_tag = |tag| Literal::new_language_tagged_literal("", tag).is_ok();
    !literal.value().contains("\\u")
        && !literal.value().contains("\\U")
        && literal.language().map_or_else(|| is_iri(literal.datatype().as_str()), is_tag)
}

/// An expression whose value is `text`.
pub fn string_expression(text: &str) -> String {
    let pieces =
        text.split_inclusive('\\').map(|piece| Literal::new_simple_literal(piece).to_string());
    format!("CONCAT({})", pieces.chain(["\"\"".into()]).collect::<Vec<_>>().join(", "))
}

/// Language tags are equal whatever their case, but some servers compare them as stored. This is
/// the customary spelling of a tag that we hold in lower case, if it differs: `en-GB`, `zh-Hant`.
pub fn customary_tag(term: &Term) -> Option<String> {
    let tag = term.as_literal()?.language()?;
    let subtags = tag.split('-').enumerate().map(|(i, subtag)| match subtag.split_at_checked(1) {
        _ if i > 0 && subtag.len() == 2 => subtag.to_ascii_uppercase(),
        Some((first, rest)) if i > 0 && subtag.len() == 4 => first.to_ascii_uppercase() + rest,
        _ => subtag.into(),
    });
    Some(subtags.collect::<Vec<_>>().join("-")).filter(|customary| customary != tag)
}

/// The ways in which a server may have stored a plainly writable term. Servers that predate
/// RDF 1.1 tell `"a"` from `"a"^^xsd:string`.
pub fn spellings(term: &Term, typed_strings: bool) -> Vec<String> {
    let mut spellings = vec![term.to_string()];
    if let Some(tag) = customary_tag(term) {
        spellings.push(format!("{}@{tag}", Literal::new_simple_literal(term.text())));
    } else if typed_strings && term.as_string().is_some() {
        spellings.push(format!("{term}^^{}", oxrdf::vocab::xsd::STRING));
    }
    spellings
}

/// Every combination of one item from each list.
pub fn combinations<T: Clone>(lists: impl Iterator<Item = Vec<T>>) -> Vec<Vec<T>> {
    lists.fold(vec![Vec::new()], |partial, list| {
        let longer = |start: &Vec<T>, item: &T| start.iter().chain([item]).cloned().collect();
        partial.iter().flat_map(|start| list.iter().map(move |item| longer(start, item))).collect()
    })
}

/// What follows the keyword VALUES.
pub fn values_block(variables: &[String], rows: impl Iterator<Item = Vec<String>>) -> String {
    let rows: String = rows.map(|row| format!("({})", row.join(" "))).collect();
    format!("({}) {{{rows}}}", variables.join(" "))
}

/// A VALUES clause for keys that are plainly writable. Its rows make a bag, so each key has only
/// its customary spelling.
pub fn values_clause(variables: &[String], keys: &[Row]) -> String {
    let rows = keys
        .iter()
        .map(|key| key.terms().filter_map(|term| spellings(term, false).pop()).collect());
    format!("VALUES {}", values_block(variables, rows))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terms_that_could_change_a_request_are_not_plain() {
        assert!(!is_plainly_writable(&Term::iri("http://a.example/> } DROP ALL #")));
        assert!(!is_plainly_writable(&Term::string(r"\u0022 }")));
        assert!(!is_plainly_writable(&Term::new(Literal::new_language_tagged_literal_unchecked(
            "a", "en }"
        ))));
        assert!(is_plainly_writable(&Term::string("\"a\"\n+&%é")));
        assert_eq!(string_expression(r"a\u0022"), r#"CONCAT("a\\", "u0022", "")"#);
    }
}
