//! Tells an ontology's syntax by its content, and parses it.

mod functional;
mod owl_xml;
mod rdf_xml;
mod turtle;
mod xml;

use super::rdf::Graph;
use super::term::{Axioms, Header, OWL, RDF};
use crate::syntax::{Diagnostic, Span};

const DRAFT_NAMESPACES: [&str; 2] = ["http://www.w3.org/2006/12/owl2-xml#", "http://www.w3.org/2006/12/owl11-xml#"];
const SAVE_AS: &str = "save it, with Protégé for one, as RDF/XML, Turtle, OWL/XML or functional syntax";

/// A parsed ontology. Which axioms the triples of a graph stand for depends on what its imports declare.
pub(super) enum Document {
    Axioms(Header, Axioms),
    Triples(Graph),
}

impl Document {
    pub fn header(&self) -> Header {
        match self {
            Self::Axioms(header, _) => header.clone(),
            Self::Triples(graph) => graph.header(),
        }
    }
}

/// One file to parse.
#[derive(Clone, Copy)]
pub(super) struct Input<'a> {
    pub text: &'a str,
    pub file: u32,
    /// The IRI that stands for the file itself, against which relative ones are resolved.
    pub base: &'a str,
}

impl Input<'_> {
    fn error(&self, message: impl Into<String>, bytes: std::ops::Range<usize>) -> Diagnostic {
        Diagnostic::error(message).at(Span::new(self.file, bytes))
    }
}

enum Syntax {
    Xml,
    /// N-Triples is a part of Turtle.
    Turtle,
    Functional,
    Unread(&'static str),
}

/// Whether a file's content is an OWL ontology rather than a spec.
pub(crate) fn is_ontology(text: &str) -> bool {
    syntax(text).is_some()
}

fn syntax(text: &str) -> Option<Syntax> {
    let start = after_comments(text);
    let (word, rest) = start.split_at(start.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(start.len()));
    let is_tag = |tag: &str| {
        let name = tag.split('>').next().unwrap_or_default();
        name.starts_with(['?', '!'])
            || name.contains(char::is_whitespace) && !name.starts_with("http")
            || name == "html"
    };
    match (word.to_ascii_lowercase().as_str(), after_comments(rest).chars().next()?) {
        ("", '<') if is_tag(&rest[1..]) => Some(Syntax::Xml),
        ("", '<' | '@') => Some(Syntax::Turtle),
        ("", '_') if rest.starts_with("_:") => Some(Syntax::Turtle),
        ("", '{' | '[') if rest.contains("\"@id\"") || rest.contains("\"@context\"") => Some(Syntax::Unread("JSON-LD")),
        ("", '[') if rest.contains('<') => Some(Syntax::Turtle),
        ("prefix" | "ontology", '(') => Some(Syntax::Functional),
        ("prefix" | "ontology", ':') if rest.starts_with(':') => Some(Syntax::Unread("Manchester syntax")),
        ("prefix" | "base", _) => Some(Syntax::Turtle),
        ("format", '-') if rest.starts_with("-version:") => Some(Syntax::Unread("OBO format")),
        _ => None,
    }
}

/// Skips white space, and comments from `#` to the end of the line.
fn after_comments(text: &str) -> &str {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix('#') {
        rest = comment.split_once('\n').map_or("", |(_, next)| next).trim_start();
    }
    rest
}

pub(super) fn parse(input: Input) -> Result<Document, Diagnostic> {
    match syntax(input.text) {
        Some(Syntax::Xml) => xml::parse(input, |root| from_xml(input, root)),
        Some(Syntax::Turtle) => turtle::parse(input).map(Document::Triples),
        Some(Syntax::Functional) => functional::parse(input),
        Some(Syntax::Unread(name)) => {
            Err(input.error(format!("ontologies in {name} cannot be read"), 0..0).hint(SAVE_AS))
        }
        None if input.text.trim().is_empty() => Err(input.error("this file is empty", 0..0)),
        None => Err(input.error("this file is not an ontology", 0..0).hint(SAVE_AS)),
    }
}

fn from_xml(input: Input, root: roxmltree::Node) -> Result<Document, Diagnostic> {
    let refusal = |message: String| Err(input.error(message, xml::tag(root)).hint(SAVE_AS));
    let has_rdf_attribute = root.attributes().any(|attribute| attribute.namespace() == Some(RDF));
    match (root.tag_name().namespace().unwrap_or_default(), root.tag_name().name()) {
        (OWL, "Ontology") if !has_rdf_attribute => owl_xml::read(input, root),
        (namespace, _) if namespace == RDF || has_rdf_attribute => rdf_xml::read(input, root).map(Document::Triples),
        (namespace, _) if DRAFT_NAMESPACES.contains(&namespace) => refusal(format!(
            "this is a draft of OWL/XML from before the OWL 2 standard, with the namespace `{namespace}`"
        )),
        (_, name) => refusal(format!(
            "this XML is not an ontology: its root `{name}` is neither RDF's `RDF` nor OWL's `Ontology`"
        )),
    }
}

/// An IRI, relative or not, as an absolute one. Those that tools write are not always valid, so none is refused.
fn resolve(base: &str, iri: &str) -> String {
    let iri = iri.trim();
    let scheme = iri.split_once(':').map_or("", |(scheme, _)| scheme);
    if !scheme.is_empty() && !scheme.contains(['/', '?', '#']) {
        return iri.to_owned();
    }
    oxiri::Iri::parse_unchecked(base).resolve_unchecked(iri).into_inner()
}
