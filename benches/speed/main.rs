//! Our algorithms against code that ignores writes, on cases drawn from a seed:
//! `ARAM_SEED=7 cargo bench --bench speed -- [NAME]`. `docs/performance.md` gives the method.

mod all_pairs;
mod collections;
mod draw;
mod dynamic;
mod fft;
mod geometry;
mod graphs;
mod matrix;
mod race;
mod sorting;
mod strings;
mod suite;
mod warm;
mod workload;

/// These two are read at build time, so that what will not run is not compiled.
const FAMILY: Option<&str> = option_env!("ARAM_FAMILY");
const RUNS_PARTS: bool = option_env!("ARAM_PARTS").is_some();

/// Calls `$function` of each family that is wanted.
macro_rules! each_family {
    ($function:ident($argument:expr): $($family:ident),+) => {$(
        if const { is_wanted(stringify!($family)) } {
            $family::$function($argument);
        }
    )+};
}

const fn is_wanted(family: &str) -> bool {
    let Some(families) = FAMILY else { return true };
    // `contains` is not const.
    let mut rest = families.as_bytes();
    while let Some((start, _)) = rest.split_at_checked(family.len()) {
        if start.eq_ignore_ascii_case(family.as_bytes()) {
            return true;
        }
        rest = rest.split_at(1).1;
    }
    false
}

fn main() {
    if RUNS_PARTS {
        let mut suite = suite::Suite::from_args();
        each_family!(add_to(&mut suite): graphs, all_pairs, sorting, collections, fft, geometry, strings);
        suite.report();
    } else {
        let mut race = race::Race::from_args();
        each_family!(draw(&mut race): graphs, all_pairs, sorting, collections, fft, geometry, strings, dynamic, matrix);
        race.report();
    }
}
