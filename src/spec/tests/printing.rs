use super::spec;
use crate::spec::{Formula, FormulaKind};
use crate::syntax::{quote_constant, quote_name};

fn reprinted(formula: &str) -> String {
    let spec = spec(&format!("property x: {formula};"));
    spec.show_formula(&spec.properties[0].formula)
}

#[test]
fn only_needed_parentheses_are_printed() {
    for (written, printed) in [
        ("((not A(a)) and (EX B(a))) or true", "not A(a) and EX B(a) or true"),
        ("not (A(a) and (B(a) or true))", "not (A(a) and (B(a) or true))"),
        ("(true implies false) implies (true implies false)", "(true implies false) implies true implies false"),
        ("AG (forall ?x, ?`y z`. (A(?x) or live(?x)))", "AG forall ?x, ?`y z`. A(?x) or live(?x)"),
        ("(not (mu Z. Z)) and (nu `not`. `not`)", "(not mu Z. Z) and nu `not`. `not`"),
        ("(true and (mu Z. Z)) or deadlock", "(true and mu Z. Z) or deadlock"),
        ("not (a = \"b\") and [A(a)]", "a != b and A(a)"),
        ("[(exists ?x. A(?x)) and (B(a) or B(b))]", "[(exists ?x. A(?x)) and (B(a) or B(b))]"),
        ("EAU((mu Z. Z), AEG (AF true))", "EAU(mu Z. Z, AEG AF true)"),
    ] {
        assert_eq!(reprinted(written), printed);
    }
}

#[test]
fn axioms_are_printed_as_written() {
    let inclusions = ["A isa exists inv(p).B", "exists p isa `C D`", "inv(p) isa q"];
    let denials = ["`l m`: A isa not exists q", "p isa not inv(q)", "funct r"];
    let spec = spec(&format!("concept `C D`; tbox {{ {}; {}; }}", inclusions.join("; "), denials.join("; ")));
    assert_eq!(spec.inclusions.iter().map(|inclusion| spec.show_inclusion(inclusion)).collect::<Vec<_>>(), inclusions);
    assert_eq!([0, 1, 2].map(|denial| spec.show_denial(denial)), denials);
}

#[test]
fn quoted_constants_are_read_back() {
    for (text, quoted) in [
        ("ann", "ann"),
        ("007", "007"),
        ("Zoë", "Zoë"),
        ("role", "role"),
        ("not", r#""not""#),
        ("", r#""""#),
        ("7up", r#""7up""#),
        ("`a`", r#""`a`""#),
        ("a\"\\\n\t\r\u{1b}", r#""a\"\\\n\t\u{d}\u{1b}""#),
    ] {
        assert_eq!(quote_constant(text), quoted);
        assert_eq!(spec(&format!("const {quoted};")).constants[3], text);
    }
    assert_eq!(["A", "EX", "7", "a b"].map(quote_name), ["A", "`EX`", "`7`", "`a b`"]);
}

/// A formula with parentheses around every part.
fn random_formula(random: &mut fastrand::Rng, depth: usize) -> String {
    let choice = if depth == 0 { usize::MAX } else { random.usize(..12) };
    let mut part = || random_formula(random, depth - 1);
    match choice {
        0..6 => format!("({} {} {})", part(), ["and", "or", "implies"][choice / 2], part()),
        6..11 => format!("({} {})", ["not", "EAX", "AG", "exists ?x.", "mu Z."][choice - 6], part()),
        11 => format!("AU({}, {})", part(), part()),
        _ => random.choice(["true", "A(a)", "a != b", "a = b", "[A(a) or B(b)]"]).unwrap().into(),
    }
}

/// The tree in prefix form, with an `and` inside an `and` merged into it, and likewise for `or`.
fn shape(formula: &Formula, parent: Option<&Formula>) -> String {
    let kind = std::mem::discriminant(&formula.kind);
    let parts: String = formula.parts().into_iter().map(|part| shape(part, Some(formula))).collect();
    let is_chain = matches!(formula.kind, FormulaKind::And(_) | FormulaKind::Or(_));
    let merges = is_chain && parent.is_some_and(|parent| std::mem::discriminant(&parent.kind) == kind);
    if merges { parts } else { format!("{kind:?}<{parts}>") }
}

#[test]
fn a_printed_formula_parses_to_the_same_tree() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let written = random_formula(&mut random, 4);
        let both = spec(&format!("property x: {written}; property y: {};", reprinted(&written)));
        assert_eq!(shape(&both.properties[0].formula, None), shape(&both.properties[1].formula, None), "{written}");
    }
}
