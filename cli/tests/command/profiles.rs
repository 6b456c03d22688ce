//! `aram profile` on programs that know nothing of aram. `ARAM_TARGET` names another target to run them for.

use std::{
    env, fs,
    os::unix::process::ExitStatusExt,
    path::Path,
    process::{Command, Output},
};

use serde_json::Value;

use crate::TestDir;

const PROGRAMS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/programs");

/// `aram profile OPTIONS run` for one of the programs, which all tests build in one folder.
fn command(dir: &TestDir, options: &str, cargo_args: &str) -> Command {
    let mut command = dir.command(&format!("profile --output profile.json {options} run -q"));
    command.args([
        "--manifest-path",
        &format!("{PROGRAMS}/Cargo.toml"),
        "--target-dir",
        env!("CARGO_TARGET_TMPDIR"),
    ]);
    command.args(env::var("ARAM_TARGET").map(|target| format!("--target={target}")));
    command.args(cargo_args.split_whitespace());
    command
}

#[track_caller]
fn outcome(dir: &TestDir, command: &mut Command) -> (Output, Value) {
    let _ = fs::remove_file(dir.path("profile.json"));
    let output = command.output().unwrap();
    let json = fs::read(dir.path("profile.json")).unwrap_or_else(|_| panic!("{}", errors(&output)));
    (output, serde_json::from_slice(&json).unwrap())
}

#[track_caller]
fn profile(dir: &TestDir, options: &str, function: &str) -> (Output, Value) {
    outcome(dir, &mut command(dir, options, &format!("--bin programs -- {function}")))
}

fn errors(output: &Output) -> String {
    String::from_utf8_lossy(&output.stderr).into_owned()
}

/// The reads and writes of the row with this name.
fn row(json: &Value, table: &str, name: &str) -> [u64; 2] {
    let row = json["profile"][table].as_array().unwrap().iter().find(|row| row["name"] == name);
    row.map_or([0; 2], |row| ["reads", "writes"].map(|figure| row[figure].as_u64().unwrap()))
}

/// The lines of a function that end in a comment, each with its name in a profile.
fn commented_lines(file: &str, function: &str) -> Vec<(String, String)> {
    let source = fs::read_to_string(Path::new(PROGRAMS).join(file)).unwrap();
    let body =
        (1..).zip(source.lines()).skip_while(|(_, line)| !line.starts_with(&format!("fn {function}(")));
    let comments = body.take_while(|&(_, line)| line != "}").filter_map(|(number, line)| {
        Some((format!("tests/programs/{file}:{number}"), line.split_once("; // ")?.1.to_owned()))
    });
    comments.collect()
}

#[track_caller]
fn assert_counts_as_commented(json: &Value, file: &str, function: &str) {
    let mut lines = commented_lines(file, function);
    lines.retain(|(_, comment)| comment.starts_with(char::is_numeric));
    assert!(!lines.is_empty());
    for (line, expected) in lines {
        let [reads, writes] = row(json, "lines", &line);
        assert_eq!(format!("{reads} {writes}"), expected, "{line}");
    }
}

#[test]
fn known_kernels_are_counted_exactly_with_and_without_optimisation() {
    let dir = TestDir::with(&[]);
    for build in ["", "--release"] {
        for function in ["kernels", "std_code", "threads", "processes"] {
            let (output, json) =
                outcome(&dir, &mut command(&dir, "", &format!("{build} --bin programs -- {function}")));
            assert!(output.status.success(), "{}", errors(&output));
            assert_counts_as_commented(&json, "main.rs", function);
        }
    }
}

#[test]
fn one_function_of_std_is_charged_to_each_line_that_calls_it() {
    let json = profile(&TestDir::with(&[]), "", "std_code").1;
    let [(second, _), (third, _), ..] = &commented_lines("main.rs", "std_code")[..] else { panic!() };
    // Three times, a sorted list is compared pair by pair. The optimiser may keep one of a pair in a register.
    let [second, third] = [(second, 1999), (third, 3999)]
        .map(|(line, pairs)| row(&json, "lines", line)[0] as f64 / f64::from(3 * pairs));
    assert!((1.0..=2.01).contains(&second) && (second - third).abs() < 0.01, "{second} {third}");
}

