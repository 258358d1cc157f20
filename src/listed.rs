//! Enums that can list their variants.

/// Declares an enum with a constant `ALL`, which therefore cannot leave a variant out.
macro_rules! listed {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $name:ident { $($(#[$own:meta])* $variant:ident,)* }
    ) => {
        $(#[$attribute])*
        $visibility enum $name {
            $($(#[$own])* $variant,)*
        }

        impl $name {
            /// Every variant, in the order of the manual.
            pub(crate) const ALL: [$name; [$($name::$variant),*].len()] = [$($name::$variant),*];
        }
    };
}

pub(crate) use listed;
