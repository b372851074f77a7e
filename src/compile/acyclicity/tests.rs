use super::{Acyclicity, weak_acyclicity};
use crate::compile::ontology::chase::load;

fn analyse(items: &str) -> Acyclicity {
    weak_acyclicity(&load(&format!("concept A, B, C; role p; const k; service f/1; {items}")))
}

/// The cycle, as `from -service-> to` for each edge, or nothing.
fn cycle(items: &str) -> String {
    let edges = analyse(items).cycle.into_iter().flatten();
    let edges = edges.map(|edge| format!("{} -{}-> {}", edge.from, edge.service.unwrap_or_default(), edge.to));
    edges.collect::<Vec<_>>().join(", ")
}

fn reason(items: &str) -> String {
    analyse(items).cycle.unwrap().remove(0).reason
}

/// An action that adds `B(f(?x))` for each answer to a query.
fn when(query: &str) -> String {
    format!("action act() {{ when {query} add B(f(?x)); }}")
}

#[test]
fn a_cycle_may_run_through_the_tbox() {
    let cyclic = when("A(?x)") + "tbox { B isa exists p; exists p isa A; }";
    assert_eq!(cycle(&cyclic), "B -f-> B");
    assert_eq!(reason(&cyclic), "the effect's `when` takes ?x from B through the TBox");
    assert_eq!(cycle(&(when("A(?x)") + "tbox { B isa exists p; exists inv(p) isa A; }")), "");
}

#[test]
fn a_cycle_may_run_through_a_parameter() {
    let with_rule = |rule| format!("action act(?x) {{ add B(f(?x)); }} rule A(?y) => act(?y);\n rule {rule};");
    assert_eq!(cycle(&with_rule("B(?y) => act(?y)")), "B -f-> B");
    assert_eq!(reason(&with_rule("B(?y) => act(?y)")), "the rule on line 2 takes ?y (the parameter ?x) from B");
    assert_eq!(cycle(&with_rule("not A(?y) => act(?y)")), "B -f-> B");
    assert_eq!(cycle(&with_rule("B(?y) => act(k)")), "");
    assert_eq!(cycle("action act(?x) { when A(?x) add B(f(?x)); } rule B(?y) => act(?y);"), "");
}

#[test]
fn a_cycle_may_run_through_a_variable_that_nothing_binds() {
    assert_eq!(reason(&when("not A(?x)")), "the effect's `when` does not bind ?x, so it may come from any position");
    for query in ["not A(?x)", "live(?x)", "?x = k", "A(?x) or C(k)", "[A(?x) or C(k)]", "forall ?y. p(?x, ?y)"] {
        assert_eq!(cycle(&when(query)), "B -f-> B", "{query}");
    }
    for query in ["not A(?x) and C(?x)", "A(?x) or C(?x)", "[A(?x) or C(?x)]", "exists ?y. p(?x, ?y)"] {
        assert_eq!(cycle(&when(query)), "", "{query}");
    }
}

#[test]
fn the_first_conjunct_gives_the_sources_but_a_bracket_gives_all() {
    assert_eq!(cycle(&when("A(?x) and B(?x)")), "");
    for query in ["B(?x) and A(?x)", "[A(?x) and B(?x)]", "A(?x) or B(?x)"] {
        assert_eq!(cycle(&when(query)), "B -f-> B", "{query}");
    }
}

#[test]
fn sources_are_those_of_the_minimal_rewriting() {
    assert_eq!(cycle(&(when("[A(?x) and B(?x)]") + "tbox { A isa B; }")), "");
    assert_eq!(cycle(&(when("p(?x, ?y)") + "tbox { B isa exists p; }")), "");
    assert_eq!(cycle(&(when("[exists ?y. p(?x, ?y)]") + "tbox { B isa exists p; }")), "B -f-> B");
    let merging = when("[exists ?z. p(?x, ?z) and p(?y, ?z) and B(?y)]");
    assert_eq!(cycle(&merging), "");
    assert_eq!(cycle(&(merging + "tbox { A isa exists p; }")), "B -f-> B");
}

#[test]
fn a_huge_rewriting_counts_with_more_sources() {
    let below: String = (0..400).map(|i| format!("concept A{i}; tbox {{ A{i} isa A; }}")).collect();
    let huge = below + &when("[A(?x) and A(?y) and A(?z) and B(?z)]");
    assert_eq!(cycle(&huge), "");
    assert_eq!(cycle(&(huge + "tbox { B isa A7; }")), "B -f-> B");
}

#[test]
fn the_cycle_is_a_shortest_one() {
    let long = "action long() { when A(?x) add B(f(?x)); when B(?x) add C(?x); when C(?x) add A(?x); }";
    assert_eq!(cycle(long), "A -f-> B, B --> C, C --> A");
    let short = "action short() { when C(?x) add p(?x, f(?x)); when p(?x, ?y) add C(?y); }";
    assert_eq!(cycle(&format!("{long} {short}")), "C -f-> p[2], p[2] --> C");
}

#[test]
fn finiteness_needs_called_services_to_be_deterministic_or_bounded() {
    let acyclic = |service| analyse(&format!("{service} action act() {{ when A(?x) add B(g(?x)); }}")).finite;
    assert!(acyclic("service g/1; nondet service unused/0;"));
    assert!(!acyclic("nondet service g/1;"));
    assert!(analyse("nondet service g/1 in {k}; action act() { when B(?x) add B(g(?x)); }").finite);
    assert!(!analyse(&when("B(?x)")).finite);
}
