//! Takes an ontology from text to tree.

use std::path::Path;

use super::budget::Budget;
use super::catalog::{Catalog, Folder, base_iri, same_ontology};
use super::rdf::{self, Kinds};
use super::read::{self, Document, Input};
use super::term::{Header, RESERVED, Term};
use super::translate::translate;
use super::unsupported;
use crate::syntax::ast::{Import, Item, Tree, Unsupported};
use crate::syntax::{Diagnostic, Sources, Symbols};

/// Reads the ontology in `file`: its entities, axioms, assertions, unsupported axioms, and an `Item::Import` for each
/// `owl:imports` that leads to a file beside it.
pub(crate) fn ontology(sources: &mut Sources, file: u32, symbols: &mut Symbols) -> Tree {
    let path = Path::new(sources.path(file));
    let input = Input { text: sources.text(file), file, base: &base_iri(path) };
    read(input, path, &mut Catalog::default(), symbols)
        .unwrap_or_else(|error| Tree { items: Vec::new(), diagnostics: vec![error] })
}

fn read(input: Input, path: &Path, catalog: &mut Catalog, symbols: &mut Symbols) -> Result<Tree, Diagnostic> {
    let document = read::parse(input)?;
    let mut header = document.header();
    header.imports.retain(|(iri, _)| !is_builtin(iri) && !header.names.iter().any(|name| same_ontology(name, iri)));
    let folder = if header.imports.is_empty() { &Folder::default() } else { catalog.beside(path) };
    let mut budget = Budget::for_text(input.text);
    let mut axioms = match document {
        Document::Axioms(_, axioms) => axioms,
        Document::Triples(graph) => {
            let mut kinds = Kinds::of_graph(&graph);
            folder.add_imported_kinds(&header, &mut kinds);
            rdf::axioms(&graph, &kinds, &mut budget)?
        }
    };
    let imports = follow_imports(&header, folder, &mut axioms.unread);
    let mut tree = translate(axioms, symbols, &mut budget)?;
    tree.items.extend(imports);
    Ok(tree)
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
