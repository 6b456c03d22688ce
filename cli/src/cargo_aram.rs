//! `cargo aram`, which runs the `aram` that is installed beside it. `cargo aram test` is short for `aram profile test`.

use std::env;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    // Cargo passes the name of its subcommand first.
    let mut args = env::args_os().skip(1).peekable();
    args.next_if_eq("aram");
    let means_profile = args.peek().and_then(|first| first.to_str()).is_some_and(|first| {
        ["run", "test", "bench"].contains(&first)
            || first.starts_with('-') && !["-V", "--version"].contains(&first)
    });
    let name = format!("aram{}", env::consts::EXE_SUFFIX);
    let path = env::current_exe().map_or_else(|_| name.clone().into(), |own| own.with_file_name(&name));
    let mut aram = Command::new(&path);
    aram.args(means_profile.then_some("profile")).args(args);
    #[cfg(unix)]
    let status: std::io::Result<std::process::ExitStatus> =
        Err(std::os::unix::process::CommandExt::exec(&mut aram));
    #[cfg(not(unix))]
    let status = aram.status();
    let status = status.inspect_err(|cause| eprintln!("error: cannot run {}: {cause}", path.display()));
    ExitCode::from(status.ok().and_then(|status| status.code()).unwrap_or(1) as u8)
}
