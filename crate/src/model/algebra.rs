//! The SPARQL algebra, over numbered variables and quad patterns.

use super::{Expression, Graph, QuadPattern, Row, Slot, Var, VarSet};
use spargebra::algebra::AggregateFunction;
use std::rc::Rc;

/// A subquery's hidden variables have numbers of their own, so `Project` has no work to do.
#[derive(Debug)]
pub enum Algebra {
    Bgp(Vec<QuadPattern>),
    Path(Rc<Closure>),
    Values(Rc<Values>),
    Service(Rc<Service>),
    Join(Vec<Algebra>),
    Union(Vec<Algebra>),
    LeftJoin {
        left: Box<Algebra>,
        right: Box<Algebra>,
        condition: Option<Expression>,
    },
    Minus {
        left: Box<Algebra>,
        right: Box<Algebra>,
    },
    Filter {
        inner: Box<Algebra>,
        condition: Expression,
    },
    Extend {
        inner: Box<Algebra>,
        variable: Var,
        expression: Expression,
    },
    /// `inner` is evaluated once for each value that `names` gives to `active`.
    Graph {
        variable: Var,
        active: Var,
        names: Box<Algebra>,
        inner: Box<Algebra>,
    },
    Group(Rc<Group>),
    OrderBy {
        inner: Box<Algebra>,
        keys: Vec<OrderKey>,
    },
    Project {
        inner: Box<Algebra>,
        variables: VarSet,
    },
    Distinct(Box<Algebra>),
    Slice {
        inner: Box<Algebra>,
        offset: usize,
        limit: Option<usize>,
    },
    /// Gives rows of three columns. Template variables in `fresh` are new blank nodes.
    Construct {
        inner: Box<Algebra>,
        template: Vec<[Slot; 3]>,
        fresh: VarSet,
    },
}

/// A path with `*`, `+` or `?`. Other paths are joins and unions of patterns.
#[derive(Debug)]
pub struct Closure {
    pub subject: Slot,
    pub object: Slot,
    pub graph: Graph,
    /// One step, leading from `from` to `to`.
    pub step: Algebra,
    pub from: Var,
    pub to: Var,
    /// Binds `from` to the graph's nodes, which the empty path connects to themselves.
    pub nodes: Algebra,
    pub reflexive: bool,
    pub transitive: bool,
    pub text: String,
}

#[derive(Debug)]
pub struct Values {
    pub variables: VarSet,
    pub rows: Vec<Row>,
}

#[derive(Debug)]
pub struct Service {
    pub name: Slot,
    pub silent: bool,
    pub inner: Rc<Algebra>,
    /// The group as the user wrote it, with its braces.
    pub text: String,
    /// The variables in scope, by their names in `text`.
    pub columns: Vec<(String, Var)>,
}

#[derive(Debug)]
pub struct Group {
    pub inner: Algebra,
    pub keys: Vec<Var>,
    pub aggregates: Vec<Aggregate>,
}

#[derive(Clone, Debug)]
pub struct Aggregate {
    pub variable: Var,
    pub function: AggregateFunction,
    /// Absent for `COUNT(*)`.
    pub argument: Option<Expression>,
    pub distinct: bool,
    /// The variables that `*` stands for.
    pub in_scope: VarSet,
}

#[derive(Clone, Debug)]
pub struct OrderKey {
    pub expression: Expression,
    pub descending: bool,
}

impl Algebra {
    pub fn nothing() -> Self {
        Self::Union(Vec::new())
    }

    /// Joins are associative and commutative, so nested ones become one, with one BGP.
    pub fn join(operands: Vec<Algebra>) -> Self {
        let (mut patterns, mut others) = (Vec::new(), Vec::new());
        let flat = operands.into_iter().flat_map(|operand| match operand {
            Self::Join(nested) => nested,
            other => vec![other],
        });
        for operand in flat {
            match operand {
                Self::Bgp(more) => patterns.extend(more),
                other => others.push(other),
            }
        }
        if !patterns.is_empty() || others.is_empty() {
            others.insert(0, Self::Bgp(patterns));
        }
        <[_; 1]>::try_from(others).map_or_else(Self::Join, |[only]| only)
    }

