use super::Imported;
use crate::syntax::ast::{Mapping, Name};
use crate::syntax::{Severity, Sources, Span, Symbols};

/// Imports a table `as A(id), r(id, name)`.
fn table(text: &str) -> Imported {
    let (mut sources, mut symbols) = (Sources::default(), Symbols::default());
    let file = sources.add("t.csv", text);
    let span = Span::new(file, 0..0);
    let [concept, role, id, name] = ["A", "r", "id", "name"].map(|text| Name { symbol: symbols.intern(text), span });
    let mappings =
        [Mapping { predicate: concept, columns: vec![id] }, Mapping { predicate: role, columns: vec![id, name] }];
    Imported { tree: crate::import::table(&sources, file, &mappings, &mut symbols), sources, symbols }
}

#[test]
fn every_layout_gives_the_same_facts_without_a_warning() {
    for text in [
        "id,name\n1,\"Zoë, B\"\n2,\n",
        "id;name\n1;Zoë, B\n2;",
        "name\tid\nZoë, B\t1\n\t2\n",
        "sep=|\nid|name\n1|Zoë, B\n2|\n",
        "\"Q3\" report,\n,\n\nid,name,\n1,\"Zoë, B\",\n\n  \n2,,\n,,\n",
        "name\n ID , Name \n 1 , \"Zoe\u{308},\u{A0}B\" \n\"2\",\"\"\n",
        "Id;id;name\nx;1;Zoë, B\ny;2;\n",
        "```csv\nid;name\n1;Zoë, B\n2;\n```\n",
    ] {
        let imported = table(text);
        assert_eq!(
            (imported.text().as_str(), imported.tree.diagnostics.len()),
            ("A(1); r(1, `Zoë, B`); A(2)", 0),
            "{text}"
        );
    }
}

#[test]
fn a_quoted_cell_may_have_quotes_and_line_ends() {
    assert_eq!(table("id,name\n5'6\",\"\"\"a\"\"\nb\"").text(), "A(5'6\"); r(5'6\", \"a\"\nb)");
}

#[test]
fn what_is_ambiguous_is_an_error_with_its_place() {
    for (text, cause) in [
        ("Title\nid;customer\n1;2", "no column `name`; its columns are `id`, `customer`"),
        ("id,name,name\n", "more than one column `name`; its columns are `id`, `name`, `name`"),
        ("ID,Id,name\n", "more than one column `id`"),
        ("id,name\n1,a\n2,Meyer, Zoë\n3,b,c", "line 3: this row has more cells than the header (the first of 2"),
        ("id,name\n1,\"a\n2,b\n", "line 2: this quoted cell has no closing quote"),
        ("id,name\n1,\"a\n2,\"b\"\n", "line 2: this quoted cell has no closing quote"),
        ("\n,\n", "no column `id`"),
        ("\n", "the table is empty"),
    ] {
        table(text).assert_refused(cause);
    }
}

#[test]
fn what_is_doubtful_gets_a_warning() {
    for (text, facts, warning) in [
        ("id,name\n1", "A(1)", "line 2: this row has fewer cells than the header"),
        ("id,name\nid,name\n1,", "A(1)", "line 2: this row repeats the header"),
        ("0,x\nid,name\n1,", "A(1)", "line 1: this row stands above the header"),
        ("id,name\nTotal,", "A(Total)", "line 2: the last row looks like a row of totals"),
    ] {
        let imported = table(text);
        assert_eq!(
            (imported.text().as_str(), imported.diagnostics(Severity::Warning)),
            (facts, vec![warning.to_owned()])
        );
    }
}
