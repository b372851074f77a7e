//! The `kab` command.

fn main() {}
