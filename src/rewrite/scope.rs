//! Where `R`, `sub` and `name` let their rules fire.

use crate::term::Kind;

/// The rules that `R`, `sub` or `name` allows at a node, given the way from the root.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    /// Every rule, here and below.
    R,
    /// All but `dB`, here and below.
    Sub,
    /// `name` at the root or left of an application.
    Head,
    /// `name` left of a cut, where only `dB` fires.
    HeadDb,
    /// `name` in the body of a distributor, where only `sub` fires.
    HeadSub,
    /// `name` at a distributor's own λ.
    Distributed,
}

impl Scope {
    /// Whether `dB` may fire here.
    pub fn allows_db(self) -> bool {
        matches!(self, Scope::R | Scope::Head | Scope::HeadDb)
    }

    /// Whether `app`, `dist`, `abs` and `var` may fire here.
    pub fn allows_sub(self) -> bool {
        matches!(self, Scope::R | Scope::Sub | Scope::Head | Scope::HeadSub)
    }

    /// The scopes of the children of a node, where any rule may fire in them.
    pub fn children(self, kind: Kind) -> [Option<Scope>; 2] {
        match (self, kind) {
            (_, Kind::Var) => [None, None],
            (Scope::R | Scope::Sub, _) => [Some(self), (kind != Kind::Abs).then_some(self)],
            (Scope::Distributed, _) => [Some(Scope::HeadSub), None],
            (_, Kind::Abs) => [None, None],
            (_, Kind::App) => [Some(self), None],
            (_, cut) => [
                self.allows_db().then_some(Scope::HeadDb),
                (self.allows_sub() && cut == Kind::Dist).then_some(Scope::Distributed),
            ],
        }
    }
}
