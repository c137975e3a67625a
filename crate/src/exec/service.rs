//! SERVICE. An endpoint gets the group as written, with blocks of bindings. For any other
//! interface the group is planned over that one source.

use super::chunks::in_chunks;
use super::delegate::Call;
use super::hash_join;
use super::scope::{Run, Scope};
use crate::model::{
    Code, Emitter, Error, Form, Result, Row, Rows, Service, Term, Var, VarSet, WarningCode,
    generate, rows_of,
};
use crate::plan::{Input, Node, ServicePlan, has_vendor_service, is_for_endpoint};
use crate::source::{
    Capabilities, Delegation, Language, Member, is_plainly_writable, values_clause,
};
use futures::stream::select_all;
use futures::{FutureExt, TryStreamExt};
use rustc_hash::FxHashMap;
use std::rc::Rc;

const NUMBER: &str = "ldfedKeyNumber";

#[derive(Clone)]
struct Invocation {
    run: Run,
    node: Rc<Node>,
    service: Rc<Service>,
    input: Input,
    number: Var,
}

pub fn service(run: Run, node: Rc<Node>, plan: ServicePlan, rows: Rows) -> Rows {
    let ServicePlan { service, input, number } = plan;
    let invocation = Invocation { run: run.clone(), node, service, input, number };
    in_chunks(&run, invocation.input.wanted, rows, move |chunk| {
        let by_name =
            group_by(chunk, &|row| invocation.service.name.value(row).map_or(0, Term::hash));
        Box::pin(select_all(
            by_name.into_iter().map(|rows| generate(|out| invocation.clone().call(rows, out))),
        ))
    })
}

fn group_by(rows: Vec<Row>, key: &dyn Fn(&Row) -> u128) -> Vec<Vec<Row>> {
    let mut groups: FxHashMap<u128, Vec<Row>> = FxHashMap::default();
    rows.into_iter().for_each(|row| groups.entry(key(&row)).or_default().push(row));
    groups.into_values().collect()
}

impl Invocation {
    async fn call(self, rows: Vec<Row>, out: Emitter<Vec<Row>>) -> Result<()> {
        if !self.service.silent {
            let mut joined = self.join(rows).await?;
            while let Some(batch) = joined.try_next().await? {
                out.emit(batch).await;
            }
            return Ok(());
        }
        // A silent failure gives one empty solution, so nothing may be passed on before the end.
        let joined = async { self.join(rows.clone()).await?.try_concat().await }.await;
        match joined {
            Ok(joined) => out.emit(joined).await,
            Err(error) if matches!(error.code, Code::Aborted | Code::MemoryLimit) => {
                return Err(error);
            }
            Err(error) => {
                self.run.session().tolerate(WarningCode::ServiceFailed, error);
                out.emit(rows).await;
            }
        }
        Ok(())
    }

    /// All rows name the same service.
    async fn join(&self, rows: Vec<Row>) -> Result<Rows> {
        let name = rows
            .first()
            .and_then(|row| self.service.name.value(row))
            .filter(|name| name.is_iri())
            .cloned();
        let name = name.ok_or_else(|| {
            Error::new(
                Code::InvalidSource,
                format!("SERVICE {} is not bound to an IRI", self.node.detail),
            )
        })?;
        let member = self.run.context().service(&name).await?;
        if !self.node.sources.borrow().contains(&member.client.index) {
            self.node.sources.borrow_mut().push(member.client.index);
        }
        let capabilities = member.open().await?.capabilities();
        if capabilities.language == Language::Sparql && is_for_endpoint(&self.service.inner) {
            return Ok(self.at_endpoint(member, &capabilities, &name, rows));
        }
        let plan = || {
            let (context, inner) = (self.run.context().clone(), self.service.inner.clone());
            Scope::late(context, member, inner, self.input.clone(), self.node.clone())
                .boxed_local()
                .shared()
        };
        let planned = self
            .run
            .scope
            .services
            .borrow_mut()
            .entry((Rc::as_ptr(&self.node), name.hash()))
            .or_insert_with(plan)
            .clone();
        let scope = planned.await?;
        Ok(scope.seeded(Row::clone(&self.run.seed)).run(&scope.plan.pipeline, rows_of(rows)))
    }

    fn at_endpoint(
        &self,
        member: Rc<Member>,
        capabilities: &Capabilities,
        name: &Term,
        mut rows: Vec<Row>,
    ) -> Rows {
        let Service { columns, inner, .. } = &*self.service;
        let certain = inner.certain();
        // No term of the service's equals a blank node, unless the node is the service's own.
        rows.retain(|row| {
            let blank = certain
                .iter()
                .filter_map(|&variable| row.get(variable))
                .find(|term| term.is_blank());
            if blank
                .and_then(Term::blank_scope)
                .is_some_and(|scope| scope.source == member.identity())
            {
                self.run.context().warn_of_blanks(&member.client);
            }
            blank.is_none()
        });
        let sendable = |variable| {
            certain.has(variable)
                && rows.iter().all(|row| row.get(variable).is_some_and(is_plainly_writable))
        };
        let (mut names, mut keys): (Vec<_>, Vec<_>) = columns
            .iter()
            .filter(|(_, v)| sendable(*v))
            .map(|(name, v)| (format!("?{name}"), *v))
            .unzip();
        if keys.is_empty() {
            let this = self.clone();
            let all = self.run.once(
                (Rc::as_ptr(&self.node), name.hash()),
                Box::new(move || this.request(member, String::new(), None)),
            );
            return hash_join::join(rows_of(rows), all, VarSet::default());
        }
        let mut groups = group_by(rows, &|row| row.fingerprint_of(&keys));
        // A store may match `1` and `01` alike and return both as `1`. A number tells which key was meant.
        if groups.iter().flatten().any(|row| row.tuple(&keys).terms().any(Term::is_literal)) {
            for (i, group) in groups.iter_mut().enumerate() {
                group.iter_mut().for_each(|row| row.set(self.number, Term::string(i.to_string())));
            }
            names.push(format!("?{NUMBER}"));
            keys.push(self.number);
        }
        let blocks = groups
            .chunks(self.run.session().options.planner.largest_block(capabilities))
            .map(|block| {
                let firsts = || block.iter().filter_map(|group| group.first());
                let values = values_clause(
                    &names,
                    &firsts().map(|row| row.tuple(&keys)).collect::<Vec<_>>(),
                );
                let matches = self.request(
                    member.clone(),
                    values,
                    Some(firsts().map(|row| row.project(&keys)).collect()),
                );
                hash_join::join(rows_of(block.concat()), matches, keys.iter().copied().collect())
            });
        Box::pin(select_all(blocks))
    }

    fn request(&self, member: Rc<Member>, values: String, keys: Option<Vec<Row>>) -> Rows {
        let (columns, variables) =
            self.service.columns.iter().cloned().chain([(NUMBER.into(), self.number)]).unzip();
        let text = format!(
            "{}SELECT * {{ {values} {} }}",
            self.run.context().query.prologue,
            self.service.text
        );
        let query = Delegation { text, form: Form::Select, columns, limit: None };
        let algebra = Some(self.service.inner.clone()).filter(|inner| !has_vendor_service(inner));
        // The refusal may be of our VALUES, not of the user's group.
        let optional = keys.is_some() && algebra.is_some();
        let call = Call {
            run: self.run.clone(),
            node: self.node.clone(),
            member,
            query,
            variables,
            algebra,
            keys,
            optional,
        };
        generate(|out| async move { call.run(&out).await })
    }
}
