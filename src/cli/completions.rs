//! `kab completions`

use std::io;

use clap::CommandFactory;

use super::{Arguments, Command, Console, Format};

const EXAMPLES: &str = "\
Examples:
  source <(kab completions bash)
  kab completions fish > ~/.config/fish/completions/kab.fish";

/// Print a script with which a shell completes commands and options
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Command for Completions {
    fn format(&self) -> Format {
        Format::Text
    }

    fn run(&self, console: &mut Console) -> io::Result<()> {
        // The generator panics if its stream fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "kab", &mut script);
        console.out().write_all(&script)
    }
}
