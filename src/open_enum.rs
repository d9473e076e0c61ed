//! Public enums whose variants have names, and may grow in number.

/// Like `named_enum!`, except that `ALL` is a slice, so that a new variant changes no public type.
macro_rules! open_enum {
    ($(#[$about:meta])* pub enum $kind:ident {
        $($(#[$doc:meta])* $variant:ident = $name:literal,)*
    }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum $kind { $($(#[$doc])* $variant,)* }

        impl $kind {
            /// Every one. A later release may have more.
            pub const ALL: &[$kind] = &[$($kind::$variant,)*];

            /// As the command line spells it.
            pub fn name(self) -> &'static str {
                match self { $($kind::$variant => $name,)* }
            }
        }

        impl std::fmt::Display for $kind {
            fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                out.pad(self.name())
            }
        }
    };
}

pub(crate) use open_enum;
