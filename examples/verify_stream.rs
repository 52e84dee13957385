//! Checks a board as it streams in, without holding it in memory.
//!
//! `cargo run --example verify_stream < board.brd`

use std::io;
use std::process::ExitCode;

use brdcheck::Status;

fn main() -> io::Result<ExitCode> {
    let verdict = brdcheck::verify(io::stdin().lock())?;
    for finding in &verdict.findings {
        // A message may quote the file, so it is escaped for the terminal.
        println!("{}[{}] at byte {}: {:?}", finding.severity, finding.code, finding.offset, finding.message);
    }
    println!("{:?}", verdict.status());
    Ok(if verdict.status() == Status::Ok { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
