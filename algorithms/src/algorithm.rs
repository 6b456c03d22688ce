//! The one declaration of a problem's algorithms: their names, their bounds, and the functions that only dispatch.

/// Declares a module's `Algorithm`. Each row is `Variant: function = "name", "bound on Q";`.
///
/// If the rows follow the signature that the algorithms share, it also declares `auto` and `auto_with_choice`,
/// whose body is the expression after `auto =`. Either the rows have documentation, and each becomes a function
/// that calls the module's `run`, or the module has those functions, and `run` is declared to call them.
///
/// The module's documentation must have a section on errors.
macro_rules! algorithms {
    (fn $generics:tt $parameters:tt -> $result:ty; auto = $auto:expr;
     $($(#[$doc:meta])+ $variant:ident: $function:ident = $name:literal, $bound:literal;)+) => {
        algorithms!($($variant: $function = $name, $bound;)+);
        algorithms!(@auto $generics $parameters $result, $auto);
        $(algorithms!(@function $(#[$doc])+ $function $generics $parameters $result, $variant);)+
    };
    (fn $generics:tt $parameters:tt -> $result:ty; auto = $auto:expr;
     $($variant:ident: $function:ident = $name:literal, $bound:literal;)+) => {
        algorithms!($($variant: $function = $name, $bound;)+);
        algorithms!(@auto $generics $parameters $result, $auto);
        algorithms!(@run $generics $parameters $result, $($variant $function $parameters)+);
    };
    (@function $(#[$doc:meta])+ $function:ident [$($generics:tt)*] ($($parameter:ident: $type:ty),*) $result:ty,
     $variant:ident) => {
        $(#[$doc])+
        ///
        /// # Errors
        /// See the [module](self#errors).
        pub fn $function<$($generics)*>($($parameter: $type),*) -> Result<$result, aram_core::Error> {
            run(Algorithm::$variant, $($parameter),*)
        }
    };
    (@run [$($generics:tt)*] ($($parameter:ident: $type:ty),*) $result:ty,
     $($variant:ident $function:ident ($($argument:ident: $_:ty),*))+) => {
        /// Runs `algorithm`.
        ///
        /// # Errors
        /// Those of the algorithm.
        #[inline]
        pub fn run<$($generics)*>(algorithm: Algorithm, $($parameter: $type),*) -> Result<$result, aram_core::Error> {
            match algorithm {
                $(Algorithm::$variant => $function($($argument),*)),+
            }
        }
    };
    (@auto [$($generics:tt)*] ($($parameter:ident: $type:ty),*) $result:ty, $auto:expr) => {
        /// Runs the algorithm that [`choose`] picks, or another if the memory has no room for that one. Any M will do.
        ///
        /// # Errors
        /// See the [module](self#errors).
        pub fn auto<$($generics)*>($($parameter: $type),*) -> Result<$result, aram_core::Error> {
            auto_with_choice($($parameter),*).map(|(_, result)| result)
        }

        /// Like [`auto`], and also returns the algorithm that ran.
        ///
        /// # Errors
        /// As for [`auto`].
        pub fn auto_with_choice<$($generics)*>($($parameter: $type),*) -> Result<(Algorithm, $result), aram_core::Error> {
            #[allow(unused_imports, reason = "an expression need not name an algorithm")]
            use {crate::planner::first_with_room, Algorithm::*};
            $auto
        }
    };
    ($($variant:ident: $function:ident = $name:literal, $bound:literal;)+) => {
        /// The algorithms of this module. It prints as, and parses from, its [`name`](Self::name).
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Algorithm {
            $(#[doc = concat!("See [`", stringify!($function), "()`]. Q is ", $bound, ".")] $variant),+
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

            /// Its bound on Q, as text for a reader.
            pub const fn bound(self) -> &'static str {
                match self {
                    $(Self::$variant => $bound),+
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
                crate::algorithm::position(name, &[$($name),+]).map(|index| Self::ALL[index])
            }
        }
    };
}

/// Where `name` stands among `names`.
pub fn position(name: &str, names: &[&str]) -> Result<usize, aram_core::Error> {
    let unknown = || aram_core::Error::invalid_input(alloc::format!("{name:?} is none of {names:?}"));
    names.iter().position(|&known| known == name).ok_or_else(unknown)
}
