//! Reads a spec and all that it imports.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::errors::Errors;
use super::{Spec, resolve};
use crate::import;
use crate::syntax::ast::{Import, Item, Tree};
use crate::syntax::decode::{self, Decoded};
use crate::syntax::{self, Diagnostic, Severity, Sources, Symbols, code};

/// The length in bytes from which an imported file goes by its canonical path, so that `..` cannot pile up.
const LONG_PATH: usize = 240;

#[derive(Clone, Debug, Default)]
pub(crate) struct LoadOptions {
    /// Whether an ontology's unsupported axioms are skipped with a warning, instead of being an error.
    pub skip_unsupported: bool,
}

/// The errors in a spec or query, and the texts that they point into.
#[derive(Clone, Debug)]
pub(crate) struct Rejected {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
}

/// The spec in a file, and the warnings about its imports. An ontology stands for a spec that imports it.
pub(crate) fn load(path: &Path, options: &LoadOptions) -> Result<(Spec, Vec<Diagnostic>), Rejected> {
    let text =
        decode::read(path).map_err(|error| Rejected { sources: Sources::default(), diagnostics: vec![error] })?;
    Loader::default().load(path, text, options)
}

/// As [`load`], for a text that stands for the file `name`.
pub(crate) fn load_text(name: &str, text: &str, options: &LoadOptions) -> Result<(Spec, Vec<Diagnostic>), Rejected> {
    Loader::default().load(Path::new(name), Decoded { text: text.into(), guessed_at: None }, options)
}

#[derive(Default)]
struct Loader {
    sources: Sources,
    symbols: Symbols,
    errors: Errors,
    ontologies: import::Ontologies,
    /// The number of each file that has been read, by its canonical path.
    files: FxHashMap<PathBuf, u32>,
    /// The specs and ontologies whose items have been taken. A table can be imported again, for other columns.
    taken: FxHashSet<u32>,
    /// The files under way, innermost last, each with the items that it has left.
    open: Vec<(PathBuf, std::vec::IntoIter<Item>)>,
}

impl Loader {
    fn load(mut self, path: &Path, text: Decoded, options: &LoadOptions) -> Result<(Spec, Vec<Diagnostic>), Rejected> {
        if is_named_as_table(path) && !import::is_ontology(&text.text) {
            let error = Diagnostic::error(format!("{} is a table, not a spec", code(&path.to_string_lossy())));
            let error = error.hint("a spec imports it, as in `import \"orders.csv\" as Order(id);`");
            return Err(Rejected { sources: self.sources, diagnostics: vec![error] });
        }
        let file = self.add(path, text);
        self.take(path.into(), file);
        let items = self.items();
        self.ontologies.lost_facts(&items, &self.symbols).into_iter().for_each(|warning| self.errors.push(warning));
        let spec = resolve::resolve(items, self.sources, self.symbols, options, &mut self.errors);
        match self.errors.finish() {
            Ok(warnings) => Ok((spec, warnings)),
            Err(diagnostics) => Err(Rejected { sources: spec.sources, diagnostics }),
        }
    }

    /// All the items, with those of each imported file after the first `import` of it.
    fn items(&mut self) -> Vec<Item> {
        let mut items = Vec::new();
        while !self.errors.is_full()
            && let Some((path, rest)) = self.open.last_mut()
        {
            let Some(item) = rest.next() else {
                self.open.pop();
                continue;
            };
            match &item {
                Item::Import(import) => {
                    let path = beside(path, &import.path);
                    if let Err(error) = self.import(path, import) {
                        self.errors.push(error.at(import.span));
                        self.errors.excuse_all();
                    }
                }
                Item::Damaged(span) if self.sources.slice(*span).starts_with("import") => self.errors.excuse_all(),
                Item::Damaged(span) => self.errors.excuse(self.sources.slice(*span)),
                _ => {}
            }
            items.push(item);
        }
        items
    }

    fn import(&mut self, path: PathBuf, import: &Import) -> Result<(), Diagnostic> {
        let file = match self.files.get(&canonical(&path)) {
            Some(&file) => file,
            None => self.add(&path, decode::read(&path)?),
        };
        let name = code(&import.path.to_string_lossy());
        let named_as_table = is_named_as_table(&path);
        let is_ontology = || import::is_ontology(self.sources.text(file));
        if import.mappings.is_empty() {
            if named_as_table && !is_ontology() {
                let error = Diagnostic::error(format!("the table {name} is imported without `as`"));
                return Err(
                    error.hint("say which columns make which facts, as in `as Order(id), placedBy(id, customer)`")
                );
            }
            self.take(path, file);
        } else if has_extension(&path, "kab") || !named_as_table && is_ontology() {
            return Err(Diagnostic::error(format!("{name} is not a table")).hint("import it without `as`"));
        } else {
            let tree = import::table(&self.sources, file, &import.mappings, &mut self.symbols);
            self.enter_import(path, tree);
        }
        Ok(())
    }

    fn add(&mut self, path: &Path, decoded: Decoded) -> u32 {
        let file = self.sources.add(path.to_string_lossy(), decoded.text);
        if let Some(at) = decoded.guessed_at {
            self.errors.push(decode::guess_warning(&self.sources, file, at));
        }
        self.files.insert(canonical(path), file);
        file
    }

    /// Goes on with the items of a spec or an ontology, unless they have been taken before.
    fn take(&mut self, path: PathBuf, file: u32) {
        if !self.taken.insert(file) {
            return;
        }
        let text = self.sources.text(file);
        // An empty file is a valid spec, but under another name it is more likely an ontology that was not saved.
        let is_lost =
            text.trim().is_empty() && path.extension().is_some_and(|found| !found.eq_ignore_ascii_case("kab"));
        if is_lost || import::is_ontology(text) {
            let tree = self.ontologies.read(&self.sources, file, &mut self.symbols);
            self.enter_import(path, tree);
        } else {
            let tree = syntax::parse(&self.sources, file, &mut self.symbols);
            self.enter(path, tree);
        }
    }

    fn enter_import(&mut self, path: PathBuf, tree: Tree) {
        if tree.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error) {
            self.errors.excuse_all();
        }
        self.enter(path, tree);
    }

    fn enter(&mut self, path: PathBuf, tree: Tree) {
        for diagnostic in tree.diagnostics {
            self.errors.push(diagnostic);
        }
        self.open.push((path, tree.items.into_iter()));
    }
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted))
}

fn is_named_as_table(path: &Path) -> bool {
    has_extension(path, "csv") || has_extension(path, "tsv")
}

fn beside(importer: &Path, relative: &Path) -> PathBuf {
    let path = importer.parent().unwrap_or(Path::new("")).join(relative);
    if path.as_os_str().len() < LONG_PATH { path } else { canonical(&path) }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}
