//! Reads OWL/XML, whose elements are the constructors of the functional syntax.

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::{Document, Input, resolve, xml};
use crate::import::budget::check_depth;
use crate::import::excerpt;
use crate::import::term::{Axioms, Header, RESERVED, Term};
use crate::syntax::{Diagnostic, Span};

pub(super) fn read(input: Input, root: Node) -> Result<Document, Diagnostic> {
    let base = xml::base(root, input.base).or(root.attribute("ontologyIRI").map(|iri| resolve(input.base, iri)));
    let base = base.as_deref().unwrap_or(input.base);
    let names = ["ontologyIRI", "versionIRI"].into_iter().filter_map(|name| root.attribute(name));
    let mut header = Header { names: names.map(|iri| Term::iri(&resolve(base, iri))).collect(), imports: Vec::new() };
    let mut reader = Reader { input, prefixes: RESERVED.into_iter().collect() };
    let mut axioms = Axioms::default();
    for element in xml::elements(input, root)? {
        let span = Span::new(input.file, xml::tag(element));
        match element.tag_name().name() {
            "Prefix" => {
                let (name, namespace) = (reader.attribute(element, "name")?, reader.attribute(element, "IRI")?);
                reader.prefixes.insert(name, namespace);
            }
            "Import" => header.imports.push((Term::iri(&resolve(base, &xml::text(element))), span)),
            _ => axioms.terms.push((reader.term(element, base, 0)?, span)),
        }
    }
    Ok(Document::Axioms(header, axioms))
}

struct Reader<'a> {
    input: Input<'a>,
    prefixes: FxHashMap<&'a str, &'a str>,
}

impl<'a> Reader<'a> {
    fn term(&self, element: Node<'a, '_>, base: &str, depth: usize) -> Result<Term, Diagnostic> {
        check_depth(depth).map_err(|limit| limit.at(Span::new(self.input.file, xml::tag(element))))?;
        let inner_base = xml::base(element, base);
        let base = inner_base.as_deref().unwrap_or(base);
        match element.tag_name().name() {
            "Class" | "ObjectProperty" | "DataProperty" | "AnnotationProperty" | "NamedIndividual" | "Datatype" => {
                self.entity(element, base)
            }
            "AnonymousIndividual" => Ok(Term::Blank(self.attribute(element, "nodeID")?.into())),
            "Literal" => Ok(Term::Literal(xml::text(element).into())),
            "IRI" => Ok(Term::iri(&resolve(base, &xml::text(element)))),
            "AbbreviatedIRI" => self.abbreviated(element, xml::text(element).trim(), base),
            name => {
                let mut arguments =
                    Vec::from_iter(element.attribute("cardinality").map(|count| Term::Literal(count.into())));
                for child in xml::elements(self.input, element)? {
                    let argument = self.term(child, base, depth + 1)?;
                    let is_declared = name == "Declaration" && !matches!(argument, Term::Form(..));
                    arguments.push(if is_declared {
                        Term::form(child.tag_name().name(), [argument])
                    } else {
                        argument
                    });
                }
                Ok(Term::form(name, arguments))
            }
        }
    }

    fn entity(&self, element: Node<'a, '_>, base: &str) -> Result<Term, Diagnostic> {
        if let Some(child) = element.first_element_child() {
            return Err(self.input.error("this element stands in one that must be empty", xml::tag(child)));
        }
        match element.attribute("abbreviatedIRI") {
            Some(name) => self.abbreviated(element, name, base),
            None => Ok(Term::iri(&resolve(base, self.attribute(element, "IRI")?))),
        }
    }

    fn abbreviated(&self, element: Node, name: &str, base: &str) -> Result<Term, Diagnostic> {
        let (prefix, local) = name.split_once(':').unwrap_or(("", name));
        match self.prefixes.get(prefix).copied().or_else(|| element.lookup_namespace_uri(Some(prefix))) {
            Some(namespace) => Ok(Term::iri(&resolve(base, &format!("{namespace}{local}")))),
            None => {
                Err(self.input.error(format!("the prefix `{}:` is not declared", excerpt(prefix)), xml::tag(element)))
            }
        }
    }

    fn attribute(&self, element: Node<'a, '_>, name: &str) -> Result<&'a str, Diagnostic> {
        element
            .attribute(name)
            .ok_or_else(|| self.input.error(format!("this element lacks the attribute `{name}`"), xml::tag(element)))
    }
}