#[test]
fn output_passes_through_and_rows_name_the_allocation() {
    let (output, json) = profile(&TestDir::with(&[]), "--omega 3", "kernels");
    assert_eq!(output.stdout, b"done\n");
    assert!(errors(&output).contains("allocating line"));
    assert_eq!(row(&json, "arrays", &commented_lines("main.rs", "zeroes")[0].0), [181_002, 380_001]);
    assert_eq!(row(&json, "arrays", "static programs::kernels::TABLE"), [0, 1000]);
    let figure = |name: &str| json["cost"][name].as_u64().unwrap();
    assert_eq!(json["profile"]["q"], figure("reads") + 3 * figure("writes"));
}

#[test]
fn a_program_may_end_in_any_way() {
    let dir = TestDir::with(&[]);
    for (how, code, signal) in [("exit", Some(3), None), ("panic", Some(101), None), ("abort", None, Some(6))]
    {
        let mut command = command(&dir, "", &format!("--bin programs -- {how}"));
        let (output, json) = outcome(&dir, command.env("RUST_BACKTRACE", "1"));
        assert_eq!((output.status.code(), output.status.signal()), (code, signal));
        assert_counts_as_commented(&json, "main.rs", "ends");
        assert!(json["cost"]["writes"].as_u64() < Some(71_000), "the backtrace is counted");
    }
}

#[test]
fn an_allocator_of_the_programs_own_is_counted() {
    let dir = TestDir::with(&[]);
    let json = outcome(&dir, &mut command(&dir, "", "--bin arena")).1;
    assert_counts_as_commented(&json, "arena.rs", "main");
    assert_eq!(row(&json, "arrays", "(not from malloc)")[0], 100_000);
}

#[test]
fn pages_do_not_depend_on_where_the_heap_lies() {
    let dir = TestDir::with(&[]);
    for options in ["-M 4096 --page 4096", "-M 4096 --line 64 --ways 4"] {
        // With a lower threshold, malloc maps blocks that it would have cut from its heap.
        let [first, second] = ["131072", "64"].map(|threshold| {
            let mut command = command(&dir, options, "--bin programs -- scatter");
            outcome(&dir, command.env("MALLOC_MMAP_THRESHOLD_", threshold).env("MALLOC_TOP_PAD_", threshold))
                .1
        });
        // Whether a stored pointer was there already does depend on it.
        let counts = |json: &Value| {
            let text = format!("{:#}", json["profile"]);
            Vec::from_iter(text.lines().filter(|line| !line.contains("unchanged")).map(String::from))
        };
        assert_eq!(counts(&first), counts(&second));
        assert_eq!(first["profile"]["page_writes"], first["cost"]["writes"]);
        assert!(first["cost"]["writes"].as_u64() > Some(10_000));
    }
}

#[test]
fn traces_pages_and_flame_graphs_show_the_same_run() {
    let dir = TestDir::with(&[]);
    let json = profile(&dir, "--trace run.trace --html run.html --flamegraph run.svg", "kernels").1;
    let traced = dir.json("trace summary --wear run.trace");
    assert_eq!(traced, json["profile"]);
    let line = &commented_lines("main.rs", "kernels")[0].0;
    assert!(dir.read("run.html").contains(line));
    assert!(
        [line, "programs::kernels", "programs::main"].iter().all(|name| dir.read("run.svg").contains(name))
    );
}

#[test]
fn memory_follows_the_heap_and_not_the_accesses() {
    let output = profile(&TestDir::with(&[]), "--page 4096", "churn").0;
    let peaks: Vec<u64> =
        String::from_utf8(output.stdout).unwrap().lines().map(|kib| kib.parse().unwrap()).collect();
    assert!(peaks.len() == 2 && peaks.iter().all(|&kib| kib < 100_000), "{peaks:?} KiB");
}

