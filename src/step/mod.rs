//! Turns a batch of states into their outcomes and successors.
