//! Runs a query to its end, and a TPF server that is a function from URL to page.

use ldfed::exec::Execution;
use ldfed::http::url;
use ldfed::model::{QueryOptions, Result, SourceOptions};

pub const PAGE_SIZE: usize = 2;
pub const TPF: &str = "http://tpf.test/data";

pub fn options(sources: &[(&str, &str)]) -> QueryOptions {
    let source = |&(kind, value): &(&str, &str)| SourceOptions {
        kind: Some(kind.into()),
        value: value.into(),
        ..SourceOptions::default()
    };
    QueryOptions {
        sources: sources.iter().map(source).collect(),
        base_iri: Some("http://e/".into()),
        ..QueryOptions::default()
    }
}

/// Each row as the texts of its terms, with `-` for an unbound variable. The rows are sorted.
pub async fn answer(execution: &Execution) -> Result<Vec<String>> {
    execution.plan().await?;
    let mut lines = Vec::new();
    while let Some(rows) = execution.next().await? {
        for row in rows {
            let text = |&(_, variable): &(String, usize)| {
                row.get(variable).map_or("-", |term| term.text().trim_start_matches("http://e/"))
            };
            lines.push(execution.query().columns.iter().map(text).collect::<Vec<_>>().join(" "));
        }
    }
    lines.sort();
    Ok(lines)
}

/// A page in Turtle of the chain `n0 next n1 . n1 next n2 …`, under a form with its own names.
pub fn chain_page(length: usize, page_url: &str) -> String {
    let parameter = |name: &str| {
        let mut pairs = page_url.split(['?', '&']).filter_map(|pair| pair.split_once('='));
        pairs.find(|(key, _)| *key == name).map(|(_, value)| url::decode(value))
    };
    let triples = (0..length).map(|i| {
        [format!("n{i}"), "next".into(), format!("n{}", i + 1)]
            .map(|name| format!("http://e/{name}"))
    });
    let selects = |triple: &[String; 3]| {
        ["s", "p", "o"]
            .iter()
            .zip(triple)
            .all(|(name, iri)| parameter(name).is_none_or(|given| given == *iri))
    };
    let matches: Vec<_> = triples.filter(selects).collect();
    let page = parameter("page").and_then(|number| number.parse().ok()).unwrap_or(1);
    let mut text = format!(
        r#"@prefix h: <http://www.w3.org/ns/hydra/core#> . @prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> .
        <{TPF}#dataset> h:search [ h:template "{TPF}{{?s,p,o}}" ; h:mapping [ h:variable "s" ; h:property rdf:subject ],
            [ h:variable "p" ; h:property rdf:predicate ], [ h:variable "o" ; h:property rdf:object ] ] .
        <{page_url}> h:totalItems {} ."#,
        matches.len()
    );
    if page * PAGE_SIZE < matches.len() {
        let first = page_url.trim_end_matches(&format!("page={page}")).trim_end_matches(['?', '&']);
        text += &format!(
            "\n<{page_url}> h:next <{}> .",
            url::with_query(first, &format!("page={}", page + 1))
        );
    }
    matches
        .iter()
        .skip((page - 1) * PAGE_SIZE)
        .take(PAGE_SIZE)
        .fold(text, |text, [s, p, o]| format!("{text}\n<{s}> <{p}> <{o}> ."))
}
