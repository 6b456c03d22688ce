//! Files that the command replaces, on Linux.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use rustix::fs::{XattrFlags, getxattr, setxattr};

use crate::{ROADS, TestDir};

const WRITERS: [&str; 3] = ["sort in -o", "run bfs roads.gr --output", "store graph roads.gr --output"];

/// Runs a script in which `aram` is the command, and returns its output unless it fails.
fn shell(dir: &TestDir, script: &str) -> Option<String> {
    let script = script.replace("aram", env!("CARGO_BIN_EXE_aram"));
    let output = Command::new("sh").args(["-c", &script]).current_dir(dir.path("")).output().unwrap();
    output.status.success().then(|| String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_owner_the_mode_and_the_attributes_stay() {
    for writer in WRITERS {
        let dir = TestDir::with(&[ROADS, ("in", "b\na\n"), ("out", "old")]);
        let out = dir.path("out");
        // Only root can do the first, and not every file system the last.
        let _ = chown(&out, Some(1234), Some(1235));
        fs::set_permissions(&out, Permissions::from_mode(0o6750)).unwrap();
        let _ = setxattr(&out, "user.origin", b"survey", XattrFlags::empty());
        let access = || {
            let (metadata, mut origin) = (out.metadata().unwrap(), [0; 6]);
            let _ = getxattr(&out, "user.origin", &mut origin);
            (metadata.uid(), metadata.gid(), metadata.mode(), origin)
        };
        let before = access();
        dir.run(&format!("{writer} out"));
        assert!(access() == before && fs::read(&out).unwrap() != b"old", "{writer}");
        assert_eq!(fs::read_dir(dir.path("")).unwrap().count(), 3);
    }
}

#[test]
fn a_dangling_link_is_written_through_and_a_loop_is_refused() {
    for writer in WRITERS {
        let dir = TestDir::with(&[ROADS, ("in", "b\na\n")]);
        for (link, target) in [("first", "second"), ("second", "target"), ("loop", "loop")] {
            symlink(target, dir.path(link)).unwrap();
        }
        dir.run(&format!("{writer} first"));
        assert!(
            dir.path("first").is_symlink() && dir.path("second").is_symlink() && dir.path("target").is_file()
        );
        dir.assert_fails(&format!("{writer} loop"), if writer.starts_with("sort") { 2 } else { 1 }, "loop");
    }
}

#[test]
fn a_file_that_is_locked_or_named_by_its_descriptor_stays_the_same_file() {
    let dir = TestDir::with(&[("f", "b\na\nb\n")]);
    let locked = File::open(dir.path("f")).unwrap();
    locked.lock().unwrap();
    dir.run("sort -u f -o f");
    assert_eq!(std::io::read_to_string(locked).unwrap(), "a\nb\n");
    assert_eq!(
        shell(&dir, "exec 3<>gone; rm gone; aram sort -r f -o /dev/fd/3 && cat <&3").unwrap(),
        "b\na\n"
    );
    assert_eq!(fs::read_dir(dir.path("")).unwrap().count(), 1);
}

#[test]
fn a_closed_pipe_is_an_error_unless_it_is_standard_output() {
    let dir = TestDir::with(&[("in", &"a line\n".repeat(200_000))]);
    for flag in ["--parallel=1", "--parallel=2"] {
        let script = format!(
            "rm -f pipe; mkfifo pipe; head -c1 pipe & aram sort {flag} in -o pipe 2>/dev/null; s=$?; wait; echo $s"
        );
        assert_eq!(shell(&dir, &script).unwrap(), "a2\n");
        shell(&dir, &format!("(aram sort {flag} in -o /dev/stdout; echo $? >status) | head -c1")).unwrap();
        assert_eq!(dir.read("status"), "0\n");
    }
}
