//! Where in the source an access was made.

use core::{num::NonZero, panic::Location};

/// The source line of an [`Access`](crate::Access).
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub(crate) location: &'static Location<'static>,
    pub(crate) hooked: Option<HookedSite>,
}

/// A site that the hooks found. Most backends never ask for its text, so that is looked up only on demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HookedSite {
    pub number: u32,
    /// Gives what [`aram_hooks::describe`] does.
    pub describe: fn(u32) -> &'static str,
}

impl Site {
    #[inline(always)]
    pub(crate) fn at(location: &'static Location<'static>) -> Self {
        Self { location, hooked: None }
    }

    /// A key that is cheap to get, and differs for different lines. One line may have several.
    #[inline(always)]
    pub fn id(self) -> usize {
        match self.hooked {
            // Spaced as the addresses of locations are, but odd, which those never are.
            Some(site) => site.number as usize * size_of::<Location>() + 1,
            None => core::ptr::from_ref(self.location).addr(),
        }
    }

    /// The file and the line. For compiled code that no line of the workspace called, they are a remark and 0.
    pub fn file_and_line(self) -> (&'static str, u32) {
        let Some(site) = self.hooked else { return (self.location.file(), self.location.line()) };
        let place = site.place();
        let split =
            place.rsplit_once(':').and_then(|(file, line)| Some((file, line.parse::<NonZero<u32>>().ok()?)));
        split.map_or((place, 0), |(file, line)| (file, line.get()))
    }

    /// The functions around the line, the innermost first, if the hooks of `aram profile` saw the access. A backend
    /// hears of such an access later, when the stack has moved on.
    pub fn callers(self) -> Option<impl Iterator<Item = &'static str>> {
        self.hooked.map(|site| (site.describe)(site.number).lines().skip(1))
    }
}

impl HookedSite {
    pub fn place(self) -> &'static str {
        (self.describe)(self.number).lines().next().unwrap_or_default()
    }
}
