//! The `kab` command.

fn main() -> std::process::ExitCode {
    kab::run_command_line()
}
