//! What is built on the observers: tests, comparisons and charts.

#[cfg(not(target_os = "none"))]
pub mod compare;
#[cfg(all(feature = "flash", not(target_os = "none")))]
pub mod flash;
#[cfg(not(target_os = "none"))]
pub mod report;
#[cfg(not(target_os = "none"))]
pub mod svg;
#[cfg(not(target_os = "none"))]
pub mod sweep;
#[cfg(not(target_os = "none"))]
pub mod testing;
