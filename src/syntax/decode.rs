//! Reads a text file.

use std::path::Path;

use super::Diagnostic;

/// The decoded text of a regular file. The error has no span: the caller knows where the file was named.
pub(crate) fn read(path: &Path) -> Result<String, Diagnostic> {
    let failure =
        |cause: &dyn std::fmt::Display| Diagnostic::error(format!("cannot read `{}`: {cause}", path.display()));
    if !path.metadata().map_err(|error| failure(&error))?.is_file() {
        return Err(failure(&"it is not a regular file"));
    }
    std::fs::read_to_string(path).map_err(|error| failure(&error))
}
