use super::functional;
use crate::syntax::Severity;
use crate::syntax::ast::{EntityKind, Item};

#[track_caller]
fn assert_translations(cases: &[(&str, &str)]) {
    for (axioms, wanted) in cases {
        assert_eq!(functional(axioms).text(), *wanted, "{axioms}");
    }
}

#[test]
fn class_axioms_become_inclusions_and_denials() {
    assert_translations(&[
        ("EquivalentClasses(:A :B :C)", "A isa B; B isa C; C isa A"),
        ("DisjointClasses(:A :B :C) DisjointClasses(:B :A)", "A isa not B; A isa not C; B isa not C"),
        (
            "SubClassOf(ObjectUnionOf(:A :B) ObjectIntersectionOf(:C ObjectComplementOf(:D)))",
            "A isa C; A isa not D; B isa C; B isa not D",
        ),
        ("SubClassOf(ObjectIntersectionOf(:A :B) owl:Nothing)", "A isa not B"),
        ("SubClassOf(:A owl:Thing) SubClassOf(owl:Nothing :A) SubClassOf(:A ObjectMinCardinality(0 :r))", ""),
        ("SubClassOf(:A owl:Nothing)", "A isa not A"),
        ("SubClassOf(:A ObjectMinCardinality(1 :r :B))", "A isa exists r.B"),
        ("SubClassOf(:A ObjectMaxCardinality(0 :r))", "A isa not exists r"),
        ("SubClassOf(owl:Thing ObjectAllValuesFrom(:r :A))", "exists inv(r) isa A"),
        ("SubClassOf(owl:Thing DataMaxCardinality(1 :r))", "funct r"),
        ("EquivalentClasses(:A DataSomeValuesFrom(:r rdfs:Literal))", "A isa exists r; exists r isa A"),
        ("DisjointUnion(:A :B owl:Nothing)", "A isa B; B isa A"),
    ]);
}

#[test]
fn property_axioms_become_inclusions_and_denials() {
    assert_translations(&[
        (
            "InverseObjectProperties(:r :s) InverseFunctionalObjectProperty(:s)",
            "r isa inv(s); inv(s) isa r; funct inv(s)",
        ),
        ("EquivalentDataProperties(:r :s) DisjointDataProperties(:r :t)", "r isa s; s isa r; r isa not t"),
        ("SymmetricObjectProperty(:r) AsymmetricObjectProperty(:s)", "r isa inv(r); s isa not inv(s)"),
        ("ObjectPropertyRange(ObjectInverseOf(:r) :A)", "exists r isa A"),
        ("SubObjectPropertyOf(:r owl:topObjectProperty) SubDataPropertyOf(owl:bottomDataProperty :s)", ""),
        ("SubObjectPropertyOf(:r owl:bottomObjectProperty)", "r isa not r"),
    ]);
}

#[test]
fn auxiliary_names_stand_for_complex_classes_and_for_negated_roles() {
    assert_translations(&[
        (
            "SubClassOf(:A ObjectSomeValuesFrom(:r ObjectIntersectionOf(:B ObjectSomeValuesFrom(:s :C))))",
            "`B and exists s.C` isa B; `B and exists s.C` isa exists s.C; A isa exists r.`B and exists s.C`",
        ),
        ("ClassAssertion(ObjectIntersectionOf(:A ObjectComplementOf(:B)) :a)", "`not B` isa not B; A(a); `not B`(a)"),
        ("NegativeObjectPropertyAssertion(ObjectInverseOf(:r) :a :b)", "`not r` isa not r; `not r`(b, a)"),
        ("ClassAssertion(owl:Nothing :a)", "`owl:Nothing` isa not `owl:Nothing`; `owl:Nothing`(a)"),
        ("DifferentIndividuals(:a :b :a)", "`owl:Nothing` isa not `owl:Nothing`; `owl:Nothing`(a)"),
        ("ClassAssertion(ObjectHasValue(:r :b) :a) ClassAssertion(owl:Thing _:x)", "r(a, b)"),
    ]);
}

#[test]
fn an_unsupported_axiom_is_reported_and_no_part_of_it_is_kept() {
    for (axiom, reason) in [
        (
            "EquivalentClasses(:A ObjectIntersectionOf(:B :C))",
            "EquivalentClasses(A ObjectIntersectionOf(B C)): it needs an intersection",
        ),
        ("DisjointUnion(:A :B :C)", "union on the right"),
        ("SubClassOf(ObjectSomeValuesFrom(:r :A) :B)", "on the left"),
        ("SubClassOf(:A ObjectAllValuesFrom(:r :B))", "`only`"),
        ("SubClassOf(:A ObjectExactCardinality(1 :r))", "counted"),
        ("SubClassOf(owl:Thing :A)", "all individuals"),
        (
            "SubClassOf(DataSomeValuesFrom(:age DatatypeRestriction(xsd:integer xsd:minInclusive \"18\")) :Adult)",
            "data values",
        ),
        ("SubObjectPropertyOf(ObjectPropertyChain(:r :s) :t)", "chained"),
        ("SubObjectPropertyOf(owl:topObjectProperty :r)", "top property"),
        ("TransitiveObjectProperty(:r)", "transitive"),
        ("IrreflexiveObjectProperty(:r)", "irreflexive"),
        ("SameIndividual(:a :b)", "different names"),
        ("HasKey(:A (:r) ())", "key"),
        ("ObjectPropertyAssertion(:r :a _:x)", "anonymous"),
        ("DLSafeRule(Body(ClassAtom(:A Variable(:x))) Head())", "SWRL"),
        ("SubClasOf(:A :B)", "not an axiom"),
        ("SubClassOf(:A :B :C)", "not an axiom"),
        ("Declaration(Class(:A) SubClassOf(:A :B))", "OWL 2"),
    ] {
        functional(axiom).assert_unsupported(reason);
    }
}

#[test]
fn an_unsupported_axiom_still_declares_its_names() {
    let imported = functional("SubClassOf(:A ObjectHasValue(:r :a))");
    let Item::Entities(entities) = &imported.tree.items[0] else { panic!("entities come first") };
    let found: Vec<_> = entities.iter().map(|entity| (entity.kind, &imported.symbols[entity.local])).collect();
    assert_eq!(found, [(EntityKind::Concept, "A"), (EntityKind::Role, "r"), (EntityKind::Individual, "a")]);
}

#[test]
fn a_literal_is_its_text_and_one_warning_says_so() {
    let values = [r#""7"^^xsd:int"#, r#""chat"@fr"#, r#""a\"b@en"^^rdf:PlainLiteral"#];
    let imported = functional(&values.map(|value| format!("DataPropertyAssertion(:r :a {value})")).concat());
    assert_eq!(imported.text(), "r(a, 7); r(a, chat); r(a, a\"b)");
    assert!(matches!(&imported.diagnostics(Severity::Warning)[..], [only] if only.contains("not interpreted")));
}

#[test]
fn what_would_unfold_too_far_is_refused() {
    functional(&format!("SubClassOf(:A {}:B{})", "ObjectComplementOf(".repeat(5000), ")".repeat(5000)))
        .assert_refused("100 levels");
    functional(&format!("DisjointClasses({})", ":A ".repeat(5000))).assert_refused("beyond the limit");
    let unions = "ObjectUnionOf(:A :B) ".repeat(60);
    functional(&format!("SubClassOf(ObjectIntersectionOf({unions}) :C)")).assert_refused("beyond the limit");
}
