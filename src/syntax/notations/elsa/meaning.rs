//! What an arrow means to Elsa.

/// Which β-redex comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Order {
    Any,
    Normal,
    Applicative,
}

/// What an arrow of Elsa stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Alpha,
    Definition,
    Eta,
    Step(Order),
    Steps(Order),
    Normalise,
}

/// The kind of normal form that a suffix demands, as `:w` does in `=b:w>`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Strong,
    Weak,
    Head,
}

/// An arrow as Elsa reads it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ElsaArrow {
    pub operator: Operator,
    pub form: Option<Form>,
}
