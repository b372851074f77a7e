//! What the targets in `.fuzz/` call. Any input must end in a spec or in errors that can be shown.

use crate::import;
use crate::spec::{LoadOptions, Rejected, load_text};
use crate::syntax::ast::{Item, Mapping, Name};
use crate::syntax::{self, Diagnostic, Sources, Span, Symbols, decode};

/// In a folder that does not exist, so that an `owl:imports` finds no files.
const PATH: &str = "no such folder/input";

/// Parses and resolves a spec. One that imports files is only parsed.
pub fn spec(bytes: &[u8]) {
    let Some(text) = text(bytes).filter(|text| !import::is_ontology(text)) else { return };
    let mut sources = Sources::default();
    let file = sources.add(PATH, &text);
    let tree = syntax::parse(&sources, file, &mut Symbols::default());
    if !tree.items.iter().any(|item| matches!(item, Item::Import(_))) {
        load(&text);
    }
}

/// Loads an ontology in functional syntax.
pub fn functional(bytes: &[u8]) {
    if let Some(text) = text(bytes) {
        load(&format!("Prefix(:=<urn:a#>){text}"));
    }
}

/// Loads an ontology in the syntax that it seems to have.
pub fn ontology(bytes: &[u8]) {
    if let Some(text) = text(bytes).filter(|text| import::is_ontology(text)) {
        load(&text);
    }
}

/// Decodes a table, and reads its columns `id` and `name`.
pub fn table(bytes: &[u8]) {
    let Some(text) = text(bytes) else { return };
    let (mut sources, mut symbols) = (Sources::default(), Symbols::default());
    let file = sources.add(PATH, text);
    let span = Span::new(file, 0..0);
    let [predicate, id, name] = ["p", "id", "name"].map(|text| Name { symbol: symbols.intern(text), span });
    let mappings = [vec![id], vec![id, name]].map(|columns| Mapping { predicate, columns });
    show(&import::table(&sources, file, &mappings, &mut symbols).diagnostics, &sources);
    assert!(symbols.get("").is_none(), "an empty cell became a constant");
}

fn text(bytes: &[u8]) -> Option<String> {
    let text = decode::decode(bytes.to_vec()).ok()?.text;
    assert!(!text.contains('\r'));
    Some(text)
}

fn load(text: &str) {
    match load_text(PATH, text, &LoadOptions { skip_unsupported: true }) {
        Ok((spec, warnings)) => show(&warnings, &spec.sources),
        Err(Rejected { sources, diagnostics }) => {
            assert!(!diagnostics.is_empty());
            show(&diagnostics, &sources);
        }
    }
}

fn show(diagnostics: &[Diagnostic], sources: &Sources) {
    for diagnostic in diagnostics {
        assert!(!diagnostic.render(sources, false).contains('\u{1B}'), "an escape would reach the terminal");
    }
}
