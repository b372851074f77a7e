//! Warnings that a success may be empty.

use crate::{DOOR, kab};

const LAMP: &str = "\
concept Off, On, Broken;
abox { Off(lamp); }
action light(?l) { keep all; del Off(?l) add On(?l); }
rule Off(?l) => light(?l);
";

#[track_caller]
fn warnings(spec: &str) -> Vec<String> {
    let output = kab(spec, "check spec.kab --format json").exits(0).json();
    output["warnings"].as_array().unwrap().iter().map(|it| it["message"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_warns(spec: &str, words: &str) {
    let found = warnings(spec);
    assert!(found.len() == 1 && found[0].contains(words), "{found:?}");
}

#[test]
fn an_action_that_never_happened_comes_with_the_cause() {
    let mend = format!("{LAMP} action mend(?l) {{ keep all; del Broken(?l); }} property p: AG live(lamp);");
    assert_warns(&mend, "`mend` never happened: no rule calls it");
    assert_warns(&format!("{mend} rule Broken(?l) => mend(?l);"), "`mend` never happened: its rule never matched");
    assert_warns(DOOR, "`force` never happened: each of its outcomes would violate `shut`");
}

#[test]
fn an_early_stop_proves_nothing_of_the_rest() {
    let late = "action dim(?l) { keep all; add Broken(?l); } rule On(?l) => dim(?l);";
    let properties = "property p: Off(lamp) or AG (Broken(lamp) implies false);";
    assert_eq!(warnings(&format!("{LAMP} {late} {properties}")), [""; 0]);
}

#[test]
fn an_implication_whose_left_side_was_never_true_is_named() {
    for property in ["AG forall ?l. Broken(?l) implies AF On(?l)", "AG (EX Broken(lamp) implies false)"] {
        assert_warns(&format!("{LAMP} property p: {property};"), "left side of this `implies` is never true");
    }
    assert_warns(&format!("{LAMP} property p: On(lamp) implies AG On(lamp);"), "not true in the first state");
    assert_eq!(warnings(&format!("{LAMP} property p: AG forall ?l. On(?l) implies AG On(?l);")), [""; 0]);
}

#[test]
fn a_left_side_that_only_a_gone_value_satisfies_is_no_cause() {
    let spec = "concept A; abox { A(a); } action forget() {} rule true => forget();
                property p: forall ?x. AG (not live(?x) implies not A(?x));";
    assert_eq!(warnings(spec), [""; 0]);
}

#[test]
fn a_missing_keep_an_empty_concept_and_a_lack_of_properties_are_named() {
    let smash = "action smash(?l) { add Broken(?l); } rule On(?l) => smash(?l); property p: true;";
    assert_warns(&format!("{LAMP} {smash}"), "`smash` has no `keep`");
    let empty = "tbox { Broken isa On; Broken isa not On; } property p: true;";
    assert_warns(&format!("{LAMP} {empty}"), "`Broken` can have no member");
    assert_warns(LAMP, "no properties");
}

#[test]
fn an_operator_that_covers_only_the_left_side_is_pointed_out() {
    assert_warns(&format!("{LAMP} property p: AG Off(lamp) implies AF Broken(lamp);"), "`AG (p implies q)`");
    assert_warns(&format!("{LAMP} property p: forall ?l. AG On(?l) implies false;"), "`AG (p implies q)`");
    assert_eq!(warnings(&format!("{LAMP} property p: AG live(lamp) implies AF On(lamp);")), [""; 0]);
}

#[test]
fn deleting_what_is_only_entailed_is_named() {
    let spec = format!(
        "{LAMP} concept Hot; tbox {{ On isa Hot; }} action cool(?l) {{ keep all; del Hot(?l); }}
         rule Hot(?l) => cool(?l); property p: true;"
    );
    assert_warns(&spec, "never asserted; delete the facts that entail it, such as those of `On`");
    assert_eq!(warnings(&format!("{spec} abox {{ Hot(stove); }}")), [""; 0]);
}
