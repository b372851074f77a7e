//! Reads the triples of Turtle and N-Triples, each with the line on which it ends.

use std::borrow::Cow;
use std::ops::Range;

use oxttl::{TurtleParser, TurtleSyntaxError};

use super::Input;
use crate::import::excerpt;
use crate::import::rdf::{Graph, Triple};
use crate::import::term::{RESERVED, Term};
use crate::syntax::{Diagnostic, Span};

/// The parser reads an unfinished token again with each piece that it is fed. So after this many bytes without a
/// triple, the pieces grow from single lines.
const PATIENCE: usize = 1 << 14;

pub(super) fn parse(input: Input) -> Result<Graph, Diagnostic> {
    let text = with_plain_spaces(input.text);
    let configured = TurtleParser::new().with_base_iri(input.base).and_then(|parser| {
        RESERVED.into_iter().try_fold(parser, |parser, (prefix, namespace)| parser.with_prefix(prefix, namespace))
    });
    let mut parser =
        configured.map_err(|error| input.error(format!("the file's name makes no IRI: {error}"), 0..0))?.low_level();
    let mut triples = Vec::new();
    let (mut piece, mut last_triple) = (0..0, 0);
    while !parser.is_end() {
        if piece.end == text.len() {
            parser.end();
        } else {
            piece = next_piece(&text, piece.end, piece.end - last_triple);
            parser.extend_from_slice(text[piece.clone()].as_bytes());
        }
        let content = text[piece.clone()].trim_start();
        let start = piece.end - content.len();
        let span = Span::new(input.file, start..start + content.trim_end().len());
        while let Some(triple) = parser.parse_next() {
            let triple = triple.map_err(|error| malformed(input, &error))?;
            let (subject, predicate) = (term(triple.subject.into()), Term::iri(triple.predicate.as_str()));
            triples.push(Triple { subject, predicate, object: term(triple.object), span });
            last_triple = piece.end;
        }
    }
    Ok(Graph::new(triples))
}

fn next_piece(text: &str, start: usize, pending: usize) -> Range<usize> {
    let least = text.ceil_char_boundary(if pending > PATIENCE { start + pending } else { start });
    start..text[least..].find('\n').map_or(text.len(), |at| least + at + 1)
}

fn term(term: oxrdf::Term) -> Term {
    match term {
        oxrdf::Term::NamedNode(node) => Term::iri(node.as_str()),
        oxrdf::Term::BlankNode(node) => Term::Blank(node.as_str().into()),
        oxrdf::Term::Literal(literal) => Term::Literal(literal.value().into()),
    }
}

fn malformed(input: Input, error: &TurtleSyntaxError) -> Diagnostic {
    let end = input.text.trim_end().len();
    let at = (error.location().start.offset as usize).min(end);
    let reaches_end = error.location().end.offset as usize >= end || error.message().starts_with("Unexpected end");
    let suspicion = if reaches_end { "; the file may be cut off" } else { "" };
    input.error(format!("this is not valid Turtle: {}{suspicion}", excerpt(error.message())), at..at)
}

/// Makes plain spaces of the non-breaking ones between tokens, and keeps every offset.
fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    const ENCLOSURES: [(&str, &str); 6] =
        [("\"\"\"", "\"\"\""), ("'''", "'''"), ("\"", "\""), ("'", "'"), ("<", ">"), ("#", "\n")];
    if !text.contains('\u{A0}') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let (mut rest, mut closer) = (text, None);
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if first == '\\' && closer != Some("\n") {
            length = rest.ceil_char_boundary(2);
        } else if let Some(end) = closer {
            if rest.starts_with(end) {
                (length, closer) = (end.len(), None);
            }
        } else if let Some((start, end)) = ENCLOSURES.into_iter().find(|(start, _)| rest.starts_with(start)) {
            (length, closer) = (start.len(), Some(end));
        }
        plain += if first == '\u{A0}' && closer.is_none() { "  " } else { &rest[..length] };
        rest = &rest[length..];
    }
    plain.into()
}
