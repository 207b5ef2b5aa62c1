//! The `typeblame` command.

mod args;
mod check;
mod doctor;
mod format;
mod terminal;

use std::io::{self, Write};

use clap::{CommandFactory, Parser};
use tracing_subscriber::filter::LevelFilter;

use crate::args::{Cli, Command};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit status. Of several, the greatest wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    #[default]
    Clean = 0,
    Errors = 1,
    Unhandled = 2,
}

fn main() {
    let cli = Cli::parse_from(args::respelled());
    cli.color.write_global();
    start_log(matches!(cli.command, Command::Lsp { .. }));
    let status = run(cli.command).and_then(|status| io::stdout().flush().map(|()| status));
    exit(status.unwrap_or_else(|error| {
        // A reader that has seen enough, such as `head`, needs no message.
        if error.kind() != io::ErrorKind::BrokenPipe {
            terminal::complain(&error.to_string());
        }
        Exit::Unhandled
    }))
}

fn run(command: Command) -> io::Result<Exit> {
    match command {
        Command::Check(args) => check::run(&args),
        Command::Doctor { folder, libraries } => doctor::run(&libraries.settings(), &folder),
        Command::Lsp { .. } => Ok(match server::serve_stdio()? {
            server::Ending::Orderly => Exit::Clean,
            server::Ending::Abrupt => Exit::Errors,
        }),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "typeblame", &mut script);
            io::stdout().write_all(&script).map(|()| Exit::Clean)
        }
    }
}

fn start_log(warn_by_default: bool) {
    let asked = std::env::var("TYPEBLAME_LOG").ok().and_then(|level| level.parse().ok());
    if let Some(level) = asked.or(warn_by_default.then_some(LevelFilter::WARN)) {
        tracing_subscriber::fmt().with_writer(io::stderr).with_ansi(false).with_max_level(level).init();
    }
}

/// Ends the process without running Z3's static destructors, which would race with a solve still under way.
#[allow(unsafe_code)]
fn exit(status: Exit) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(status as i32) }
}
