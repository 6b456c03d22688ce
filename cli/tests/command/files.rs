//! Output files, standard input and pipes.

use std::fs::{self, File};

use crate::{ROADS, TestDir};

#[test]
fn a_failed_run_keeps_the_old_output_and_leaves_nothing() {
    let dir = TestDir::with(&[("negative", "x y -1\n"), ("out", "precious")]);
    dir.assert_fails("run sssp negative --output out --trace trace --html page", 1, "negative");
    assert_eq!((dir.read("out"), fs::read_dir(dir.path("")).unwrap().count()), ("precious".into(), 2));
}

#[test]
fn an_input_is_never_overwritten() {
    let dir = TestDir::with(&[ROADS]);
    fs::hard_link(dir.path("roads.gr"), dir.path("alias")).unwrap();
    for option in ["--output ./roads.gr", "--output alias", "--trace alias", "--html alias"] {
        dir.assert_fails(&format!("run sssp roads.gr {option}"), 1, "is an input");
    }
    let redirected =
        dir.command("run sssp - --output roads.gr").stdin(File::open(dir.path("roads.gr")).unwrap()).output();
    assert_eq!((redirected.unwrap().status.code(), dir.read("roads.gr")), (Some(1), ROADS.1.into()));
    dir.assert_fails("run sssp roads.gr --output twin --trace ./twin", 2, "two outputs");
}

#[test]
fn standard_input_is_a_file_too() {
    let dir = TestDir::with(&[ROADS]);
    let output = dir
        .command("run sssp - --output out")
        .stdin(File::open(dir.path("roads.gr")).unwrap())
        .output()
        .unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    assert_eq!(dir.read("out"), "1,0\n2,5\n3,5\n");
}

#[test]
fn output_may_go_to_standard_output_even_if_that_is_a_file() {
    let dir = TestDir::with(&[ROADS]);
    for name in ["-", "log"] {
        let mut command = dir.command(&format!("run sssp roads.gr --output {name}"));
        let run = command.stdout(File::create(dir.path("log")).unwrap()).output().unwrap();
        assert!(run.status.success() && run.stderr.starts_with(b"sssp on roads.gr"));
        assert_eq!(dir.read("log"), "1,0\n2,5\n3,5\n");
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let dir = TestDir::with(&[ROADS]);
    dir.run("run sssp roads.gr --trace trace");
    for arguments in ["list", "run sssp roads.gr --csv", "trace export trace --format dinero"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = dir.command(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
}

#[test]
#[cfg(unix)]
fn labels_and_file_names_stay_text() {
    let name = "<script>\x1b[2J.csv";
    let dir = TestDir::with(&[(name, "from,to\n=1+1,\"a,b\"\n\"a,b\",\x1b[31m\n\x1b[31m,=1+1\n")]);
    let table = dir.run(&format!("run sssp {name} --output out"));
    assert!(dir.read("out").starts_with("'=1+1,0\n\"a,b\",1\n") && !table.contains('\x1b'));
    dir.run(&format!("sweep sssp {name} --omega 1,9 --html page --svg image"));
    for file in ["page", "image"].map(|file| dir.read(file)) {
        assert!(file.contains("&lt;script&gt;") && !file.contains("<script") && !file.contains('\x1b'));
    }
    dir.assert_fails(&format!("run toposort {name}"), 1, "\\u{1b}[31m");
}
