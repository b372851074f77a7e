//! `explore`, `analyze` and `rewrite`.

use serde_json::json;

use crate::{DOOR, ENDLESS, Folder, kab};

#[test]
fn explore_counts_each_graph() {
    let wanted = "\
spec.kab
  semantics  states  edges  deadlocks
  standard        1      0          1
  bold            2      2          1
";
    assert_eq!(kab(DOOR, "explore spec.kab -s standard,bold").exits(0).out, wanted);
}

#[test]
fn analyze_accepts_a_sound_spec() {
    let ran = kab(DOOR, "analyze spec.kab --format json").exits(0);
    let found = ["consistent", "weakly_acyclic", "finite", "cycle"].map(|field| ran.column(field).remove(0));
    assert_eq!(found, [json!(true), json!(true), json!(true), json!(null)]);
}

#[test]
fn analyze_shows_the_conflicts_of_the_first_abox() {
    let spec = format!("{DOOR} abox {{ Open(door); }}");
    kab(&spec, "analyze spec.kab")
        .exits(0)
        .prints("inconsistent")
        .prints("shut: Open isa not Locked")
        .prints("Open(door)");
    assert_eq!(kab(&spec, "analyze spec.kab --format json").column("consistent"), [false]);
}

#[test]
fn analyze_traces_a_cycle_to_its_lines() {
    kab(ENDLESS, "analyze spec.kab")
        .exits(0)
        .prints("not weakly acyclic")
        .prints("spec.kab:4:")
        .prints("Last(next(?n))");
    let cycle = kab(ENDLESS, "analyze spec.kab --format json").column("cycle").remove(0);
    assert_eq!(
        ["service", "action", "line"].map(|field| cycle[0][field].clone()),
        [json!("next"), json!("count"), json!(4)]
    );
}

#[test]
fn rewrite_lists_the_queries_or_the_program() {
    let folder = Folder::with(&[(
        "spec.kab",
        "concept Person, Student; tbox { Student isa Person; } property p: [exists ?x. Person(?x)];",
    )]);
    assert_eq!(folder.kab("rewrite spec.kab Person(?x)").exits(0).prints("Student(?x)").out.lines().count(), 2);
    assert_eq!(
        folder.kab("rewrite spec.kab Person(?x) --format json").column("queries")[0].as_array().unwrap().len(),
        2
    );
    folder.kab("rewrite spec.kab").exits(0).prints(":-").prints("Student(");
    folder.run(&["rewrite", "spec.kab", "not Person(?x)"]).exits(2).says("brackets");
    folder.kab("rewrite spec.kab Persn(?x)").exits(2).says("`Person`");
}
