//! No name of the user's is markup, a formula or a command to the terminal, in any format.

use crate::{Ran, kab};

const NAMES: [&str; 6] = ["=1+1", "<b>&", "a,b", "two\nlines", "\u{1b}[2J", "\u{9b}2J"];

/// Checks a property that fails on a run whose one step has all the names as arguments.
fn check(options: &str) -> Ran {
    let constants = NAMES.map(|name| format!("\"{}\"", name.replace('\n', "\\n"))).join(", ");
    let spec = format!(
        "concept Done; const {constants};
         action `@go`(?a, ?b, ?c, ?d, ?e, ?f) {{ add Done(?a), Done(?b), Done(?c), Done(?d), Done(?e), Done(?f); }}
         rule true => `@go`({constants});
         property `=cmd<&>`: AG not Done(\"<b>&\");"
    );
    let ran = kab(&spec, &format!("check spec.kab {options}")).exits(1);
    for text in [&ran.out, &ran.err] {
        assert!(!text.replace("\r\n", "\n").contains(|c: char| c.is_control() && c != '\n'), "{text:?}");
    }
    ran
}

const STEP: &str = r#"`@go`("=1+1", "<b>&", "a,b", "two\nlines", "\u{1b}[2J", "\u{9b}2J")"#;

#[test]
fn in_text() {
    check("--format text").prints(STEP);
}

#[test]
fn in_json() {
    assert_eq!(check("--format json").column("trace")[0]["steps"][0]["arguments"], serde_json::json!(NAMES));
}

#[test]
fn in_csv() {
    let row = check("--format csv").csv().remove(0);
    assert_eq!((row[2].as_str(), row[9].as_str()), ("'=cmd<&>", STEP));
    assert_eq!(check("--format csv --raw").csv()[0][2], "=cmd<&>");
}

#[test]
fn in_junit() {
    let ran = check("--format junit");
    let document = roxmltree::Document::parse(&ran.out).unwrap();
    let failure = document.descendants().find(|node| node.has_tag_name("failure")).unwrap();
    assert_eq!(failure.parent().unwrap().attribute("name"), Some("=cmd<&> under standard"));
    assert!(failure.text().unwrap().contains(STEP));
}
