use super::{Term, Var};

/// Stands for a row or a key in sets and maps. At 128 bits, a collision is less likely than a
/// fault in the hardware.
pub type Fingerprint = u128;

/// A solution mapping, indexed by variable.
#[derive(Clone, Debug, Default)]
pub struct Row(Vec<Option<Term>>);

impl Row {
    pub fn get(&self, variable: Var) -> Option<&Term> {
        self.0.get(variable)?.as_ref()
    }

    pub fn set(&mut self, variable: Var, term: Term) {
        while self.0.len() <= variable {
            self.0.push(None);
        }
        self.0[variable] = Some(term);
    }

    pub fn with(mut self, variable: Var, term: Term) -> Self {
        self.set(variable, term);
        self
    }

    /// Binds the variable, unless it is bound to another term.
    #[must_use]
    pub fn unify(&mut self, variable: Var, term: &Term) -> bool {
        if let Some(bound) = self.get(variable) {
            return bound == term;
        }
        self.set(variable, term.clone());
        true
    }

    pub fn bindings(&self) -> impl DoubleEndedIterator<Item = (Var, &Term)> {
        self.0.iter().enumerate().filter_map(|(variable, term)| Some((variable, term.as_ref()?)))
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.0.iter().flatten()
    }

    pub fn is_compatible(&self, other: &Row) -> bool {
        other.bindings().all(|(variable, term)| self.get(variable).is_none_or(|t| t == term))
    }

    /// The union of two compatible rows.
    pub fn merge(&self, other: &Row) -> Option<Row> {
        let either = |variable| self.get(variable).or(other.get(variable)).cloned();
        let width = self.0.len().max(other.0.len());
        self.is_compatible(other).then(|| (0..width).map(either).collect())
    }

    /// This row, with `variables[i]` bound to column `i` of `tuple`, if the two are compatible.
    pub fn extended(&self, variables: &[Var], tuple: &Row) -> Option<Row> {
        let width = variables.iter().map(|v| v + 1).fold(self.0.len(), usize::max);
        let mut row = Row(Vec::with_capacity(width));
        row.0.extend_from_slice(&self.0);
        let mut columns = variables.iter().enumerate();
        columns.all(|(i, &v)| tuple.get(i).is_none_or(|term| row.unify(v, term))).then_some(row)
    }

    /// The tuple whose column `i` is the value of `variables[i]`.
    pub fn tuple(&self, variables: &[Var]) -> Row {
        variables.iter().map(|&variable| self.get(variable).cloned()).collect()
    }

    /// This row without any other variable.
    pub fn project(&self, variables: &[Var]) -> Row {
        let kept = |variable| self.get(variable).filter(|_| variables.contains(&variable)).cloned();
        (0..self.0.len()).map(kept).collect()
    }

    pub fn fingerprint(&self) -> Fingerprint {
        self.bindings().fold(0, mix)
    }

    /// The fingerprint of the projection. `variables` must be in the same order wherever two
    /// results are compared.
    pub fn fingerprint_of(&self, variables: &[Var]) -> Fingerprint {
        variables.iter().filter_map(|&v| Some((v, self.get(v)?))).fold(0, mix)
    }
}

fn mix(state: Fingerprint, (variable, term): (Var, &Term)) -> Fingerprint {
    const ODD: u128 = 0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645;
    ((state ^ term.hash()).wrapping_mul(ODD).rotate_left(61) ^ (variable as u128 + 1))
        .wrapping_mul(ODD)
}

impl FromIterator<Option<Term>> for Row {
    fn from_iter<I: IntoIterator<Item = Option<Term>>>(terms: I) -> Self {
        Self(terms.into_iter().collect())
    }
}
