//! A model checker for Knowledge and Action Bases.
#![allow(dead_code, unused_imports)]

mod limits;
mod syntax;

mod import;

mod spec;

mod rules;

mod datalog;

mod compile;

mod step;

mod explore;

mod check;

mod report;

mod cli;

#[cfg(fuzzing)]
pub mod fuzzing;
