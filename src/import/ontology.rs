//! Takes an ontology from text to tree.

use std::path::Path;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::catalog::{Catalog, Folder, base_iri, same_ontology};
use super::rdf::{self, Kinds};
use super::read::{self, Document, Input};
use super::term::{Header, RESERVED, Term};
use super::translate::translate;
use super::{excerpt, unsupported};
use crate::syntax::ast::{EntityKind, Import, Item, Tree, Unsupported};
use crate::syntax::{Diagnostic, Sources, Span, Symbols};

/// Reads the ontologies of one spec.
#[derive(Default)]
pub(crate) struct Ontologies {
    catalog: Catalog,
    /// The properties that have been read as annotations, each where it first was.
    annotating: IndexMap<Term, Span>,
}

impl Ontologies {
    /// Reads the ontology in `file`: its entities, axioms, assertions, unsupported axioms, and an `Item::Import` for
    /// each `owl:imports` that leads to a file beside it.
    pub fn read(&mut self, sources: &Sources, file: u32, symbols: &mut Symbols) -> Tree {
        let path = Path::new(sources.path(file));
        let input = Input { text: sources.text(file), file, base: &base_iri(path) };
        self.tree(input, path, symbols).unwrap_or_else(|error| Tree { items: Vec::new(), diagnostics: vec![error] })
    }

    fn tree(&mut self, input: Input, path: &Path, symbols: &mut Symbols) -> Result<Tree, Diagnostic> {
        let document = read::parse(input)?;
        let mut header = document.header();
        header.imports.retain(|(iri, _)| !is_builtin(iri) && !header.names.iter().any(|name| same_ontology(name, iri)));
        let folder = if header.imports.is_empty() { &Folder::default() } else { self.catalog.beside(path) };
        let mut budget = Budget::for_text(input.text);
        let mut axioms = match document {
            Document::Axioms(_, axioms) => axioms,
            Document::Triples(graph) => {
                let mut kinds = Kinds::of_graph(&graph);
                folder.add_imported_kinds(&header, &mut kinds);
                rdf::axioms(&graph, &kinds, &mut budget)?
            }
        };
        for (axiom, span) in &axioms.terms {
            if let ("AnnotationAssertion", [property, ..]) = axiom.parts() {
                self.annotating.entry(property.clone()).or_insert(*span);
            }
        }
        let imports = follow_imports(&header, folder, &mut axioms.unread);
        let mut tree = translate(axioms, symbols, &mut budget)?;
        tree.items.extend(imports);
        Ok(tree)
    }

    /// Warns of annotations whose property is a role among the spec's items: they were probably meant as facts.
    pub fn lost_facts(&self, items: &[Item], symbols: &Symbols) -> Vec<Diagnostic> {
        let entities =
            items.iter().flat_map(|item| if let Item::Entities(entities) = item { &entities[..] } else { &[] });
        let roles: FxHashMap<_, _> = entities
            .filter(|entity| entity.kind == EntityKind::Role)
            .map(|role| (&symbols[role.iri.symbol], role.iri.span))
            .collect();
        let warning = |(property, &span): (&Term, _)| {
            let Term::Iri(iri) = property else { return None };
            let role = roles.get(&**iri)?;
            let warning = Diagnostic::warning(format!(
                "`{}` is an annotation property here, and gives no facts",
                excerpt(property)
            ));
            Some(
                warning
                    .at(span)
                    .related(*role, "here it is a role")
                    .hint("declare it as an object or data property in both places"),
            )
        };
        self.annotating.iter().filter_map(warning).collect()
    }
}

/// Whether an IRI names one of the vocabularies that OWL itself defines.
fn is_builtin(iri: &Term) -> bool {
    RESERVED.iter().any(|(_, namespace)| same_ontology(iri, &Term::iri(namespace)))
}

fn follow_imports(header: &Header, folder: &Folder, unread: &mut Vec<Unsupported>) -> Vec<Item> {
    let mut items = Vec::new();
    for &(ref iri, span) in &header.imports {
        match (folder.file_with(iri), iri) {
            (Ok(name), _) => items.push(Item::Import(Import { path: name.to_owned(), mappings: Vec::new(), span })),
            (Err(reason), Term::Iri(iri)) => unread.push(unsupported(format_args!("Import(<{iri}>)"), &reason, span)),
            (Err(_), other) => {
                unread.push(unsupported(format_args!("Import({other})"), "it has no IRI of an ontology", span))
            }
        }
    }
    items
}
