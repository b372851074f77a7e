//! Compiles queries, effects and denials into a Datalog program.
