//! For tests: random knowledge bases, and the chase, which builds their least model one fact at a time.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use crate::spec::{self, Atom, Basic, Fact, FormulaKind, InclusionKind, PredicateId, Role, Spec, Term, Ucq, Value};

/// The declarations of every random spec.
pub const NAMES: &str = "concept A, B, C; role p, q, r; const a, b, c; action act() {}";

/// How far the chase goes below a named individual, and below the first unnamed one of each axiom. A match of four
/// variables fits there, with a level to spare that completes the concepts of the last.
const DEPTH: usize = 5;

pub fn load(text: &str) -> Spec {
    let loaded = spec::load_text("test.kab", text, &Default::default());
    loaded.unwrap_or_else(|rejected| panic!("{text}\n{:?}", rejected.diagnostics)).0
}

/// The bracket that is the query of a spec's first rule.
pub fn first_bracket(spec: &Spec) -> &Ucq {
    let FormulaKind::Known(ucq) = &spec.rules[0].condition.kind else { panic!("the rule's query is no bracket") };
    ucq
}

pub fn pick(rng: &mut Rng, words: &[&'static str]) -> &'static str {
    words[rng.usize(..words.len())]
}

pub fn concept(rng: &mut Rng) -> &'static str {
    pick(rng, &["A", "A", "B", "C"])
}

pub fn role(rng: &mut Rng) -> &'static str {
    pick(rng, &["p", "p", "p", "inv(p)", "inv(p)", "q", "inv(q)", "r"])
}

pub fn basic(rng: &mut Rng) -> String {
    if rng.bool() { concept(rng).to_string() } else { format!("exists {}", role(rng)) }
}

/// Positive inclusions, of which up to three make unnamed individuals, and a few facts.
pub fn random_base(rng: &mut Rng) -> String {
    let mut axioms = String::new();
    for sub in ["A".to_string(), basic(rng), basic(rng)].iter().take(rng.usize(1..=3)) {
        let filler = if rng.bool() { format!(".{}", concept(rng)) } else { String::new() };
        axioms += &format!("{sub} isa exists {}{filler}; ", role(rng));
    }
    for _ in 0..rng.usize(..4) {
        axioms += &format!("{} isa {}; ", basic(rng), concept(rng));
    }
    for axiom in ["exists inv(p) isa A; ", "q isa p; ", "q isa inv(p); "] {
        axioms += pick(rng, &[axiom, "", ""]);
    }
    for _ in 0..rng.usize(..2) {
        axioms += &format!("{} isa {}; ", role(rng), role(rng));
    }
    let facts: Vec<_> = (0..rng.usize(1..=4)).map(|_| random_atom(rng, &["a", "b", "c"])).collect();
    format!("{NAMES} tbox {{ {axioms}}} abox {{ A(a), {}; }}", facts.join(", "))
}

