//! Environments for machines that never substitute: a value for each de Bruijn index.

use crate::budget::{LargeVec, Memory};

/// An environment in an [`Environments`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Env(pub u32);

impl Env {
    /// The environment of a closed term.
    pub const EMPTY: Env = Env(0);
}

#[derive(Clone)]
struct Binding<T> {
    value: T,
    rest: Env,
    /// A binding further out, chosen so that any index is reached in logarithmic time
    /// (Myers, *An applicative random-access stack*, 1983).
    skip: Env,
    length: u32,
}

/// Persistent lists that share their tails.
#[derive(Clone)]
pub(crate) struct Environments<T>(LargeVec<Binding<T>>);

impl<T: Default> Default for Environments<T> {
    fn default() -> Self {
        Environments(
            vec![Binding { value: T::default(), rest: Env::EMPTY, skip: Env::EMPTY, length: 0 }]
                .into(),
        )
    }
}

impl<T> Environments<T> {
    #[inline]
    fn binding(&self, env: Env) -> &Binding<T> {
        &self.0[env.0 as usize]
    }

    /// `rest` with `value` at index 0.
    #[inline(always)]
    pub fn bind(&mut self, rest: Env, value: T) -> Env {
        let near = self.binding(rest);
        let far = self.binding(near.skip);
        let even = near.length - far.length == far.length - self.binding(far.skip).length;
        let (skip, length) = (if even { far.skip } else { rest }, near.length + 1);
        self.0.push(Binding { value, rest, skip, length });
        Env(self.0.len() as u32 - 1)
    }

    /// The tail of `env` that starts at `index`.
    #[inline]
    pub fn find(&self, mut env: Env, mut index: u32) -> Env {
        while index > 0 {
            let binding = self.binding(env);
            let leap = if index > 2 {
                binding.length - self.binding(binding.skip).length
            } else {
                u32::MAX
            };
            (env, index) = if leap <= index {
                (binding.skip, index - leap)
            } else {
                (binding.rest, index - 1)
            };
        }
        env
    }

    /// The value at `index`.
    #[inline]
    pub fn get(&self, env: Env, index: u32) -> &T {
        &self[self.find(env, index)]
    }

    /// The number of bindings ever made, the empty environment included.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The memory in use.
    pub fn memory(&self) -> Memory {
        Memory::of(&self.0)
    }
}

impl<T> std::ops::Index<Env> for Environments<T> {
    type Output = T;

    #[inline]
    fn index(&self, env: Env) -> &T {
        &self.binding(env).value
    }
}

impl<T> Environments<T> {
    /// Drops the bindings that `roots` cannot reach, and gives the new place of each that stays.
    /// `inner` gives the environment in a value, which is older than that value.
    pub fn compact(
        &mut self,
        roots: Vec<Env>,
        inner: fn(&mut T) -> Option<&mut Env>,
    ) -> impl Fn(Env) -> Env + use<T> {
        const REACHED: Env = Env(u32::MAX);
        let mut moved = vec![Env::EMPTY; self.0.len()];
        roots.into_iter().for_each(|root| moved[root.0 as usize] = REACHED);
        for (index, binding) in self.0.iter_mut().enumerate().rev() {
            if moved[index] == REACHED {
                for env in [binding.rest].into_iter().chain(inner(&mut binding.value).copied()) {
                    moved[env.0 as usize] = REACHED;
                }
            }
        }
        let (mut index, mut kept) = (0, 0);
        self.0.retain_mut(|binding| {
            let stays = index == 0 || moved[index] == REACHED;
            if stays {
                (moved[index], kept) = (Env(kept), kept + 1);
                for env in [&mut binding.rest, &mut binding.skip]
                    .into_iter()
                    .chain(inner(&mut binding.value))
                {
                    *env = moved[env.0 as usize];
                }
            }
            index += 1;
            stays
        });
        move |env| moved[env.0 as usize]
    }
}
