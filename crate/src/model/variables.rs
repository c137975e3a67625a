use std::cell::RefCell;
use std::ops::{BitAnd, BitOr, Deref, Sub};

/// A variable's place in a row.
pub type Var = usize;

/// The names of a query's variables. Two variables may share a name, if a subquery hides one.
#[derive(Default)]
pub struct Variables(RefCell<Vec<String>>);

impl Variables {
    pub fn add(&self, name: &str) -> Var {
        let mut names = self.0.borrow_mut();
        names.push(name.into());
        names.len() - 1
    }

    /// A variable that the user did not write.
    pub fn fresh(&self) -> Var {
        let name = format!("_{}", self.0.borrow().len());
        self.add(&name)
    }

    /// As written in SPARQL.
    pub fn show(&self, variable: Var) -> String {
        format!("?{}", self.0.borrow().get(variable).map_or("", String::as_str))
    }
}

/// A set of variables, in ascending order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct VarSet(Vec<Var>);

impl VarSet {
    pub fn insert(&mut self, variable: Var) {
        if let Err(place) = self.0.binary_search(&variable) {
            self.0.insert(place, variable);
        }
    }

    pub fn has(&self, variable: Var) -> bool {
        self.0.binary_search(&variable).is_ok()
    }

    pub fn is_subset(&self, other: &VarSet) -> bool {
        self.iter().all(|&variable| other.has(variable))
    }

    pub fn intersects(&self, other: &VarSet) -> bool {
        self.iter().any(|&variable| other.has(variable))
    }
}

impl Deref for VarSet {
    type Target = [Var];

    fn deref(&self) -> &[Var] {
        &self.0
    }
}

impl Extend<Var> for VarSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, variables: I) {
        variables.into_iter().for_each(|variable| self.insert(variable));
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(variables: I) -> Self {
        let mut set = Self::default();
        set.extend(variables);
        set
    }
}

impl BitOr for &VarSet {
    type Output = VarSet;

    fn bitor(self, other: &VarSet) -> VarSet {
        let mut union = self.clone();
        union.extend(other.iter().copied());
        union
    }
}

impl BitAnd for &VarSet {
    type Output = VarSet;

    fn bitand(self, other: &VarSet) -> VarSet {
        VarSet(self.iter().copied().filter(|&variable| other.has(variable)).collect())
    }
}

impl Sub for &VarSet {
    type Output = VarSet;

    fn sub(self, other: &VarSet) -> VarSet {
        VarSet(self.iter().copied().filter(|&variable| !other.has(variable)).collect())
    }
}
