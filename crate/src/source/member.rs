use super::cache::Value;
use super::declaration::{Declaration, Kind, declare};
use super::{Cache, Probe, ProbeOptions, Source, discover};
use crate::http::{Client, Session};
use crate::model::{Code, Error, Result, SourceOptions, Subexpression, WarningCode};
use std::cell::{Cell, OnceCell};
use std::rc::Rc;

/// A source as a member of one query's federation.
pub struct Member {
    pub client: Client,
    declaration: Declaration,
    cache: Rc<Cache>,
    source: OnceCell<Rc<dyn Source>>,
    /// Whether the query may go on without it.
    dispensable: bool,
    failed: Cell<bool>,
}

impl Member {
    /// The query's `sources`. One that is listed twice counts once, with the more specific type.
    pub fn federation(session: &Rc<Session>, cache: &Rc<Cache>) -> Result<Vec<Rc<Self>>> {
        let query = &session.options;
        let mut declared: Vec<(Declaration, SourceOptions)> = Vec::new();
        for (i, mut options) in query.sources.iter().cloned().enumerate() {
            let declaration = declare(&mut options, i + 1, query)?;
            match declared.iter_mut().find(|(other, _)| other.identity == declaration.identity) {
                Some(earlier) if earlier.0.kind == Kind::Unknown => {
                    *earlier = (declaration, options)
                }
                Some(_) => {}
                None => declared.push((declaration, options)),
            }
            check_count(session, declared.len())?;
        }
        let member =
            |(declaration, options)| Self::new(session, cache, declaration, options, query.lenient);
        Ok(declared.into_iter().map(member).collect())
    }

    /// The target of a SERVICE. If it is among the `sources`, it is used as declared there.
    pub fn service(
        session: &Rc<Session>,
        cache: &Rc<Cache>,
        iri: &str,
        federation: &[Rc<Self>],
    ) -> Result<Rc<Self>> {
        let refused = |cause| {
            Error::new(Code::UrlRefused, cause).from_source(iri.rsplit('@').next().unwrap_or(iri))
        };
        let origin = crate::http::url::origin(iri)
            .ok_or_else(|| refused("SERVICE takes only http and https URLs"))?;
        let allows =
            |allowed: &String| crate::http::url::origin(allowed.trim()).as_ref() == Some(&origin);
        if session
            .options
            .service_origins
            .as_ref()
            .is_some_and(|origins| !origins.iter().any(allows))
        {
            return Err(refused("this SERVICE's origin is not among the serviceOrigins"));
        }
        let mut options = SourceOptions { value: iri.into(), ..SourceOptions::default() };
        let declaration = declare(&mut options, 1, &session.options)?;
        if let Some(member) =
            federation.iter().find(|member| member.declaration.name == declaration.name)
        {
            let (client, declaration, source) =
                (member.client.clone(), member.declaration.clone(), member.source.clone());
            return Ok(Rc::new(Self {
                client,
                declaration,
                cache: cache.clone(),
                source,
                dispensable: false,
                failed: Cell::new(false),
            }));
        }
        check_count(session, session.ledger.borrow().sources.len() + 1)?;
        Ok(Self::new(session, cache, declaration, options, false))
    }

    fn new(
        session: &Rc<Session>,
        cache: &Rc<Cache>,
        declaration: Declaration,
        options: SourceOptions,
        dispensable: bool,
    ) -> Rc<Self> {
        let client = Client::new(session, &declaration.name, options);
        Rc::new(Self {
            client,
            declaration,
            cache: cache.clone(),
            source: OnceCell::new(),
            dispensable,
            failed: Cell::new(false),
        })
    }

    /// The scope of this source's blank nodes.
    pub fn identity(&self) -> u64 {
        self.declaration.identity
    }

    /// Present once it has been opened, and until it fails.
    pub fn source(&self) -> Option<Rc<dyn Source>> {
        self.source.get().filter(|_| !self.failed.get()).cloned()
    }

    pub async fn open(&self) -> Result<Rc<dyn Source>> {
        if let Some(source) = self.source.get() {
            return Ok(source.clone());
        }
        let source = match self.cached(None) {
            Some(Value::Source(source)) => source,
            _ => {
                let source = Box::pin(discover::open(&self.client, &self.declaration)).await?;
                self.store(None, Value::Source(source.clone()));
                source
            }
        };
        self.client.report(|report| report.interface = Some(source.capabilities().name));
        Ok(self.source.get_or_init(|| source).clone())
    }

    /// Sends only the probes that are not cached.
    pub async fn probe(
        &self,
        patterns: &[Rc<Subexpression>],
        options: ProbeOptions,
    ) -> Result<Vec<Rc<Probe>>> {
        if self.failed.get() {
            return Ok(Vec::new());
        }
        let source = self.open().await?;
        let cached = patterns.iter().map(|pattern| match self.cached(Some(pattern.id)) {
            Some(Value::Probe(probe)) if options.rough || !probe.open_ended => Some(probe),
            _ => None,
        });
        let mut probes: Vec<_> = cached.collect();
        let missing: Vec<usize> = (0..patterns.len()).filter(|&i| probes[i].is_none()).collect();
        if !missing.is_empty() {
            let asked = missing.iter().map(|&i| patterns[i].clone()).collect();
            for (i, probe) in missing
                .into_iter()
                .zip(source.clone().probe(self.client.clone(), asked, options).await?)
            {
                self.client.report(|report| report.rows += probe.rows.len() as f64);
                let probe = Rc::new(probe);
                if source.caches_probes() {
                    self.store(Some(patterns[i].id), Value::Probe(probe.clone()));
                }
                probes[i] = Some(probe);
            }
        }
        Ok(probes.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// In lenient mode, turns this source's failure into a warning, and asks it no more.
    pub fn tolerate(&self, error: Error) -> Result<()> {
        if !self.dispensable || error.url.is_none() {
            return Err(error);
        }
        self.failed.set(true);
        self.client.session.tolerate(WarningCode::SourceFailed, error);
        Ok(())
    }

    fn cached(&self, pattern: Option<u128>) -> Option<Value> {
        self.cache.get((self.declaration.cache_key, pattern), self.client.session.runtime.now())
    }

    fn store(&self, pattern: Option<u128>, value: Value) {
        let session = &self.client.session;
        // A later query would get what a source cut short without the warning.
        if session
            .ledger
            .borrow()
            .warnings
            .iter()
            .all(|w| w.source.as_deref() != Some(&self.client.url))
        {
            self.cache.put(
                (self.declaration.cache_key, pattern),
                &self.client.url,
                value,
                session.runtime.now(),
            );
        }
    }
}

fn check_count(session: &Session, count: usize) -> Result<()> {
    let limit = session.options.limits.sources;
    if count > limit {
        return Err(Error::new(
            Code::TooManySources,
            format!("The query has more than {limit} sources"),
        ));
    }
    Ok(())
}
