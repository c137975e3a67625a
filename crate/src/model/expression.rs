use super::{Algebra, Term, Var, VarSet};
use spargebra::algebra::Function;
use std::rc::Rc;

#[derive(Clone, Debug)]
pub enum Expression {
    Constant(Term),
    Variable(Var),
    Bound(Var),
    Exists(Rc<Algebra>),
    Call(Operator, Vec<Expression>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Operator {
    Or,
    And,
    Not,
    Equal,
    SameTerm,
    Greater,
    GreaterOrEqual,
    Less,
    LessOrEqual,
    /// The first argument is sought among the others.
    In,
    Add,
    Subtract,
    Multiply,
    Divide,
    Plus,
    Minus,
    If,
    Coalesce,
    Function(Function),
}

impl Expression {
    /// Whether `test` holds for this expression or one inside it, EXISTS patterns aside.
    pub fn any<'a>(&'a self, test: &mut dyn FnMut(&'a Expression) -> bool) -> bool {
        test(self)
            || matches!(self, Self::Call(_, arguments) if arguments.iter().any(|a| a.any(test)))
    }

    /// Every variable that can influence the value.
    pub fn variables(&self) -> VarSet {
        let mut variables = VarSet::default();
        self.any(&mut |expression| {
            match expression {
                Self::Variable(variable) | Self::Bound(variable) => variables.insert(*variable),
                Self::Exists(pattern) => variables = &variables | &pattern.mentioned(),
                _ => {}
            }
            false
        });
        variables
    }

    pub fn has_exists(&self) -> bool {
        self.any(&mut |expression| matches!(expression, Self::Exists(_)))
    }

    /// Whether two evaluations on one row can differ.
    pub fn is_volatile(&self) -> bool {
        use Function::{BNode, Rand, StrUuid, Uuid};
        self.any(&mut |e| {
            matches!(e, Self::Call(Operator::Function(Rand | Uuid | StrUuid | BNode), _))
        })
    }

    /// The operands of a chain of `&&`.
    pub fn conjuncts(&self) -> Vec<Expression> {
        match self {
            Self::Call(Operator::And, operands) => {
                operands.iter().flat_map(Self::conjuncts).collect()
            }
            _ => vec![self.clone()],
        }
    }

    /// For an expression without EXISTS.
    pub fn renamed(&self, rename: &mut dyn FnMut(Var) -> Var) -> Self {
        match self {
            Self::Variable(variable) => Self::Variable(rename(*variable)),
            Self::Bound(variable) => Self::Bound(rename(*variable)),
            Self::Call(operator, arguments) => {
                Self::Call(operator.clone(), arguments.iter().map(|a| a.renamed(rename)).collect())
            }
            Self::Constant(_) | Self::Exists(_) => self.clone(),
        }
    }

    /// SPARQL syntax, fully parenthesised. EXISTS patterns are left out.
    pub fn show(&self, name: &dyn Fn(Var) -> String) -> String {
        let (operator, arguments) = match self {
            Self::Constant(term) => return term.to_string(),
            Self::Variable(variable) => return name(*variable),
            Self::Bound(variable) => return format!("BOUND({})", name(*variable)),
            Self::Exists(_) => return "EXISTS {…}".into(),
            Self::Call(operator, arguments) => (operator, arguments),
        };
        let arguments: Vec<_> = arguments.iter().map(|argument| argument.show(name)).collect();
        let infix = |symbol| format!("({})", arguments.join(symbol));
        let call = |function: &str| format!("{function}({})", arguments.join(", "));
        match operator {
            Operator::Or => infix(" || "),
            Operator::And => infix(" && "),
            Operator::Equal => infix(" = "),
            Operator::Greater => infix(" > "),
            Operator::GreaterOrEqual => infix(" >= "),
            Operator::Less => infix(" < "),
            Operator::LessOrEqual => infix(" <= "),
            Operator::Add => infix(" + "),
            Operator::Subtract => infix(" - "),
            Operator::Multiply => infix(" * "),
            Operator::Divide => infix(" / "),
            Operator::In => match arguments.split_first() {
                Some((needle, list)) => format!("({needle} IN ({}))", list.join(", ")),
                None => String::new(),
            },
            Operator::Not => format!("({})", call("!")),
            Operator::Plus => format!("({})", call("+")),
            Operator::Minus => format!("({})", call("-")),
            Operator::SameTerm => call("sameTerm"),
            Operator::If => call("IF"),
            Operator::Coalesce => call("COALESCE"),
            Operator::Function(function) => call(&function.to_string()),
        }
    }
}
