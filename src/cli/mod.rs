//! Turns arguments into calls of the library.
