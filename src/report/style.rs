//! The few styles of text. None of them carries a meaning that the words do not.

use std::io::{self, Write};

use anstyle::{AnsiColor, Style};

pub(crate) const PLAIN: Style = Style::new();
pub(crate) const HEADING: Style = Style::new().bold();
pub(crate) const QUIET: Style = Style::new().dimmed();
pub(crate) const GOOD: Style = AnsiColor::Green.on_default();
pub(crate) const BAD: Style = AnsiColor::Red.on_default().bold();
pub(crate) const DOUBTFUL: Style = AnsiColor::Yellow.on_default();
pub(crate) const REMARK: Style = AnsiColor::Cyan.on_default();

/// What `write` writes, without its styles.
pub(crate) fn unstyled(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> String {
    let mut text = Vec::new();
    write(&mut text).expect("memory takes all that is written");
    anstream::adapter::strip_str(&String::from_utf8_lossy(&text)).to_string()
}
