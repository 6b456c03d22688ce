//! The `Algorithm` type that every problem's module has.

/// Declares a module's `Algorithm`, from each variant's function and command-line name.
macro_rules! algorithms {
    ($($variant:ident: $function:ident = $name:literal),+ $(,)?) => {
        /// The algorithms of this module. It prints as, and parses from, its [`name`](Self::name).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = concat!("See [`", stringify!($function), "()`].")] $variant),+
        }

        impl Algorithm {
            /// Every algorithm.
            pub const ALL: &[Self] = &[$(Self::$variant),+];

            /// Its name on the command line.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }

        impl core::fmt::Display for Algorithm {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.pad(self.name())
            }
        }

        impl core::str::FromStr for Algorithm {
            type Err = aram_core::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                match name {
                    $($name => Ok(Self::$variant),)+
                    _ => Err(aram_core::Error::invalid_input(alloc::format!("{name:?} is none of {:?}", [$($name),+]))),
                }
            }
        }
    };
}
