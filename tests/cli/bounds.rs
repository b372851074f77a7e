//! Bounds and interrupts.

use serde_json::json;

use crate::{DOOR, ENDLESS, kab};

#[test]
fn the_bound_that_struck_is_named() {
    kab(ENDLESS, "check spec.kab --max-states 20").exits(3).prints("bound of 20 states; raise --max-states");
    for (option, bound) in [
        ("--max-states 20", json!({"kind": "states", "limit": 20})),
        ("--timeout 0.05", json!({"kind": "time", "limit": 0.05})),
        ("--max-memory 1K", json!({"kind": "memory", "limit": 1024})),
    ] {
        for command in ["check", "explore"] {
            assert_eq!(
                kab(ENDLESS, &format!("{command} spec.kab {option} --format json")).exits(3).column("bound"),
                std::slice::from_ref(&bound)
            );
        }
    }
}

#[test]
fn an_incomplete_graph_says_so() {
    kab(ENDLESS, "explore spec.kab --max-states 20").exits(3).prints("incomplete");
    kab(DOOR, "explore spec.kab --max-states 20").exits(0).omits("incomplete");
}

#[test]
fn one_explosive_step_meets_a_low_bound_on_states() {
    let facts: String = (0..30).map(|n| format!("Asked(a{n});")).collect();
    let spec = format!(
        "concept Asked, Got; service f/1; abox {{ {facts} }}
         action ask() {{ keep all; when Asked(?x) add Got(f(?x)); }} rule true => ask();"
    );
    assert_eq!(kab(&spec, "explore spec.kab --max-states 50 --format json").exits(3).column("states"), [50]);
}

#[test]
fn only_a_spec_that_may_be_infinite_gets_the_default_bound_and_any_given_bound_replaces_it() {
    let spec = format!("{ENDLESS} property starts: EX true;");
    kab(&spec, "check spec.kab -p starts").exits(0).says("infinitely many").says("20 s");
    assert!(
        !kab(&spec, "check spec.kab -p starts --max-states none").exits(0).says("infinitely many").err.contains("20 s")
    );
    assert!(!kab(DOOR, "check spec.kab").exits(0).err.contains("infinitely many"));
}

#[test]
#[cfg(unix)]
fn an_interrupt_prints_what_is_known() {
    use std::io::Read;
    use std::process::{Command, Stdio};

    let folder = crate::Folder::with(&[("a.kab", ENDLESS), ("b.kab", DOOR)]);
    let mut command = folder.command(&["check", "a.kab", "b.kab", "--format", "json"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // The warning that the spec may be infinite comes just before the exploration.
    child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert!(Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap().success());
    let ran = crate::Ran::from(child.wait_with_output().unwrap()).exits(3).says("skipped 1 spec");
    assert_eq!(ran.column("verdict"), ["unknown"]);
    assert_eq!(ran.column("bound")[0]["kind"], "interrupt");
}
