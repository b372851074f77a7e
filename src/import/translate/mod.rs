//! Translates OWL axioms to DL-Lite_A: each one exactly and as a whole, or not at all.

mod axiom;
mod class;
mod emptiness;
mod expression;
mod signature;
mod statement;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use self::statement::Statement;
use super::budget::{Budget, Failure};
use super::term::{Axioms, Term, local_name};
use super::{excerpt, unsupported};
use crate::syntax::ast::{Entity, EntityKind, Item, Name, Tree, Unsupported};
use crate::syntax::{Diagnostic, Span, Symbol, Symbols};

type Translated<T = ()> = Result<T, Failure>;

/// What one axiom gives. It is kept only if all of the axiom can be translated.
#[derive(Default)]
struct Draft {
    statements: Vec<Statement>,
    /// Literals and auxiliary names, each with its whole and its local name.
    entities: Vec<(EntityKind, Symbol, Symbol)>,
    ignores_datatype: bool,
}

struct Translator<'a> {
    symbols: &'a mut Symbols,
    budget: &'a mut Budget,
    draft: Draft,
}

/// What the axioms so far have given, each thing with the place where it first stands.
#[derive(Default)]
struct Output {
    entities: IndexMap<(EntityKind, Symbol), Entity, FxBuildHasher>,
    statements: IndexMap<Statement, Span, FxBuildHasher>,
    unsupported: Vec<Unsupported>,
    refused: FxHashSet<Term>,
    first_datatype: Option<Span>,
}

pub(super) fn translate(axioms: Axioms, symbols: &mut Symbols, budget: &mut Budget) -> Result<Tree, Diagnostic> {
    let mut output = Output { unsupported: axioms.unread, ..Output::default() };
    for (axiom, span) in axioms.terms {
        signature::entities(&axiom, &mut |kind, iri| {
            output.declare(kind, symbols.intern(iri), symbols.intern(local_name(iri)), span);
        });
        let mut translator = Translator { symbols, budget, draft: Draft::default() };
        match translator.axiom(&axiom) {
            Ok(()) => output.keep(translator.draft, span),
            Err(Failure::Unsupported(reason)) => output.refuse(axiom, reason, span),
            Err(Failure::Limit(message)) => return Err(Diagnostic::error(message).at(span)),
        }
    }
    let mut tree = output.into_tree();
    tree.diagnostics.extend(annotation_warning(&axioms.assumed_annotations));
    Ok(tree)
}

fn annotation_warning(assumed: &[(Term, Span)]) -> Option<Diagnostic> {
    let (_, span) = assumed.first()?;
    let names: Vec<_> = assumed.iter().map(|(property, _)| format!("`{}`", excerpt(property))).collect();
    let message = format!(
        "what these undeclared properties say of classes and properties is taken for annotation: {}",
        names.join(", ")
    );
    Some(
        Diagnostic::warning(message)
            .at(*span)
            .hint("declare each as an annotation property or, to get its facts, as an object or data property"),
    )
}

impl Output {
    fn declare(&mut self, kind: EntityKind, symbol: Symbol, local: Symbol, span: Span) {
        self.entities.entry((kind, symbol)).or_insert(Entity { kind, iri: Name { symbol, span }, local });
    }

    fn keep(&mut self, draft: Draft, span: Span) {
        for (kind, symbol, local) in draft.entities {
            self.declare(kind, symbol, local, span);
        }
        for statement in draft.statements {
            if statement.mirrored().is_none_or(|mirrored| !self.statements.contains_key(&mirrored)) {
                self.statements.entry(statement).or_insert(span);
            }
        }
        self.first_datatype = self.first_datatype.or(draft.ignores_datatype.then_some(span));
    }

    /// In RDF an annotated axiom is written twice, and it is listed once. A rule is known only by its place.
    fn refuse(&mut self, axiom: Term, reason: &str, span: Span) {
        if axiom.parts().1.is_empty() || self.refused.insert(axiom.clone()) {
            self.unsupported.push(unsupported(axiom, reason, span));
        }
    }

    fn into_tree(mut self) -> Tree {
        let axioms = self.statements.iter().filter_map(|(statement, &span)| statement.axiom(span)).collect();
        let facts = self.statements.iter().filter_map(|(statement, &span)| statement.assertion(span)).collect();
        let mut items =
            vec![Item::Entities(self.entities.into_values().collect()), Item::TBox(axioms), Item::ABox(facts)];
        if !self.unsupported.is_empty() {
            self.unsupported.sort_by_key(|axiom| axiom.span);
            items.push(Item::Unsupported(self.unsupported));
        }
        let warning = "datatypes and language tags are not interpreted: a literal is the constant with its text";
        Tree {
            items,
            diagnostics: self.first_datatype.map(|span| Diagnostic::warning(warning).at(span)).into_iter().collect(),
        }
    }
}
