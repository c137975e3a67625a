//! A fragment's first page is probe and data at once.
//!
//! Every page also carries the search form. So until the form is known, probes go to the URLs that
//! nearly every server uses, and count if the form that comes back would have given the same URL.
//! That saves the request and the round trip of discovery.

use super::Fragments;
use super::paging::Fetched;
use crate::http::{Client, Purpose, url};
use crate::model::{Code, Graph, Result, Row, Subexpression};
use crate::source::Probe;
use std::rc::Rc;

impl Fragments {
    pub(super) async fn probe_all(
        self: Rc<Self>,
        client: Client,
        patterns: Vec<Rc<Subexpression>>,
    ) -> Result<Vec<Probe>> {
        let mut probes = vec![None; patterns.len()];
        if !client.session.options.planner.adaptive {
            self.find_form(&client).await?;
        }
        for _ in 0..2 {
            let start = |(pattern, probe): (&Rc<Subexpression>, &Option<Probe>)| {
                probe.is_none().then(|| {
                    client
                        .session
                        .start(Box::pin(self.clone().probe_one(client.clone(), pattern.clone())))
                })
            };
            let pending: Vec<_> = patterns.iter().zip(&probes).map(start).collect();
            for (probe, pending) in probes.iter_mut().zip(pending) {
                if let Some(pending) = pending {
                    *probe = pending.await?;
                }
            }
            self.find_form(&client).await?;
        }
        Ok(probes.into_iter().flatten().collect())
    }

    pub(super) async fn find_form(&self, client: &Client) -> Result<()> {
        if self.form.get().is_none() {
            self.fetch(client, &client.url, Purpose::Discovery).await?;
        }
        let missing = || {
            client.error(
                Code::BadResponse,
                "it has no Hydra search form, so it is not a TPF or brTPF server",
            )
        };
        self.form.get().map(drop).ok_or_else(missing)
    }

    /// Gives nothing if the form is not known and guessing fails.
    async fn probe_one(
        self: Rc<Self>,
        client: Client,
        subexpression: Rc<Subexpression>,
    ) -> Result<Option<Probe>> {
        let Some(pattern) = subexpression.as_pattern() else { return Ok(Some(Probe::default())) };
        let is_guess = self.form.get().is_none();
        if is_guess && pattern.graph != Graph::Default {
            return Ok(None);
        }
        let (mut probe, mut links) = (Probe::default(), Vec::new());
        let form = self.form();
        for values in self.parameters(pattern, &Row::default(), &[]) {
            let page = match self.fetch(&client, &form.url(&values), Purpose::Probe).await {
                Err(error) if is_guess && error.is_misfit() => return Ok(None),
                Ok(page) if is_guess && !self.confirms(&page, &values) => return Ok(None),
                outcome => outcome?,
            };
            let rows = subexpression.matches(&page.quads);
            // Counts are estimates. Only a missing link proves that there is no more.
            let at_least = rows.len() as u64 + u64::from(page.next.is_some());
            let estimate = page.count.filter(|_| page.next.is_some()).unwrap_or(0);
            probe.count = probe.count.saturating_add(estimate.max(at_least));
            probe.open_ended |= page.next.is_some() && page.count.is_none();
            probe.rows.extend(rows);
            links.extend(page.next);
        }
        probe.complete = links.is_empty();
        probe.continuation = links.pop().filter(|_| links.is_empty());
        Ok(Some(probe))
    }

    /// A guess names no graph, so QPF answers from all. That is as good if no other shows up.
    fn confirms(&self, page: &Fetched, values: &[Option<String>; 4]) -> bool {
        self.form.get().is_some_and(|form| {
            let only_default =
                page.names_graphs && page.quads.iter().all(|quad| quad.graph.is_none());
            url::is_same_page(&form.url(values), &page.url) && (only_default || !form.has_graphs())
        })
    }
}
