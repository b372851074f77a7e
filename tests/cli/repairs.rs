//! `kab repairs`

use serde_json::json;

use crate::{DOOR, kab};

const MERGED: &str = r#"concept PhD, Student, Person, Firm, Ghost, A, B; role worksFor, heads, boss, haunts;
    tbox {
      PhD isa Student; Student isa Person; kinds: Person isa not Firm;
      heads isa worksFor; exists inv(worksFor) isa Firm; funct boss;
      Ghost isa exists haunts.A; exists inv(haunts) isa B; A isa not B; Ghost isa not Student;
    }
    abox { PhD(ann), heads(bob, ann), Ghost(zoe), Student(zoe), boss(a, "b\n"), boss(a, c); }"#;

/// A spec in which each pair of numbered facts conflicts.
fn with_conflicts(facts: usize, pairs: impl Iterator<Item = (usize, usize)>) -> String {
    let each = |show: fn(usize) -> String| (0..facts).map(show).collect::<Vec<_>>().join(", ");
    let axioms: String = pairs.map(|(a, b)| format!("C{a} isa not C{b}; ")).collect();
    format!("concept {}; tbox {{ {axioms} }} abox {{ {}; }}", each(|n| format!("C{n}")), each(|n| format!("C{n}(x)")))
}

#[test]
fn conflicts_are_minimal_and_a_fact_that_fails_alone_costs_no_other_its_place() {
    let result = kab(MERGED, "repairs spec.kab --limit 1 --format json").exits(0).json()["results"][0].clone();
    let conflicts: Vec<_> =
        result["conflicts"].as_array().unwrap().iter().map(|it| json!([it["label"], it["facts"]])).collect();
    let expected = [
        json!(["kinds", [["PhD", "ann"], ["heads", "bob", "ann"]]]),
        json!(["funct boss", [["boss", "a", "b\n"], ["boss", "a", "c"]]]),
        json!(["A isa not B", [["Ghost", "zoe"]]]),
    ];
    assert_eq!(conflicts, expected);
    assert_eq!((&result["count"], &result["certain"]), (&json!("4"), &json!([["Student", "zoe"]])));
    assert_eq!(result["repairs"], json!([[["PhD", "ann"], ["Student", "zoe"], ["boss", "a", "b\n"]]]));
}

#[test]
fn the_text_gives_the_inclusions_behind_a_conflict() {
    kab(MERGED, "repairs spec.kab")
        .prints("since PhD isa Student; Student isa Person; heads isa worksFor; exists inv(worksFor) isa Firm\n")
        .prints("Ghost(zoe) alone\n    since Ghost isa exists haunts.A; exists inv(haunts) isa B\n")
        .prints(r#"boss(a, "b\n") with boss(a, c)"#);
}

#[test]
fn a_consistent_abox_is_its_own_repair() {
    let ran = kab(DOOR, "repairs spec.kab --format json").exits(0);
    assert_eq!((ran.column("count"), ran.column("repairs")), (vec![json!("1")], vec![json!([[["Locked", "door"]]])]));
}

#[test]
fn repairs_are_counted_without_listing() {
    let separate = with_conflicts(400, (0..200).map(|n| (2 * n, 2 * n + 1)));
    // A path with a leaf at each node has a repair for each independent set of the path: a Fibonacci number.
    let comb = with_conflicts(200, (0..100).map(|n| (n, n + 100)).chain((1..100).map(|n| (n - 1, n))));
    for (spec, count) in
        [(separate, "1606938044258990275541962092341162602522202993782792835301376"), (comb, "927372692193078999176")]
    {
        kab(&spec, "repairs spec.kab").exits(0).prints(&format!("\n{count} repairs\n"));
    }
}

#[test]
fn a_count_that_a_bound_cuts_short_is_unknown() {
    let mut random = fastrand::Rng::with_seed(1);
    let tangle = with_conflicts(400, (0..2000).map(|_| (random.usize(..200), random.usize(200..400))));
    assert_eq!(kab(&tangle, "repairs spec.kab --timeout 0.1 --format json").exits(3).column("count"), [json!(null)]);
}