    /// The operands that are evaluated over the same sources.
    pub fn operands(&self) -> Vec<&Algebra> {
        match self {
            Self::Bgp(_) | Self::Values(_) | Self::Service(_) => Vec::new(),
            Self::Path(closure) => vec![&closure.step],
            Self::Group(group) => vec![&group.inner],
            Self::Join(operands) | Self::Union(operands) => operands.iter().collect(),
            Self::LeftJoin { left, right, .. } | Self::Minus { left, right } => vec![left, right],
            Self::Graph { names, inner, .. } => vec![names, inner],
            Self::Filter { inner, .. }
            | Self::Extend { inner, .. }
            | Self::OrderBy { inner, .. }
            | Self::Project { inner, .. }
            | Self::Distinct(inner)
            | Self::Slice { inner, .. }
            | Self::Construct { inner, .. } => vec![inner],
        }
    }

    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Self::LeftJoin { condition, .. } => condition.iter().collect(),
            Self::Filter { condition: e, .. } | Self::Extend { expression: e, .. } => vec![e],
            Self::OrderBy { keys, .. } => keys.iter().map(|key| &key.expression).collect(),
            Self::Group(group) => group.aggregates.iter().flat_map(|a| &a.argument).collect(),
            _ => Vec::new(),
        }
    }

    /// Visits this operator and all below it, EXISTS patterns included, but not into a SERVICE.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Algebra)) {
        visit(self);
        self.operands().into_iter().for_each(|operand| operand.walk(visit));
        for expression in self.expressions() {
            expression.any(&mut |part| {
                if let Expression::Exists(pattern) = part {
                    pattern.walk(visit);
                }
                false
            });
        }
    }

    pub fn any(&self, test: &dyn Fn(&Algebra) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |algebra| found |= test(algebra));
        found
    }

    pub fn patterns(&self) -> Vec<&QuadPattern> {
        let mut all = Vec::new();
        self.walk(&mut |algebra| {
            if let Self::Bgp(patterns) = algebra {
                all.extend(patterns);
            }
        });
        all
    }

    /// The variables that every solution binds.
    pub fn certain(&self) -> VarSet {
        match self {
            Self::Bgp(_) | Self::Path(_) => self.possible(),
            Self::Values(values) => {
                let always = |&v: &Var| values.rows.iter().all(|row| row.get(v).is_some());
                values.variables.iter().copied().filter(always).collect()
            }
            Self::Service(service) if service.silent => VarSet::default(),
            Self::Service(service) => service.inner.certain(),
            Self::Join(operands) => union(operands.iter().map(Self::certain)),
            Self::Union(operands) => {
                operands.iter().map(Self::certain).reduce(|a, b| &a & &b).unwrap_or_default()
            }
            Self::Graph { variable, inner, .. } => with(inner.certain(), *variable),
            Self::Group(group) => &group.inner.certain() & &group.keys.iter().copied().collect(),
            Self::Filter { inner, condition: Expression::Bound(variable) } => {
                with(inner.certain(), *variable)
            }
            Self::Project { inner, variables } => &inner.certain() & variables,
            _ => self.operands().first().map(|left| left.certain()).unwrap_or_default(),
        }
    }

    /// The variables that some solution may bind.
    pub fn possible(&self) -> VarSet {
        match self {
            Self::Bgp(patterns) => union(patterns.iter().map(QuadPattern::variables)),
            Self::Path(path) => {
                [&path.subject, &path.object].into_iter().filter_map(Slot::variable).collect()
            }
            Self::Values(values) => values.variables.clone(),
            Self::Service(service) => service.inner.possible(),
            Self::Minus { left, .. } => left.possible(),
            Self::Extend { inner, variable, .. } | Self::Graph { inner, variable, .. } => {
                with(inner.possible(), *variable)
            }
            Self::Group(group) => group
                .keys
                .iter()
                .copied()
                .chain(group.aggregates.iter().map(|a| a.variable))
                .collect(),
            Self::Project { variables, .. } => variables.clone(),
            _ => union(self.operands().into_iter().map(Self::possible)),
        }
    }

    /// Every variable that occurs, in a pattern or in an expression.
    pub fn mentioned(&self) -> VarSet {
        let own = match self {
            Self::Service(service) => {
                &service.inner.mentioned() | &service.name.variable().into_iter().collect()
            }
            Self::Extend { variable, .. } | Self::Graph { variable, .. } => {
                [*variable].into_iter().collect()
            }
            Self::Bgp(_) | Self::Path(_) | Self::Values(_) | Self::Group(_) => self.possible(),
            _ => VarSet::default(),
        };
        let operands = self.operands().into_iter().map(Self::mentioned);
        &own | &union(operands.chain(self.expressions().into_iter().map(Expression::variables)))
    }
}

fn union(sets: impl Iterator<Item = VarSet>) -> VarSet {
    sets.fold(VarSet::default(), |all, set| &all | &set)
}

fn with(mut set: VarSet, variable: Var) -> VarSet {
    set.insert(variable);
    set
}
