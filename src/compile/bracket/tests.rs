use std::collections::BTreeSet;

use fastrand::Rng;

use super::{Bracket, Rewriter};
use crate::compile::ontology::Ontology;
use crate::compile::ontology::chase::{self, Model, Valuation, first_bracket, load};
use crate::datalog::{Literal, Program, Rule, Term};
use crate::spec::{Spec, Value};
use crate::syntax::Diagnostic;

type Rows = BTreeSet<Vec<Value>>;

fn rewrite(spec: &Spec) -> Result<(Program, Bracket), Diagnostic> {
    let ontology = Ontology::new(spec, &[1]);
    let (mut program, mut rewriter) = Rewriter::standalone(spec, &ontology);
    let bracket = rewriter.bracket(&mut program, first_bracket(spec))?;
    Ok((program, bracket))
}

fn row(terms: &[Term], valuation: &Valuation) -> Vec<Value> {
    let value = |term: &Term| match *term {
        Term::Variable(id) => valuation[&id],
        Term::Value(value) | Term::Tag(value) => value,
    };
    terms.iter().map(value).collect()
}

/// The valuations that also take the terms to one of the rows.
fn join(valuations: Vec<Valuation>, terms: &[Term], rows: &Rows) -> Vec<Valuation> {
    let extend = |mut valuation: Valuation, values: &Vec<Value>| {
        for (term, &value) in terms.iter().zip(values) {
            if let Term::Variable(id) = *term {
                valuation.entry(id).or_insert(value);
            }
        }
        (row(terms, &valuation) == *values).then_some(valuation)
    };
    valuations.iter().flat_map(|one| rows.iter().filter_map(|values| extend(one.clone(), values))).collect()
}

fn apply(spec: &Spec, rule: &Rule, relations: &[Rows]) -> Rows {
    let equal = (0..spec.named_values()).map(|value| vec![value, value]).collect();
    let valuations = rule.body.iter().fold(vec![Valuation::new()], |valuations, literal| match literal {
        Literal::Holds(atom) => join(valuations, &atom.terms, &relations[atom.relation]),
        &Literal::Equal(left, right) => join(valuations, &[left, right], &equal),
        _ => panic!("{literal:?} is not positive"),
    });
    valuations.iter().map(|valuation| row(&rule.head, valuation)).collect()
}

fn evaluate(spec: &Spec, program: &Program) -> Vec<Rows> {
    let mut relations = Vec::new();
    for (id, definition) in (0..).zip(&program.relations) {
        let asserted = spec.abox.iter().filter(|fact| fact.predicate == id).map(|fact| fact.values.to_vec());
        let rows = asserted.chain(definition.rules.iter().flat_map(|rule| apply(spec, rule, &relations))).collect();
        relations.push(rows);
    }
    relations
}

fn holds(bracket: &Bracket, relations: &[Rows], valuation: &Valuation) -> bool {
    match bracket {
        Bracket::All(parts) => parts.iter().all(|part| holds(part, relations, valuation)),
        Bracket::Any(parts) => parts.iter().any(|part| holds(part, relations, valuation)),
        Bracket::Holds(atom) => relations[atom.relation].contains(&row(&atom.terms, valuation)),
    }
}

fn is_certain(base: &str, query: &str) -> bool {
    let spec = load(&format!("{} {base} rule {query} => act();", chase::NAMES));
    let (program, bracket) = rewrite(&spec).unwrap();
    holds(&bracket, &evaluate(&spec, &program), &Valuation::new())
}

fn rules(spec: &Spec) -> usize {
    rewrite(spec).unwrap().0.relations.iter().map(|definition| definition.rules.len()).sum()
}

/// `p(?x0, ?x1) and p(?x1, ?x2) and ...` with every variable existential.
fn path(length: usize) -> String {
    let variables: Vec<_> = (0..=length).map(|i| format!("?x{i}")).collect();
    let atoms: Vec<_> = variables.windows(2).map(|ends| format!("p({})", ends.join(", "))).collect();
    format!("[exists {}. {}]", variables.join(", "), atoms.join(" and "))
}

