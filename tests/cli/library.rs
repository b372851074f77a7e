//! The library gives what the command gives.

use kab::{Options, Semantics, Spec, Verdict};

use crate::{DOOR, ENDLESS, Folder};

#[test]
fn a_finding_displays_as_the_command_shows_it() {
    let folder = Folder::with(&[("spec.kab", DOOR)]);
    let options = Options::new().semantics(&[Semantics::Bold]).threads(1);
    let report = Spec::load(folder.0.path().join("spec.kab"), &options).unwrap().check(&options).unwrap();
    assert!(!report.is_as_expected());
    folder.kab("check spec.kab -s bold").prints(&report.findings()[0].to_string());
}

#[test]
fn an_error_has_its_place() {
    let error = Spec::from_text("bad.kab", "\nabox { Nope(a); }", &Options::new()).unwrap_err();
    assert_eq!(error.messages()[0].place(), Some(("bad.kab", 2, 8)));
    assert!(error.to_string().contains("abox { Nope(a); }"));
}

#[test]
fn a_bound_gives_unknown_and_an_unknown_property_an_error() {
    let options = Options::new().max_states(10);
    let spec = Spec::from_text("endless.kab", ENDLESS, &options).unwrap();
    let report = spec.check(&options).unwrap();
    assert_eq!(report.verdict("goes_on", Semantics::Standard), Some(Verdict::Unknown));
    assert!(report.warnings().iter().any(|warning| warning.text().contains("infinitely many")));
    assert!(spec.check(&options.property("typo")).unwrap_err().messages()[0].text().contains("`typo`"));
}
