use fastrand::Rng;

use super::minimal_rewriting;
use crate::compile::ontology::chase::{self, Model, Valuation, first_bracket, load};
use crate::spec::{Formula, FormulaKind};
use crate::syntax::Diagnostic;

fn try_rewriting(items: &str, query: &str) -> Result<Vec<String>, Diagnostic> {
    let spec = load(&format!("{} {items} rule {query} => act();", chase::NAMES));
    minimal_rewriting(&spec, first_bracket(&spec))
}

fn rewriting(axioms: &str, query: &str) -> Vec<String> {
    try_rewriting(&format!("tbox {{ {axioms} }}"), query).unwrap()
}

fn is_true(query: &Formula, model: &Model, valuation: &Valuation) -> bool {
    match &query.kind {
        FormulaKind::Known(ucq) => model.satisfies(ucq, valuation),
        FormulaKind::Equal(left, right) => chase::value(left, valuation) == chase::value(right, valuation),
        FormulaKind::And(parts) => parts.iter().all(|part| is_true(part, model, valuation)),
        _ => panic!("{query:?} is no conjunctive query"),
    }
}

#[test]
fn the_printed_queries_give_the_answers_of_the_chase_without_the_tbox() {
    for seed in 0..150 {
        let rng = &mut Rng::with_seed(seed);
        let (base, query) = (chase::random_base(rng), chase::random_bracket(rng));
        let spec = load(&format!("{base} rule {query} => act();"));
        let queries = minimal_rewriting(&spec, first_bracket(&spec)).unwrap();
        // With the same start, ?x and ?y have the ids 0 and 1 in each rule.
        let rules = [&query].into_iter().chain(&queries).map(|text| format!("rule ?x = ?y and ({text}) => act();"));
        let spec = load(&(base.clone() + &rules.collect::<String>()));
        let parts: Vec<_> = spec.rules.iter().map(|rule| rule.condition.parts().split_off(1)).collect();
        let [chased, asserted] = [&spec.inclusions[..], &[]].map(|axioms| Model::chase(&spec, axioms, &spec.abox));
        for valuation in chase::valuations(&spec, 0..2) {
            let all = |parts: &[&Formula], model| parts.iter().all(|part| is_true(part, model, &valuation));
            let found = parts[1..].iter().any(|parts| all(parts, &asserted));
            assert_eq!(found, all(&parts[0], &chased), "{base}\n{query}\n{queries:#?}");
        }
    }
}

#[test]
fn an_atom_is_rewritten_to_what_lies_below_it() {
    let queries = rewriting("B isa A; exists inv(p) isa B; C isa not A;", "A(?x)");
    assert_eq!(queries, ["[A(?x)]", "[B(?x)]", "[exists ?y1. p(?y1, ?x)]"]);
}

#[test]
fn implied_atoms_and_contained_queries_are_dropped() {
    assert_eq!(rewriting("exists p isa A; B isa A;", "[A(?x) and p(?x, ?y)]"), ["[p(?x, ?y)]"]);
    assert_eq!(rewriting("", "[exists ?y, ?z. p(?x, ?y) and p(?x, ?z) or p(?x, a)]"), ["[exists ?y1. p(?x, ?y1)]"]);
}

#[test]
fn a_qualified_existential_shows_no_internal_role() {
    let queries = rewriting("A isa exists p.B;", "[exists ?y. p(?y1, ?y) and B(?y)]");
    assert_eq!(queries, ["[A(?y1)]", "[exists ?y2. B(?y2) and p(?y1, ?y2)]"]);
}

#[test]
fn merged_answers_are_written_as_equalities() {
    let shared = |other| rewriting("A isa exists p;", &format!("[exists ?z. p(?x, ?z) and p({other}, ?z)]")).remove(0);
    assert_eq!(shared("?y"), "[A(?x)] and ?y = ?x");
    assert_eq!(shared("a"), "[A(a)] and ?x = a");
}

#[test]
fn odd_names_are_quoted() {
    let query = r#"[`my role`(?x, "two\nlines")]"#;
    assert_eq!(try_rewriting(r#"role `my role`; const "two\nlines";"#, query).unwrap(), [query]);
}

#[test]
fn a_huge_rewriting_is_refused() {
    let below: String = (0..400).map(|i| format!("concept A{i}; tbox {{ A{i} isa A; }}")).collect();
    assert_eq!(try_rewriting(&below, "A(?x)").unwrap().len(), 401);
    let error = try_rewriting(&below, "[A(?x) and A(?y) and A(?z)]").unwrap_err();
    assert!(error.message.contains("too large") && error.span.is_some(), "{error:?}");
}