#[test]
fn rewritings_give_the_answers_of_the_chase() {
    let mut only_through_unnamed = 0;
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let text = format!("{} rule {} => act();", chase::random_base(rng), chase::random_bracket(rng));
        let spec = load(&text);
        let (ucq, (program, bracket)) = (first_bracket(&spec), rewrite(&spec).unwrap());
        let relations = evaluate(&spec, &program);
        let model = Model::chase(&spec, &spec.inclusions, &spec.abox);
        for valuation in chase::valuations(&spec, ucq.free_variables().iter().map(|variable| variable.id)) {
            let certain = model.satisfies(ucq, &valuation);
            assert_eq!(holds(&bracket, &relations, &valuation), certain, "{text}\n{valuation:?}");
            let names_suffice = |named: &Valuation| {
                model.satisfies(ucq, &named.iter().chain(&valuation).map(|(&k, &v)| (k, v)).collect())
            };
            only_through_unnamed += usize::from(certain && !chase::valuations(&spec, 0..4).iter().any(names_suffice));
        }
    }
    assert!(only_through_unnamed > 150, "{only_through_unnamed}");
}

#[test]
fn the_terms_around_an_unnamed_individual_are_one() {
    let base = "tbox { A isa exists p; } abox { A(a), A(b); }";
    assert!(is_certain(base, "[exists ?y, ?z. p(a, ?y) and p(?z, ?y) and A(?z)]"));
    assert!(!is_certain(base, "[exists ?y. p(a, ?y) and p(b, ?y)]"));
}

#[test]
fn a_match_may_lie_at_any_depth() {
    let base = "tbox { A isa exists p.B; B isa exists q; exists inv(q) isa exists r.C; } abox { A(a); }";
    assert!(is_certain(base, "[exists ?x, ?y. r(?x, ?y) and C(?y)]"));
    assert!(!is_certain(base, "[exists ?x, ?y. r(?x, ?y) and B(?x)]"));
}

#[test]
fn many_sub_roles_do_not_multiply_along_a_path() {
    let sub_role = |i| format!("role p{i}; tbox {{ p{i} isa p; A isa exists p{i}.A; exists inv(p{i}) isa A; }}");
    let base = (0..50).map(sub_role).collect::<String>() + "abox { A(a); }";
    assert!(is_certain(&base, &path(6)));
    assert!(rules(&load(&format!("{} {base} rule {} => act();", chase::NAMES, path(6)))) < 1000);
}

#[test]
fn connectives_above_exists_need_no_rules() {
    let spec = load(&format!("{} rule [A(?x) or B(a) and p(?x, b)] => act();", chase::NAMES));
    assert_eq!(rules(&spec), 0);
}

#[test]
fn disjunctions_that_share_no_existential_variable_are_not_multiplied_out() {
    let parts: Vec<_> = (0..40).map(|i| format!("(exists ?y{i}. A(?y{i}) or p(a, ?y{i}))")).collect();
    assert!(is_certain("abox { p(a, b); }", &format!("[exists ?x. {} and p(?x, b)]", parts.join(" and "))));
}

#[test]
fn disjunctions_of_atoms_with_the_same_terms_are_not_multiplied_out() {
    let query = format!("[exists ?x. {}]", ["(A(?x) or B(?x)) and (p(a, ?x) or q(a, ?x))"; 40].join(" and "));
    assert!(is_certain("tbox { C isa exists q.B; } abox { C(a); }", &query));
    assert!(!is_certain("tbox { C isa exists q.C; } abox { C(a); }", &query));
}

#[test]
fn a_query_that_is_too_hard_is_refused_at_its_place() {
    let disjunctions = format!("[exists ?x. {}]", ["(A(?x) or p(?x, a))"; 40].join(" and "));
    for query in [disjunctions, path(60)] {
        let spec = load(&format!("{} tbox {{ A isa exists p; p isa inv(p); }} rule {query} => act();", chase::NAMES));
        let error = rewrite(&spec).unwrap_err();
        assert!(error.message.contains("too hard to rewrite"), "{}", error.message);
        assert!(query.contains(spec.sources.slice(error.span.unwrap())));
    }
}