fn random_atom(rng: &mut Rng, terms: &[&'static str]) -> String {
    if rng.bool() {
        format!("{}({})", concept(rng), pick(rng, terms))
    } else {
        format!("{}({}, {})", pick(rng, &["p", "p", "p", "q", "r"]), pick(rng, terms), pick(rng, terms))
    }
}

/// A bracket with up to four existential variables, and perhaps free ones, constants and `or`.
pub fn random_bracket(rng: &mut Rng) -> String {
    let mut terms = vec!["?s", "?t", "?u", "?v"];
    terms.truncate(rng.usize(1..=4));
    terms.extend(["?x", "?y", "a", "b"].into_iter().filter(|_| rng.usize(..4) == 0));
    rng.shuffle(&mut terms);
    // A tree over the terms, since that is what unnamed individuals can match, and then any atoms.
    let mut parts = Vec::new();
    for new in 1..terms.len() {
        let mut ends = [terms[new], pick(rng, &terms[..new])];
        rng.shuffle(&mut ends);
        let edge = pick(rng, &["p(_)", "p(_)", "p(_)", "p(_)", "p(_)", "q(_)", "(q(_) or p(_))"]);
        parts.push(edge.replace('_', &ends.join(", ")));
    }
    for _ in 0..rng.usize(usize::from(parts.is_empty())..=2) {
        let cases: Vec<_> = (0..rng.usize(1..=2)).map(|_| random_atom(rng, &terms)).collect();
        parts.push(format!("({})", cases.join(" or ")));
    }
    format!("[exists ?s, ?t, ?u, ?v. {}]", parts.join(" and "))
}

/// The value of each variable, by its id.
pub type Valuation = BTreeMap<u32, Value>;

/// All the ways to give constants to these variables.
pub fn valuations(spec: &Spec, variables: impl IntoIterator<Item = u32>) -> Vec<Valuation> {
    variables.into_iter().fold(vec![Valuation::new()], |all, variable| {
        let values = 0..spec.constants.len() as Value;
        values.flat_map(|value| all.iter().map(move |one| with(one, variable, value))).collect()
    })
}

fn with(valuation: &Valuation, variable: u32, value: Value) -> Valuation {
    valuation.clone().into_iter().chain([(variable, value)]).collect()
}

pub fn value(term: &Term, valuation: &Valuation) -> Option<Value> {
    match term {
        Term::Variable(variable) => valuation.get(&variable.id).copied(),
        Term::Value(value) => Some(*value),
    }
}

/// Pairs in both directions. A member of a concept is paired with itself.
#[derive(Default)]
pub struct Model(BTreeSet<(Role, Value, Value)>);

fn forwards(predicate: PredicateId) -> Role {
    Role { predicate, inverse: false }
}

fn as_role(basic: Basic) -> Role {
    match basic {
        Basic::Concept(concept) => forwards(concept),
        Basic::Exists(role) => role,
    }
}

impl Model {
    /// The facts, and what follows from them by these inclusions.
    pub fn chase(spec: &Spec, inclusions: &[spec::Inclusion], facts: &[Fact]) -> Self {
        let pair = |fact: &Fact| (forwards(fact.predicate), fact.values[0], fact.values[fact.values.len() - 1]);
        let mut pending: Vec<_> = facts.iter().map(pair).collect();
        let mut levels_left = vec![DEPTH; spec.named_values() as usize];
        let (mut model, mut applied, mut used) = (Self::default(), BTreeSet::new(), BTreeSet::new());
        while let Some((role, x, y)) = pending.pop() {
            if !model.0.insert((role, x, y)) {
                continue;
            }
            pending.push((role.inverted(), y, x));
            for (axiom, inclusion) in inclusions.iter().enumerate() {
                let (sub, sup, filler) = match inclusion.kind {
                    InclusionKind::Role(sub, sup) => {
                        pending.extend((sub == role).then_some((sup, x, y)));
                        continue;
                    }
                    InclusionKind::Concept(sub, Basic::Concept(sup)) => {
                        pending.extend((as_role(sub) == role).then_some((forwards(sup), x, x)));
                        continue;
                    }
                    InclusionKind::Concept(sub, Basic::Exists(sup)) => (sub, sup, None),
                    InclusionKind::Qualified(sub, sup, filler) => (sub, sup, Some(filler)),
                };
                if as_role(sub) == role && levels_left[x as usize] > 0 && applied.insert((axiom, x)) {
                    let new = levels_left.len() as Value;
                    levels_left.push(if used.insert(axiom) { DEPTH } else { levels_left[x as usize] - 1 });
                    pending.push((sup, x, new));
                    pending.extend(filler.map(|filler| (forwards(filler), new, new)));
                }
            }
        }
        model
    }

    /// The pairs of a role, all or those from one subject.
    pub fn pairs(&self, role: Role, subject: Option<Value>) -> impl Iterator<Item = (Value, Value)> {
        let range = (role, subject.unwrap_or(0), 0)..=(role, subject.unwrap_or(Value::MAX), Value::MAX);
        self.0.range(range).map(|&(_, x, y)| (x, y))
    }

    pub fn members(&self, basic: Basic) -> BTreeSet<Value> {
        self.pairs(as_role(basic), None).map(|(x, _)| x).collect()
    }

    pub fn satisfies(&self, ucq: &Ucq, valuation: &Valuation) -> bool {
        disjuncts(ucq).into_iter().any(|atoms| self.matches(atoms, valuation))
    }

    fn matches(&self, mut atoms: Vec<&Atom>, valuation: &Valuation) -> bool {
        atoms.sort_by_key(|atom| atom.terms.iter().any(|term| value(term, valuation).is_some()));
        let Some(atom) = atoms.pop() else { return true };
        let (mut role, mut from, mut to) =
            (forwards(atom.predicate), &atom.terms[0], &atom.terms[atom.terms.len() - 1]);
        if value(from, valuation).is_none() {
            (role, from, to) = (role.inverted(), to, from);
        }
        self.pairs(role, value(from, valuation)).any(|(x, y)| {
            let mut valuation = valuation.clone();
            let fits = [(from, x), (to, y)].into_iter().all(|(term, found)| match term {
                Term::Variable(variable) => *valuation.entry(variable.id).or_insert(found) == found,
                Term::Value(value) => *value == found,
            });
            fits && self.matches(atoms.clone(), &valuation)
        })
    }
}

fn disjuncts(ucq: &Ucq) -> Vec<Vec<&Atom>> {
    match ucq {
        Ucq::Atom(atom) => vec![vec![atom]],
        Ucq::Or(parts) => parts.iter().flat_map(disjuncts).collect(),
        Ucq::Exists(_, body) => disjuncts(body),
        Ucq::And(parts) => parts.iter().map(disjuncts).fold(vec![Vec::new()], |all, cases| {
            all.iter().flat_map(|one| cases.iter().map(move |case| [&one[..], case].concat())).collect()
        }),
    }
}
