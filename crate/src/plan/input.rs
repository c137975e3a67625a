use crate::model::{Algebra, Expression, Graph, Var, VarSet};
use std::rc::Rc;

/// What is known of the rows at one point of a pipeline.
#[derive(Clone, Default)]
pub struct Input {
    pub certain: VarSet,
    pub possible: VarSet,
    /// Variables that are substituted, not joined, and so are visible in every scope: initial
    /// bindings, the active graph, and the row for which an EXISTS is tested.
    pub seed: VarSet,
    /// Variables whose values are known to be nodes of a graph.
    pub(super) nodes: Vec<(Var, Graph)>,
    pub rows: f64,
    /// `rows` was counted, not derived from the counts of a join's operands.
    pub(super) counted: bool,
    /// The rows come in chunks, each with a run of its own.
    pub(super) in_chunks: bool,
    /// The only row is the seed.
    pub(super) unit: bool,
    /// The seed is the same throughout the query.
    pub(super) once: bool,
    /// The rows that a LIMIT further on will take, if they are few.
    pub wanted: Option<usize>,
    /// Conditions to test as soon as their variables are certain.
    pub(super) filters: Vec<Rc<Expression>>,
}

impl Input {
    /// The start of a query.
    pub fn start(seed: VarSet) -> Self {
        Self { unit: true, once: true, seed: seed.clone(), ..Self::binding(seed, 1.0) }
    }

    /// Rows that bind exactly these variables.
    pub fn binding(variables: VarSet, rows: f64) -> Self {
        Self { certain: variables.clone(), possible: variables, rows, ..Self::default() }
    }

    /// The start of a pipeline that sees only the seed.
    pub(super) fn isolated(&self) -> Self {
        Self {
            certain: &self.certain & &self.seed,
            once: self.once,
            ..Self::start(self.seed.clone())
        }
    }

    /// The same rows, as they enter a pipeline that is run once per chunk.
    pub(super) fn chunked(&self) -> Self {
        Self { unit: false, in_chunks: true, filters: Vec::new(), ..self.clone() }
    }

    pub(super) fn bind(&mut self, certain: &VarSet, possible: &VarSet) {
        self.certain = &self.certain | certain;
        self.possible = &self.possible | possible;
    }

    /// Whether passing these rows into the operator's operands gives their join with the operator.
    /// It does not if the operator would see a binding that its own operand need not supply.
    pub(super) fn can_enter(&self, algebra: &Algebra) -> bool {
        let passed = &self.possible - &self.seed;
        let supplies = |operand: &Algebra, seen: VarSet| {
            let seen = &seen & &passed;
            seen.is_empty() || seen.is_subset(&operand.certain())
        };
        match algebra {
            Algebra::Filter { inner, condition: expression }
            | Algebra::Extend { inner, expression, .. } => {
                // A volatile expression is evaluated once for each of the operand's own rows.
                supplies(inner, expression.variables()) && (self.unit || !expression.is_volatile())
            }
            Algebra::LeftJoin { left, right, condition } => supplies(
                left,
                &right.possible()
                    | &condition.as_ref().map(Expression::variables).unwrap_or_default(),
            ),
            Algebra::Minus { left, right } => supplies(left, right.possible()),
            Algebra::Graph { .. }
            | Algebra::Group(_)
            | Algebra::OrderBy { .. }
            | Algebra::Distinct(_)
            | Algebra::Slice { .. }
            | Algebra::Construct { .. } => self.unit,
            _ => true,
        }
    }
}
