//! One request counts all of a query's patterns, and brings the first rows of the selective ones.

use super::Endpoint;
use super::writer::{self, Branch, Writer};
use crate::http::{Client, Purpose};
use crate::model::{Form, QuadPattern, Result, Row, Subexpression, Term, WarningCode};
use crate::source::{Delegation, Probe, ProbeOptions};
use futures::TryStreamExt;
use futures::future::LocalBoxFuture;
use std::rc::Rc;

/// Counting further would take the endpoint longer than the better plan would save.
const COUNT_LIMIT: u64 = 2000;
const SAMPLE_ROWS: usize = 100;
const PATTERNS_PER_REQUEST: usize = 40;

impl Endpoint {
    pub(super) fn probe_all<'a>(
        self: &'a Rc<Self>,
        client: &'a Client,
        patterns: &'a [Rc<Subexpression>],
        options: ProbeOptions,
    ) -> LocalBoxFuture<'a, Result<Vec<Probe>>> {
        Box::pin(async move {
            let outcome = match patterns.len() {
                0..=PATTERNS_PER_REQUEST => self.count(client, patterns, options).await,
                _ => Ok(None),
            };
            match (outcome, patterns) {
                (Ok(Some(probes)), _) => Ok(probes),
                (Err(error), _) if !error.is_refusal() => Err(error),
                (_, [pattern]) => Ok(vec![self.probe_plainly(client, pattern).await?]),
                _ => {
                    let (first, second) = patterns.split_at(patterns.len() / 2);
                    let mut probes = self.probe_all(client, first, options).await?;
                    probes.extend(self.probe_all(client, second, options).await?);
                    Ok(probes)
                }
            }
        })
    }

    /// Gives nothing if a count is missing, as when the row cap is very low.
    async fn count(
        self: &Rc<Self>,
        client: &Client,
        patterns: &[Rc<Subexpression>],
        options: ProbeOptions,
    ) -> Result<Option<Vec<Probe>>> {
        let writer = Writer { filters: false };
        let branches: Vec<_> = patterns.iter().map(Branch::of).collect();
        let sample_rows = SAMPLE_ROWS.min(client.options.page_size.unwrap_or(usize::MAX));
        let (mut counts, mut samples) = (Vec::new(), Vec::new());
        for (i, branch) in branches.iter().enumerate() {
            let group = writer.group(branch, &Row::default());
            let counted = if options.rough {
                format!("SELECT * {{ {group}}} LIMIT {COUNT_LIMIT}")
            } else {
                group.clone()
            };
            counts.push(writer::tagged(
                &format!("{{ SELECT (COUNT(*) AS ?n) {{ {counted} }} }} "),
                &i.to_string(),
            ));
            let anchored = patterns[i].as_pattern().is_some_and(QuadPattern::is_anchored);
            if options.rough && patterns[i].width > 0 && (anchored || options.sample_all) {
                samples.push(writer::tagged(
                    &format!("{{ SELECT * {{ {group}}} LIMIT {sample_rows} }} "),
                    &i.to_string(),
                ));
            }
        }
        let mut columns = writer::columns(&branches);
        columns.push("n".into());
        counts.append(&mut samples);
        let received = self
            .select(
                client,
                writer::select(&columns, &counts.join(" UNION ")),
                &columns,
                Purpose::Probe,
            )
            .await?;
        if received.is_empty() {
            client.warn(
                WarningCode::PartialResult,
                "it gave no row for a count, as an endpoint does that runs out of time",
            );
        }
        let mut found: Vec<(Option<u64>, Vec<Row>)> = vec![(None, Vec::new()); patterns.len()];
        for row in &received {
            let Some(index) = writer::branch_of(row).filter(|&index| index < patterns.len()) else {
                continue;
            };
            match row.get(columns.len() - 1) {
                Some(count) => found[index].0 = count.text().parse().ok(),
                None => found[index].1.extend(branches[index].row(row, &Row::default())),
            }
        }
        let probe =
            |((count, mut rows), pattern): ((Option<u64>, Vec<Row>), &Rc<Subexpression>)| {
                let count = count?;
                // A blank node's label is of no use outside its response.
                rows.retain(|row| !row.terms().any(Term::is_blank));
                rows.extend((pattern.width == 0 && count > 0).then(Row::default));
                let complete = pattern.width == 0 || rows.len() as u64 == count;
                Some(Probe {
                    count,
                    open_ended: options.rough && count >= COUNT_LIMIT,
                    rows,
                    complete,
                    continuation: None,
                })
            };
        Ok(found.into_iter().zip(patterns).map(probe).collect())
    }

    /// For an endpoint that refuses to count.
    async fn probe_plainly(
        self: &Rc<Self>,
        client: &Client,
        pattern: &Rc<Subexpression>,
    ) -> Result<Probe> {
        let text = format!(
            "SELECT * {{ {}}} LIMIT 1",
            Writer { filters: false }.group(&Branch::of(pattern), &Row::default())
        );
        let matches = !self.select(client, text, &[], Purpose::Probe).await?.is_empty();
        Ok(Probe {
            count: if matches { COUNT_LIMIT } else { 0 },
            open_ended: matches,
            complete: !matches,
            ..Probe::default()
        })
    }

    pub async fn answers_ask(self: &Rc<Self>, client: &Client) -> Result<()> {
        let ask = Delegation { form: Form::Ask, ..super::select_query("ASK {}".into(), &[]) };
        self.request(client, &ask, Purpose::Discovery, Rc::new(|| {})).try_concat().await.map(drop)
    }
}
