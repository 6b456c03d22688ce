//! Has cargo build with hooks.
//!
//! The flags come from a wrapper around rustc. So they add to the user's own, wherever those are set.

use std::ffi::{OsStr, OsString};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use aram_hooks::{CFG, RUNTIME_SOURCES, WRAPPED};
use serde_json::Value;

use super::PLATFORMS;
use super::check::PROBE_SOURCES;
use super::symbols::Workspace;
use crate::usage;

const WRAPPER: &str = include_str!("wrapper.sh");

const FLAGS: &[&str] = &[
    "-Cpasses=forceattrs asan sancov-module",
    // The address sanitiser's pass, made to call a function at every access and to do nothing else.
    "-Cllvm-args=-force-attribute=sanitize_address -asan-instrumentation-with-call-threshold=0",
    "-Cllvm-args=-asan-stack=0 -asan-globals=0 -asan-opt-same-temp=0 -asan-opt-globals=0",
    // Nothing is optimised after the hooks are in, so calls between several units would not be inlined.
    "-Ccodegen-units=1",
    // What finds the user's line: a call at the entry of each function, frame pointers, and debug information.
    "-Cllvm-args=-sanitizer-coverage-level=1 -sanitizer-coverage-trace-pc",
    "-Cforce-frame-pointers=yes",
    "-Cdebuginfo=limited",
    "-Csplit-debuginfo=off",
    "-Cstrip=none",
];

const RUNTIME_FLAGS: &str = "--edition=2024 --crate-name=aram_runtime --crate-type=staticlib --cap-lints=allow \
                             -Copt-level=3 -Ccodegen-units=1 -Cpanic=abort -Clto=fat";

/// A project, and the hooks for its toolchain and target.
pub struct Build {
    pub workspace: Workspace,
    /// It holds the hooks, and what is built with them.
    pub folder: PathBuf,
    /// The first line of `rustc -V`.
    pub toolchain: String,
    target: String,
    /// The user's `--config` options.
    settings: Vec<OsString>,
    /// The user's other arguments.
    pub args: Vec<OsString>,
}

impl Build {
    /// `args` are those that follow cargo's subcommand.
    pub fn prepare(args: &[OsString]) -> Result<Self> {
        let mut args = args.to_vec();
        let [mut targets, mut target_folders, settings, manifests] =
            ["--target", "--target-dir", "--config", "--manifest-path"]
                .map(|name| take_option(&mut args, name));
        let [settings, manifests] = [("--config", settings), ("--manifest-path", manifests)]
            .map(|(name, values)| Vec::from_iter(values.into_iter().flat_map(|value| [name.into(), value])));
        ensure!(targets.len() <= 1, usage("`aram profile` takes one --target"));

        let version = output_of(tool("RUSTC", "rustc").arg("-vV"))?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: ")).unwrap_or_default();
        let target =
            targets.pop().or(env::var_os("CARGO_BUILD_TARGET")).filter(|target| target != "host-tuple");
        let target = target.map_or(host.into(), |target| target.to_string_lossy().into_owned());
        let is_supported = ["x86_64-", "aarch64-"].iter().any(|processor| target.starts_with(processor));
        ensure!(is_supported && target.ends_with("-linux-gnu"), "{PLATFORMS}, but the target is {target}");

        let metadata = ["metadata", "--no-deps", "--format-version=1"];
        let metadata = output_of(tool("CARGO", "cargo").args(metadata).args(&settings).args(&manifests))?;
        let metadata: Value = serde_json::from_str(&metadata)?;
        let usual_folder = metadata["target_directory"].as_str().context("cargo names no target folder")?;
        let target_folder = std::path::absolute(target_folders.pop().unwrap_or(usual_folder.into()))?;

        // Cargo does not see what the wrapper adds, so anything else that it adds gets another folder.
        let mut hasher = DefaultHasher::new();
        (RUNTIME_SOURCES, PROBE_SOURCES, WRAPPER, FLAGS, RUNTIME_FLAGS, &version, &target, &target_folder)
            .hash(&mut hasher);
        let build = Self {
            workspace: Workspace::of(&metadata, &target_folder),
            folder: target_folder.join(format!("aram-profile/{:08x}", hasher.finish() as u32)),
            toolchain: version.lines().next().unwrap_or_default().to_owned(),
            target,
            settings,
            args: [manifests, args].concat(),
        };
        if !build.folder.exists() {
            build.make_hooks().with_context(|| format!("cannot build the hooks with {}", build.toolchain))?;
        }
        Ok(build)
    }

