use super::{Imported, ontology};
use crate::import::is_ontology;
use crate::import::term::{OWL, RDF};
use crate::syntax::Severity;

const FUNCTIONAL: &str = include_str!("../../../tests/imports/library.ofn");
const OWL_XML: &str = include_str!("../../../tests/imports/library.owx");
const RDF_XML: &str = include_str!("../../../tests/imports/library.rdf");
const TURTLE: &str = include_str!("../../../tests/imports/library.ttl");

fn rdf_xml(prolog: &str, body: &str) -> Imported {
    ontology(&format!("{prolog}<rdf:RDF xmlns:rdf='{RDF}' xmlns='urn:a#'>{body}</rdf:RDF>"))
}

#[test]
fn specs_are_not_taken_for_ontologies() {
    for spec in ["", "concept A;", "// <owl>\nrole r;", "# a comment\nconcept A;", "property p: true;"] {
        assert!(!is_ontology(spec), "{spec}");
    }
    for text in ["# c\n<urn:a> a <urn:B> .", "PREFIX : <urn:a#>", "_:a a <urn:B> .", "[] a <urn:B> .", "Ontology ()"] {
        assert!(is_ontology(text), "{text}");
        assert_eq!(ontology(text).diagnostics(Severity::Error), [""; 0], "{text}");
    }
}

#[test]
fn a_file_that_is_cut_off_anywhere_is_an_error() {
    for text in [FUNCTIONAL, OWL_XML, RDF_XML, TURTLE] {
        let ends_statement = |cut: &str| text == TURTLE && cut.trim_end().ends_with(" .");
        for cut in
            text.trim_end().char_indices().step_by(7).map(|(at, _)| &text[..at]).filter(|cut| !ends_statement(cut))
        {
            assert_ne!(ontology(cut).diagnostics(Severity::Error).len(), 0, "{cut}");
        }
        ontology(&text[..text.trim_end().len() - 1]).assert_refused("may be cut off");
    }
}

#[test]
fn non_breaking_spaces_and_leading_blank_lines_change_nothing() {
    for text in [FUNCTIONAL, OWL_XML, RDF_XML, TURTLE] {
        let pasted =
            format!("\n{}", text.replace("  ", "\u{A0} ").replace(" :", "\u{A0}:").replace(" rdf:", "\u{A0}rdf:"));
        assert_eq!(ontology(&pasted).text(), ontology(text).text());
    }
}

#[test]
fn other_formats_are_refused_by_name() {
    for (text, cause) in [
        ("<Ontology xmlns='http://www.w3.org/2006/12/owl2-xml#'/>", "draft of OWL/XML"),
        ("<!DOCTYPE html><html></html>", "its root `html`"),
        ("Prefix: : <urn:a#>\nOntology: <urn:a>", "Manchester"),
        ("{ \"@context\": {} }", "JSON-LD"),
        ("format-version: 1.2", "OBO"),
        ("Ontology(\nSubClassOf(a:A a:B))", "line 2: the prefix `a:` is not declared"),
        ("Ontology() Ontology()", "nothing after"),
        ("@prefix : <urn:a#> .\n:a :b .\n:a :b :c .", "line 2: this is not valid Turtle"),
        (
            &format!("<Ontology xmlns='{OWL}'>\n<SubClassOf><Class/></SubClassOf></Ontology>"),
            "line 2: this element lacks",
        ),
    ] {
        ontology(text).assert_refused(cause);
    }
}

#[test]
fn rdf_xml_that_would_lose_content_is_refused() {
    for (body, cause) in [
        ("<A rdf:about='a'>stray</A>", "the text `stray`"),
        ("<A rdf:about='a'><r><B/><C/></r></A>", "several values"),
        ("<A rdf:about='a'><r rdf:resource='b'><B/></r></A>", "another in its content"),
        ("<A rdf:about='a'><r rdf:parseType='collection'><B/></r></A>", "parseType"),
        ("<A rdf:about='a'><r rdf:about='b'/></A>", "`rdf:about` does not belong"),
        ("<A rdf:resource='a'/>", "`rdf:resource` does not belong"),
        ("<A rdf:about='a'>\n</B>", "line 2: this is not well-formed XML"),
    ] {
        rdf_xml("", body).assert_refused(cause);
    }
}

#[test]
fn rdf_xml_may_be_nested_to_any_depth() {
    let imported = rdf_xml("", &format!("{}{}", "<A rdf:about='#a'><r>".repeat(20_000), "</r></A>".repeat(20_000)));
    assert_eq!(imported.text(), "A(a); r(a, a); r(a, )");
}

#[test]
fn entities_expand_only_within_a_limit_and_never_from_outside() {
    let with_entities = |entities: &str, value: &str| {
        rdf_xml(&format!("<!DOCTYPE r [{entities}]>"), &format!("<A rdf:about='#a'><r>{value}</r></A>"))
    };
    assert_eq!(with_entities("<!ENTITY a '&b;&b;'><!ENTITY b 'ha'>", "&a;").text(), "A(a); r(a, haha)");
    let laughs: String = (1..10).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
    with_entities(&format!("<!ENTITY e0 'ha'>{laughs}"), "&e9;").assert_refused("beyond the limit");
    with_entities(&format!("<!ENTITY a '{}'>", "x".repeat(20_000)), &"&a;".repeat(20_000))
        .assert_refused("beyond the limit");
    with_entities("<!ENTITY a '&a;'>", "&a;").assert_refused("entity reference loop");
    with_entities("<!ENTITY a SYSTEM 'o.owl'>", "&a;").assert_refused("unknown entity");
}
