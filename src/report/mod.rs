//! Writes results as text, JSON, CSV, JUnit, DOT and HTML.