    /// Fills the folder under another name first, so that it is whole if it exists.
    fn make_hooks(&self) -> Result<()> {
        let parent = self.folder.parent().unwrap_or(&self.folder);
        fs::create_dir_all(parent).with_context(|| format!("cannot create {}", parent.display()))?;
        let draft = tempfile::tempdir_in(parent)?;
        let object = self.folder.join("runtime.o");
        let wraps = WRAPPED.split_whitespace().map(|function| format!("-Wl,--wrap={function}"));
        // The object comes after the libraries that it needs, and GNU's linker does not look back.
        let libraries = [object.display().to_string(), "-lc".into(), "-lgcc".into()];
        // libgcc has a wrapper of this name too. A second definition would be an error, but an alias replaces it.
        let alias = "-Wl,--defsym=__wrap_pthread_create=__aram_pthread_create".to_owned();
        let link_args = libraries.into_iter().chain(wraps).chain([alias]);
        let flags: Vec<_> = (FLAGS.iter().map(|&flag| flag.to_owned()))
            .chain(link_args.map(|arg| format!("-Clink-arg={arg}")))
            .chain([format!("--cfg={CFG}")])
            .collect();
        let rustdoc = "#!/bin/sh\nexec \"${0%/*}/wrapper\" \"${ARAM_RUSTDOC:-rustdoc}\" \"$@\"\n";
        let rustc =
            "#!/bin/sh\nexec \"${0%/*}/wrapper\" ${ARAM_RUSTC_WRAPPER:+\"$ARAM_RUSTC_WRAPPER\"} \"$@\"\n";
        let scripts = [("wrapper", WRAPPER), ("rustdoc", rustdoc), ("rustc-wrapper", rustc)];
        for (name, text) in RUNTIME_SOURCES
            .iter()
            .chain(PROBE_SOURCES)
            .chain(&scripts)
            .chain(&[("flags", &*flags.join("\n"))])
        {
            let path = draft.path().join(name);
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            fs::write(&path, text)?;
            if text.starts_with("#!/") {
                fs::set_permissions(&path, fs::Permissions::from_mode(0o755))?;
            }
        }
        // In the user's directory, which may choose the toolchain.
        let mut object = OsString::from("--emit=link,obj=");
        object.push(draft.path().join("runtime.o"));
        let mut rustc = tool("RUSTC", "rustc");
        rustc.args(RUNTIME_FLAGS.split_whitespace()).args(["--target", &self.target]).arg(object);
        output_of(rustc.arg("--out-dir").arg(draft.path()).arg(draft.path().join(RUNTIME_SOURCES[0].0)))?;
        // Another run may have been quicker.
        Ok(fs::rename(draft.path(), &self.folder)
            .or_else(|cause| self.folder.exists().then_some(()).ok_or(cause))?)
    }

    /// `cargo SUBCOMMAND`, with hooks.
    pub fn cargo(&self, subcommand: &OsStr) -> Command {
        let mut cargo = tool("CARGO", "cargo");
        cargo
            .arg(subcommand)
            .args(&self.settings)
            .args(["--target", &self.target])
            .arg("--target-dir")
            .arg(&self.folder);
        // Settings, since the program would inherit variables, and might run cargo in its usual folder.
        for (setting, name) in [("rustc-wrapper", "rustc-wrapper"), ("rustdoc", "rustdoc"), ("build-dir", "")]
        {
            let path = Value::from(self.folder.join(name).to_string_lossy());
            cargo.arg("--config").arg(format!("build.{setting}={path}"));
        }
        // These would override the settings, so the scripts run them instead.
        for variable in ["RUSTC_WRAPPER", "RUSTDOC"] {
            cargo
                .env_remove(variable)
                .envs(env::var_os(variable).map(|value| (format!("ARAM_{variable}"), value)));
        }
        cargo
    }
}

/// The program that `variable` names, or else `usual`.
fn tool(variable: &str, usual: &str) -> Command {
    Command::new(env::var_os(variable).unwrap_or(usual.into()))
}

fn output_of(command: &mut Command) -> Result<String> {
    let name = Path::new(command.get_program()).display().to_string();
    let output = command
        .stderr(std::process::Stdio::inherit())
        .output()
        .with_context(|| format!("cannot run {name}"))?;
    ensure!(output.status.success(), "{name} failed");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Removes each `NAME VALUE` and `NAME=VALUE` that comes before any `--`, and returns the values.
fn take_option(args: &mut Vec<OsString>, name: &str) -> Vec<OsString> {
    let (mut values, mut at) = (Vec::new(), 0);
    while let Some(arg) = args.get(at).filter(|&arg| arg != "--") {
        if arg == name && at + 1 < args.len() {
            values.extend(args.drain(at..at + 2).skip(1));
        } else if let Some(value) = arg.to_str().and_then(|arg| arg.strip_prefix(name)?.strip_prefix('=')) {
            values.push(value.into());
            args.remove(at);
        } else {
            at += 1;
        }
    }
    values
}
