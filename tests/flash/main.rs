//! The flash simulator: its rules, its power cuts, and storage crates that run on it unchanged.

mod crates;
mod cuts;
mod faults;
mod rules;
