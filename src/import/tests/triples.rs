use super::turtle;
use crate::syntax::Severity;

#[test]
fn triples_become_axioms_with_or_without_declarations() {
    for (triples, wanted) in [
        (
            ":r a rdf:Property ; rdfs:domain :A ; rdfs:range rdfs:Resource . :A a rdfs:Class . :a :r :b .",
            "exists r isa A; r(a, b)",
        ),
        (":r rdfs:range xsd:date, rdfs:Literal ; a owl:FunctionalProperty . :a :r 5 .", "funct r; r(a, 5)"),
        (":A owl:intersectionOf (:B) .", "A isa B; B isa A"),
        ("[] a owl:AllDisjointProperties ; owl:members (:r [ owl:inverseOf :s ]) .", "r isa not inv(s)"),
        ("[] a owl:AllDifferent ; owl:distinctMembers (:a :b) .", ""),
        (
            ":A rdfs:subClassOf [ owl:onProperty :r ; owl:onClass :B ; owl:minQualifiedCardinality 1 ] .",
            "A isa exists r.B",
        ),
        (":A rdfs:subClassOf _:c . :B rdfs:subClassOf _:c . _:c owl:complementOf :C .", "A isa not C; B isa not C"),
        (
            "[] a owl:Axiom ; owl:annotatedSource :a ; owl:annotatedProperty :r ; owl:annotatedTarget :b ; :by :me .",
            "r(a, b)",
        ),
        (
            "[] a owl:NegativePropertyAssertion ; owl:sourceIndividual :a ; owl:assertionProperty :r ; owl:targetValue 1 .",
            "`not r` isa not r; `not r`(a, 1)",
        ),
    ] {
        assert_eq!(turtle(triples).text(), wanted, "{triples}");
    }
}

#[test]
fn annotations_and_unused_expressions_carry_no_logic() {
    let imported = turtle(
        "<> a owl:Ontology ; :creator :me ; owl:imports <http://www.w3.org/2002/07/owl> .
         :note a owl:AnnotationProperty ; rdfs:domain :A ; rdfs:subPropertyOf rdfs:comment .
         :a :note 'x' ; rdfs:label 'y' . [] a owl:Class ; owl:unionOf (:A :B) .",
    );
    assert_eq!((imported.text().as_str(), imported.tree.diagnostics.len()), ("", 0));
}

#[test]
fn an_undeclared_property_of_a_class_is_an_annotation_with_a_warning() {
    let imported = turtle(":A a owl:Class ; :author :me . :r a owl:ObjectProperty . :A :r :b .");
    assert_eq!(imported.text(), "r(A, b)");
    assert!(imported.diagnostics(Severity::Warning)[0].ends_with("taken for annotation: `author`"));
}

#[test]
fn every_other_triple_is_reported() {
    for (triples, reason) in [
        (":A rdfs:subclassOf :B .", "A rdfs:subclassOf B: this triple is part of no OWL axiom"),
        (":a a owl:Clas .", "part of no OWL axiom"),
        ("[] owl:members (:A :B) .", "part of no OWL axiom"),
        ("[] a owl:AllDisjointClasses .", "missing"),
        (":A rdfs:subClassOf [ owl:onProperty :r ] .", "incomplete"),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B, :C ] .", "do not fit"),
        ("[] owl:unionOf (:A) ; owl:intersectionOf (:B) .", "do not fit"),
        (":A rdfs:subClassOf [] .", "not defined"),
        (":A rdfs:subClassOf _:c . _:c owl:complementOf _:c .", "part of itself"),
        (":A owl:unionOf _:l . _:l rdf:first :B ; rdf:rest _:l .", "circle"),
        (":A owl:unionOf [ rdf:first :B ] .", "broken off"),
        (":r owl:propertyChainAxiom (:s :t) .", "chained"),
        (":a :r [] .", "anonymous"),
        (":p a owl:AnnotationProperty ; rdfs:subPropertyOf :r . :r a owl:ObjectProperty .", "annotation property"),
        ("[] a swrl:Imp ; swrl:body ([ a swrl:ClassAtom ; swrl:classPredicate :A ]) .", "SWRL"),
        ("<> owl:imports <urn:other> .", "Import(<urn:other>): no file beside this one"),
        (
            ":r a owl:TransitiveProperty .
             [] a owl:Axiom ; owl:annotatedSource :r ; owl:annotatedProperty rdf:type ; owl:annotatedTarget owl:TransitiveProperty .",
            "transitive",
        ),
    ] {
        turtle(triples).assert_unsupported(reason);
    }
}

#[test]
fn an_unsupported_triple_has_its_own_line() {
    let text = turtle("\n# a comment\n:a :r '''two\nlines''' .\n:a owl:sameAs :b .\n:a :r :b .").text();
    assert!(text.contains("5: SameIndividual(a b)"), "{text}");
}

#[test]
fn shared_nodes_that_unfold_exponentially_are_refused() {
    let level = |n: usize| format!("_:c{n} owl:unionOf (_:c{0} _:c{0}) .", n + 1);
    let levels: String = (0..60).map(level).collect();
    turtle(&format!(":A rdfs:subClassOf _:c0 . {levels} _:c60 owl:complementOf :B ."))
        .assert_refused("beyond the limit");
}
