//! The `aram` command, run as a user would.

mod fairness;
mod files;
mod inputs;
mod problems;
#[cfg(all(target_os = "linux", target_env = "gnu", any(target_arch = "x86_64", target_arch = "aarch64")))]
mod profiles;
#[cfg(target_os = "linux")]
mod replacing;
mod reports;
mod results;
mod sorting;
mod stores;
mod traces;

use std::{fs, path::PathBuf, process::Command};

use serde_json::Value;

/// A directory to run the command in.
struct TestDir(tempfile::TempDir);

impl TestDir {
    fn with(files: &[(&str, &str)]) -> Self {
        let dir = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| fs::write(dir.path(name), text).unwrap());
        dir
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aram"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &str) -> String {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "aram {arguments}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    #[track_caller]
    fn assert_fails(&self, arguments: &str, status: i32, cause: &str) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(cause) && output.stdout.is_empty(),
            "aram {arguments}: {output:?}"
        );
    }
}

const ROADS: (&str, &str) = ("roads.gr", "p sp 4 4\na 1 2 5\na 2 3 0\na 1 3 9\na 4 1 1\n");
