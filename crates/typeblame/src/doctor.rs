//! `typeblame doctor`.

use std::io::{self, Write};
use std::path::Path;

use analysis::Settings;
use annotate_snippets::renderer::AnsiColor;
use explain::printable;

use crate::Exit;
use crate::terminal::complain;

pub fn run(settings: &Settings, folder: &Path) -> io::Result<Exit> {
    if !folder.is_dir() {
        complain(&format!("{}: not a folder", folder.display()));
        return Ok(Exit::Unhandled);
    }
    let mut out = anstream::stdout().lock();
    let mut status = Exit::Clean;
    writeln!(out, "typeblame {}", env!("CARGO_PKG_VERSION"))?;
    for finding in analysis::doctor(settings, &std::path::absolute(folder)?) {
        let (word, color) = match finding.status {
            analysis::Status::Found => ("found", AnsiColor::Green),
            analysis::Status::Missing => {
                status = Exit::Errors;
                ("missing", AnsiColor::Yellow)
            }
        };
        let style = color.on_default().bold();
        writeln!(out, "{style}{word:<8}{style:#}{}: {}", printable(&finding.subject), printable(&finding.detail))?;
        if let Some(remedy) = finding.remedy {
            writeln!(out, "        remedy: {}", printable(&remedy))?;
        }
    }
    Ok(status)
}
