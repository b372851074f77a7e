//! Finds the file that an `owl:imports` means, among those beside the importing one.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::rdf::Kinds;
use super::read::{self, Document, Input};
use super::term::{Header, Term};
use crate::syntax::decode;

/// The ontologies in each folder that has been searched. A folder is read once.
#[derive(Default)]
pub(super) struct Catalog(FxHashMap<PathBuf, Folder>);

#[derive(Default)]
pub(super) struct Folder {
    entries: Vec<Entry>,
    /// The files that begin like an ontology and cannot be parsed.
    damaged: Vec<PathBuf>,
}

struct Entry {
    name: PathBuf,
    header: Header,
    kinds: Kinds,
}

impl Catalog {
    pub fn beside(&mut self, file: &Path) -> &Folder {
        let folder = file.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        self.0.entry(folder.to_owned()).or_insert_with(|| Folder::read(folder))
    }
}

impl Folder {
    fn read(path: &Path) -> Self {
        let mut names: Vec<_> =
            path.read_dir().into_iter().flatten().flatten().map(|entry| entry.file_name()).collect();
        names.sort();
        let mut folder = Self::default();
        for name in names.into_iter().filter(|name| !is_backup(name)).map(PathBuf::from) {
            let Some(text) =
                decode::read(&path.join(&name)).ok().map(|file| file.text).filter(|text| read::is_ontology(text))
            else {
                continue;
            };
            let base = base_iri(&name);
            let Ok(document) = read::parse(Input { text: &text, file: 0, base: &base }) else {
                folder.damaged.push(name);
                continue;
            };
            let mut header = document.header();
            header.names.push(Term::iri(&base));
            let kinds = match &document {
                Document::Axioms(_, axioms) => Kinds::of_axioms(axioms),
                Document::Triples(graph) => Kinds::of_graph(graph),
            };
            folder.entries.push(Entry { name, header, kinds });
        }
        folder
    }

    /// The name of the one file with this IRI, or why there is none.
    pub fn file_with(&self, iri: &Term) -> Result<&Path, String> {
        let listed = |names: Vec<&PathBuf>| {
            names.iter().map(|name| format!("`{}`", name.display())).collect::<Vec<_>>().join(", ")
        };
        match Vec::from_iter(self.entries_with(iri).map(|entry| &entry.name)) {
            found if found.len() == 1 => Ok(found[0]),
            found if found.len() > 1 => Err(format!("several files beside this one have that IRI: {}", listed(found))),
            _ if self.damaged.is_empty() => {
                Err("no file beside this one has that IRI, and nothing is fetched".to_owned())
            }
            _ => Err(format!(
                "no file beside this one has that IRI, but these cannot be read: {}",
                listed(self.damaged.iter().collect())
            )),
        }
    }

    /// Adds the kinds that an ontology's imports, and theirs in turn, give to IRIs.
    pub fn add_imported_kinds(&self, header: &Header, kinds: &mut Kinds) {
        let mut seen = FxHashSet::default();
        let mut pending = Vec::from_iter(&header.imports);
        while let Some((iri, _)) = pending.pop() {
            for entry in self.entries_with(iri).filter(|entry| seen.insert(&entry.name)) {
                kinds.adopt(&entry.kinds);
                pending.extend(&entry.header.imports);
            }
        }
    }

    fn entries_with(&self, iri: &Term) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(move |entry| entry.header.names.iter().any(|name| same_ontology(name, iri)))
    }
}

/// An ontology's IRI is written with and without the `#` or `/` of its namespace.
pub(super) fn same_ontology(first: &Term, second: &Term) -> bool {
    matches!((first, second), (Term::Iri(first), Term::Iri(second)) if first.trim_end_matches(['#', '/']) == second.trim_end_matches(['#', '/']))
}

fn is_backup(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    name.starts_with('.') || name.ends_with('~') || name.ends_with(".bak")
}

/// The IRI of a file that gives itself none. It does not depend on where the file's folder is.
pub(super) fn base_iri(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let escaped = |&byte: &u8| match byte {
        b'-' | b'.' | b'_' | b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file:///{}", name.iter().map(escaped).collect::<String>())
}