const MANIFEST: &str = "[package]\nname = 'own'\nedition = '2024'\n[dependencies]\nother.path = 'vendor/other'\n\
                        [workspace]\nexclude = ['vendor']\n[profile.bench]\nlto = true\nstrip = true";
const LIBRARY: &str = "/// ```
/// own::fill(300);
/// ```
pub fn fill(len: usize) {
    assert!(cfg!(from_config));
    other::fill(&mut std::hint::black_box(vec![0; len]));
}
#[test]
fn in_a_test() {
    assert!(cfg!(debug_assertions));
    fill(5000);
}";
const DEPENDENCY: &str = "#[inline(never)]
pub fn fill(values: &mut [u64]) {
    if let [first, rest @ ..] = values {
        fill(rest);
        *std::hint::black_box(first) = 1;
    }
}";

#[test]
fn a_project_keeps_its_flags_and_its_dirin_tests_doctests_and_benchmarks() {
    let dir = TestDir::with(&[]);
    let config = "[build]\nrustflags = ['--cfg=from_config', '-Awarnings']";
    for (name, text) in [
        ("Cargo.toml", &*format!("{MANIFEST}\n[[bench]]\nname = 'b'\npath = 'b.rs'\nharness = false")),
        ("src/lib.rs", LIBRARY),
        ("b.rs", "fn main() { own::fill(70) }"),
        ("build.rs", "fn main() {}"),
        (".cargo/config.toml", config),
        ("vendor/other/Cargo.toml", "[package]\nname = 'other'\nedition = '2024'"),
        ("vendor/other/src/lib.rs", DEPENDENCY),
    ] {
        fs::create_dir_all(dir.path(name).parent().unwrap()).unwrap();
        fs::write(dir.path(name), text).unwrap();
    }
    let cargo_aram = |arguments: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cargo-aram"));
        command.arg("aram").args(arguments.split_whitespace()).current_dir(dir.path(""));
        command.env_remove("RUSTFLAGS").env_remove("CARGO_TARGET_DIR");
        command
    };
    for (arguments, writes) in
        [("profile --output profile.json test", 5300), ("--output profile.json bench --bench b", 70)]
    {
        let (output, json) = outcome(&dir, &mut cargo_aram(arguments));
        assert!(output.status.success(), "{}", errors(&output));
        assert_eq!(row(&json, "lines", "src/lib.rs:6"), [0, writes]);
    }
    let folders = fs::read_dir(dir.path("target")).unwrap().map(|entry| entry.unwrap().file_name());
    assert_eq!(Vec::from_iter(folders), ["aram-profile"]);

    if cfg!(target_arch = "x86_64") {
        let with_gnu_linker = cargo_aram("test --lib")
            .env("RUSTFLAGS", "-Clinker-features=-lld --cfg=from_config")
            .output()
            .unwrap();
        assert!(with_gnu_linker.status.success(), "{}", errors(&with_gnu_linker));
    }
    let miscounting =
        cargo_aram("test").env("RUSTFLAGS", "-Cllvm-args=-asan-instrument-writes=0").output().unwrap();
    assert!(!miscounting.status.success() && errors(&miscounting).contains("the hooks miscount with rustc"));
    fs::write(dir.path("src/lib.rs"), "no Rust").unwrap();
    let broken = cargo_aram("test").output().unwrap();
    assert!(broken.status.code() == Some(101) && !errors(&broken).contains("words read"));
}

#[test]
fn what_cannot_work_is_refused_at_once() {
    let dir = TestDir::with(&[]);
    dir.assert_fails("profile build", 2, "expected run, test or bench");
    dir.assert_fails("profile --backend ram run", 2, "counts nothing");
    dir.assert_fails("profile --line 48 run", 2, "power of two");
    dir.assert_fails("profile run --target x86_64-pc-windows-msvc", 1, "needs Linux");
    dir.assert_fails("profile run", 1, "could not find `Cargo.toml`");
}
