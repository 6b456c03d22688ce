//! What the collections' implementations of `Persistent` share.

use alloc::string::String;

use aram_core::SavedParts;

use crate::prelude::*;

/// Appends `name<A,B>`, for a collection of these elements.
pub(super) fn describe(layout: &mut String, name: &str, elements: &[fn(&mut String)]) {
    layout.push_str(name);
    for (index, element) in elements.iter().enumerate() {
        layout.push(if index == 0 { '<' } else { ',' });
        element(layout);
    }
    layout.push('>');
}

/// The next number, which is `what` and can be at most `most`.
pub(super) fn number<M: Memory>(parts: &mut impl SavedParts<M>, what: &str, most: usize) -> Result<usize> {
    let number = parts.number()?;
    usize::try_from(number)
        .ok()
        .filter(|&number| number <= most)
        .ok_or_else(|| Error::invalid_input(format!("{what} is {number}, but can be at most {most}")))
}

/// Implements `Persistent` for a collection that wraps a structure with `save` and `restore`.
macro_rules! persists {
    ($collection:ident<$($element:ident),+> as $name:literal, through $inner:ident $(, hashing $key:ident by $hasher:ident)?) => {
        impl<$($element: Element,)+ M: Memory, $($hasher)?> aram_core::Persistent<M> for $collection<$($element,)+ M, $($hasher)?>
        $(where $key: Eq + Hash, $hasher: BuildHasher + Default)?
        {
            fn describe(layout: &mut alloc::string::String) {
                $crate::collections::saved::describe(layout, $name, &[$($element::describe),+]);
            }

            fn save(&self, parts: &mut aram_core::Parts) {
                self.0.save(parts);
            }

            fn restore(parts: &mut impl aram_core::SavedParts<M>) -> Result<Self> {
                $inner::restore(parts).map(Self)
            }
        }
    };
}

pub(super) use persists;
