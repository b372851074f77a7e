//! Turns OWL ontologies and CSV tables into the tree that a spec parses to.
