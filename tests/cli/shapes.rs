//! Systems too large for the naive interpreter, whose sizes and verdicts follow from their shapes.

use serde_json::json;

use crate::kab;

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(" ")
}

/// Each of the lamps is off, dim or bright, and goes round these.
fn lamps(count: usize) -> String {
    let abox = each(count, |i| format!("Off(l{i});"));
    format!(
        "concept Off, Dim, Bright; abox {{ {abox} }}
         action a(?l) {{ keep all; del Off(?l) add Dim(?l); }} rule Off(?l) => a(?l);
         action b(?l) {{ keep all; del Dim(?l) add Bright(?l); }} rule Dim(?l) => b(?l);
         action c(?l) {{ keep all; del Bright(?l) add Off(?l); }} rule Bright(?l) => c(?l);
         property returns: AG forall ?l. Dim(?l) implies EF Off(?l);
         property must_return: AG forall ?l. Dim(?l) implies AF Off(?l); expect must_return fails;
         property all_bright: EF forall ?l. Bright(?l);"
    )
}

/// A token walks to and fro along a line of places.
fn line(places: usize, properties: &str) -> String {
    let links = each(places - 1, |i| format!("next(p{i}, p{});", i + 1));
    format!(
        "concept At; role next; abox {{ At(p0); {links} }}
         action go(?a, ?b) {{ keep all; del At(?a) add At(?b); }}
         rule At(?a) and [next(?a, ?b) or next(?b, ?a)] => go(?a, ?b); {properties}"
    )
}

#[track_caller]
fn assert_counts(spec: &str, states: usize, edges: usize) {
    let ran = kab(spec, "explore spec.kab --format json").exits(0);
    assert_eq!((ran.column("states"), ran.column("edges")), (vec![json!(states)], vec![json!(edges)]));
}

#[test]
fn many_batches_give_the_right_counts_and_the_same_bytes_on_any_threads() {
    assert_counts(&lamps(9), 19_683, 9 * 19_683);
    let run =
        |threads| kab(&lamps(9), &format!("check spec.kab --no-symmetry --format json --threads {threads}")).exits(0);
    let one = run(1);
    assert_eq!(one.column("trace")[2]["steps"].as_array().unwrap().len(), 18);
    assert_eq!(one, run(4));
}

#[test]
fn a_bound_on_states_is_met_exactly() {
    for (bound, code) in [(1, 3), (500, 3), (728, 3), (729, 0)] {
        let ran = kab(&lamps(6), &format!("explore spec.kab --format json --max-states {bound}")).exits(code);
        assert_eq!(ran.column("states"), [json!(bound)]);
    }
}

#[test]
fn interchangeable_constants_are_merged_to_the_last_state() {
    // There are 21 * 20 / 2 ways to share 19 lamps out among three levels, and 3^19 without merging.
    kab(&lamps(19), "check spec.kab --max-states 210").exits(0).prints("all 210");
}

#[test]
fn merging_is_given_up_where_it_saves_nothing() {
    let spec = format!(
        "concept Off, On, Sheep, Counted; role next; abox {{ {} {} }}
         action flip(?l) {{ keep all; del Off(?l) add On(?l); when Sheep(?s) add Counted(?s); }}
         rule Off(?l) => flip(?l); property ends: AF deadlock;",
        each(7, |i| format!("Off(l{i}), next(l{i}, l{});", i + 1)),
        each(2000, |i| format!("Sheep(s{i});")),
    );
    kab(&spec, "check spec.kab").exits(0).prints("all 128").omits("interchangeable");
}

#[test]
fn rows_turn_sparse_when_many_facts_can_change() {
    assert_counts(&line(700, ""), 700, 2 * 699);
}

#[test]
fn fixpoints_reach_against_the_order_of_states_and_over_many_valuations() {
    let properties = "property home: AG EF At(p0); property anywhere: AG forall ?p. EF At(?p);
                      property leaves: AG forall ?p. At(?p) implies AX not At(?p);
                      property stays_away: AX AF At(p0); expect stays_away fails;";
    kab(&line(150, properties), "check spec.kab").exits(0);
}

#[test]
fn a_fixpoint_that_sweeps_do_not_settle_is_finished_by_a_worklist() {
    // Every place is one step from the start, and the way to the goal leads up and down their order.
    let zigzag = |i: usize| if i.is_multiple_of(2) { i / 2 } else { 59 - i / 2 };
    let spec = format!(
        "concept At; role next; abox {{ At(s); {} {} }}
         action go(?a, ?b) {{ keep all; del At(?a) add At(?b); }} rule At(?a) and next(?a, ?b) => go(?a, ?b);
         property ends: AF At(p{});",
        each(60, |i| format!("next(s, p{i});")),
        each(59, |i| format!("next(p{}, p{});", zigzag(i), zigzag(i + 1))),
        zigzag(59),
    );
    kab(&spec, "check spec.kab").exits(0);
}

#[test]
fn a_view_of_many_facts_follows_the_few_that_change() {
    let spec = format!(
        "concept Employee, Staffed, Leaving; role worksIn;
         tbox {{ exists worksIn isa Employee; exists inv(worksIn) isa Staffed; }}
         abox {{ {} worksIn(ann, lab), worksIn(ann, d0), worksIn(bob, lab), Leaving(ann), Leaving(bob); }}
         action quit(?e, ?d) {{ keep all; del worksIn(?e, ?d); }} rule Leaving(?e) and worksIn(?e, ?d) => quit(?e, ?d);
         property employed: AG (Employee(ann) implies worksIn(ann, lab) or worksIn(ann, d0));
         property still: EF (Employee(ann) and not worksIn(ann, lab));
         property empties: AF not Staffed(lab) and AG Staffed(d0);",
        each(400, |i| format!("worksIn(e{i}, d{});", i % 2)),
    );
    kab(&spec, "check spec.kab").exits(0);
}

#[test]
fn a_step_with_too_many_successors_still_gives_what_its_first_ones_prove() {
    let spec = format!(
        "concept Thing, Cat, Dog; semantics bold; tbox {{ Cat isa not Dog; }} abox {{ {} }}
         action guess() {{ keep all; when Thing(?x) add Cat(?x), Dog(?x); }} rule true => guess();
         property some: EF exists ?x, ?y. Cat(?x) and Dog(?y); property every: AX exists ?x. Cat(?x) or Dog(?x);",
        each(80, |i| format!("Thing(t{i});")),
    );
    let ran = kab(&spec, "check spec.kab --no-symmetry --format json --max-states 50").exits(3);
    assert_eq!(ran.column("verdict"), [json!("holds"), json!("unknown")]);
}

#[test]
fn tuples_may_be_wider_than_their_inline_columns() {
    let list = |item: fn(usize) -> String| (0..8).map(item).collect::<Vec<_>>();
    let parameters = list(|i| format!("?x{i}")).join(", ");
    let spec = format!(
        "concept Bit, Last; abox {{ Bit(a), Bit(b); }} action pick({parameters}) {{ when ?x6 != ?x7 add Last(?x7); }}
         rule {} => pick({parameters});",
        list(|i| format!("Bit(?x{i})")).join(" and "),
    );
    assert_counts(&spec, 4, 3);
}
