//! The command line. It uses the library's public interface alone, and the Python package includes it.

mod arguments;
mod batch;
mod input;
mod journal;
mod output;
mod precompute;
mod progress;
mod render;
mod search;
mod verify;
mod zeta;

use std::ffi::OsString;
use std::io::Write;

use clap::{CommandFactory, Parser, Subcommand};

/// Zeta functions of elliptic and hyperelliptic curves over finite fields of small characteristic.
#[derive(Parser)]
#[command(name = "hyperzeta", bin_name = "hyperzeta", version, after_help = EXAMPLES)]
struct Program {
    #[command(subcommand)]
    command: Command,
    /// How many threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

const EXAMPLES: &str = "\
Examples:
  hyperzeta zeta 'y^2 = x^5 + a*x + 1' --field 3^5
  hyperzeta zeta 'y^2 = x^5 + t*x + 1' --field 3^200 --at 'a^7 + 2'
  hyperzeta batch cases.jsonl";

#[derive(Subcommand)]
enum Command {
    /// Count one curve, or members of a family
    Zeta(zeta::Arguments),
    /// Count every case in a file of JSON lines
    Batch(batch::Arguments),
    /// Save a family's precomputation to a file
    Precompute(precompute::Arguments),
    /// Find members of a family whose Jacobian has prime order (by the Baillie-PSW test)
    Search(search::Arguments),
    /// Check claimed results without counting again
    Verify(verify::Arguments),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

/// Whether every input was accepted; or what stopped the command.
type Outcome = Result<bool, Box<dyn std::error::Error + Send + Sync>>;

/// Writes to standard error, which may be closed.
fn say(message: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{message}");
}

impl Command {
    fn run(self) -> Outcome {
        match self {
            Self::Zeta(arguments) => arguments.run(),
            Self::Batch(arguments) => arguments.run(),
            Self::Precompute(arguments) => arguments.run(),
            Self::Search(arguments) => arguments.run(),
            Self::Verify(arguments) => arguments.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Program::command(), "hyperzeta", &mut script);
                output::print(String::from_utf8_lossy(&script).trim_end());
                Ok(true)
            }
        }
    }
}

/// The exit status: 0 for success, 1 if an input was refused or a claim failed, 2 for a wrong call.
pub fn run(arguments: impl Iterator<Item = OsString>) -> u8 {
    let program = match Program::try_parse_from(arguments) {
        Ok(program) => program,
        Err(error) => {
            let _ = error.print();
            return error.exit_code() as u8;
        }
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(program.threads.map_or(0, usize::from)).build();
    let outcome = pool.map_err(Into::into).and_then(|pool| pool.install(|| program.command.run()));
    outcome.map_or_else(
        |error| {
            say(format_args!("hyperzeta: {error}"));
            1
        },
        |accepted| u8::from(!accepted),
    )
}
