#!/usr/bin/env python3
"""Prints a member of a scalable benchmark family, as a .kab spec or as its Promela twin.

A twin has the same states as its spec. Its reasoning (entailment, conflicts, repairs,
renaming) is worked out beforehand, so SPIN does none of it at run time.
"""
import argparse
from itertools import permutations
from typing import NamedTuple


class Twins(NamedTuple):
    """One system in both languages."""

    kab: str
    pml: str


def facts(pattern: str, n: int) -> str:
    return ", ".join(pattern.format(i=i, next=(i + 1) % n) for i in range(n))


def promela(declarations: str, options: list[str]) -> str:
    body = "\n".join(f"  :: {option}" for option in options)
    return f"{declarations}\nactive proctype main() {{\nend: do\n{body}\n  od\n}}\n"


def step(guard: str, effect: str) -> str:
    return f"d_step {{ {guard} -> {effect} }}"


def orders(n: int) -> Twins:
    spec = f"""// Orders share two couriers; the ontology alone forbids double bookings and late cancellations.
concept Order, Open, Paid, Shipped, Delivered, Cancelled, Committed, Courier;
role carriedBy;
semantics standard;
tbox {{
  Open isa Order; Committed isa Order; Delivered isa Order;
  Paid isa Committed; Shipped isa Committed;
  exists carriedBy isa Shipped; exists inv(carriedBy) isa Courier;
  Cancelled isa not Shipped; Order isa not Courier;
  funct inv(carriedBy);
}}
abox {{ Courier(van), Courier(bike), {facts("Open(o{i})", n)}; }}
action pay(?o) {{ keep all; del Open(?o) add Paid(?o); }}
action ship(?o, ?c) {{ keep all; add carriedBy(?o, ?c); }}
action deliver(?o, ?c) {{ keep all; del carriedBy(?o, ?c), Paid(?o) add Delivered(?o); }}
action cancel(?o) {{ keep all; add Cancelled(?o); }}
action refund(?o) {{ keep all; del Cancelled(?o), Paid(?o) add Open(?o); }}
rule Open(?o) => pay(?o);
rule Paid(?o) and Courier(?c) and not Shipped(?o) => ship(?o, ?c);
rule carriedBy(?o, ?c) => deliver(?o, ?c);
rule Committed(?o) and not Cancelled(?o) => cancel(?o);
rule Cancelled(?o) => refund(?o);
property never_both: AG not exists ?o. Delivered(?o) and Cancelled(?o);
property deliverable: AG forall ?o. Order(?o) implies EF Delivered(?o);
"""
    options = []
    for i in range(n):  # 0 open, 1 paid, 2 cancelled, 3 delivered, 4 + c with courier c
        options += [step(f"s[{i}] == {a}", f"s[{i}] = {b}") for a, b in ((0, 1), (1, 2), (2, 0))]
        for c in range(2):
            options.append(step(f"s[{i}] == 1 && !busy[{c}]", f"s[{i}] = {4 + c}; busy[{c}] = 1"))
            options.append(step(f"s[{i}] == {4 + c}", f"s[{i}] = 3; busy[{c}] = 0"))
    return Twins(spec, promela(f"byte s[{n}]; bit busy[2];", options))


def philosophers(n: int) -> Twins:
    spec = f"""// Dining philosophers: that a fork has one holder is an axiom, not a guard.
concept Thinking, Waiting, Eating;
role left, right, holds;
semantics standard;
tbox {{ funct inv(holds); Eating isa not Thinking; }}
abox {{ {facts("Thinking(p{i}), left(p{i}, f{i}), right(p{i}, f{next})", n)}; }}
action take_left(?p, ?f) {{ keep all; del Thinking(?p) add Waiting(?p), holds(?p, ?f); }}
action take_right(?p, ?f) {{ keep all; del Waiting(?p) add Eating(?p), holds(?p, ?f); }}
action finish(?p) {{ keep all; del Eating(?p) add Thinking(?p); when holds(?p, ?f) del holds(?p, ?f); }}
rule Thinking(?p) and left(?p, ?f) => take_left(?p, ?f);
rule Waiting(?p) and right(?p, ?f) => take_right(?p, ?f);
rule Eating(?p) => finish(?p);
property neighbours: AG not [exists ?p, ?q, ?f. Eating(?p) and Eating(?q) and left(?p, ?f) and right(?q, ?f)];
property no_deadlock: AG not deadlock;
expect no_deadlock fails;
"""
    options = []
    for i in range(n):
        j = (i + 1) % n
        options += [
            step(f"s[{i}] == 0 && !fork[{i}]", f"s[{i}] = 1; fork[{i}] = 1"),
            step(f"s[{i}] == 1 && !fork[{j}]", f"s[{i}] = 2; fork[{j}] = 1"),
            step(f"s[{i}] == 2", f"s[{i}] = 0; fork[{i}] = 0; fork[{j}] = 0"),
        ]
    return Twins(spec, promela(f"byte s[{n}]; bit fork[{n}];", options))


def staffing(n: int) -> Twins:
    spec = f"""// Every move is a conflict for the repair service; merging a team of k has 2^k repairs.
concept Employee, Team, OnLeave, Working;
role memberOf;
semantics bold;
tbox {{ funct memberOf; exists memberOf isa Working; OnLeave isa not Working; }}
abox {{ Team(red), Team(green), Team(blue), {facts("Employee(e{i})", n)}; }}
action assign(?e, ?t) {{ keep all; add memberOf(?e, ?t); }}
action leave(?e) {{ keep all; add OnLeave(?e); }}
action merge(?from, ?to) {{ keep all; when memberOf(?e, ?from) add memberOf(?e, ?to); }}
rule Employee(?e) and Team(?t) and not memberOf(?e, ?t) => assign(?e, ?t);
rule Working(?e) => leave(?e);
rule Team(?a) and Team(?b) and ?a != ?b => merge(?a, ?b);
property rests: AG not exists ?e. OnLeave(?e) and Working(?e);
property may_rest: AG forall ?e. Working(?e) implies EF OnLeave(?e);
property surely_rests: AG forall ?e. Working(?e) implies EAF OnLeave(?e);
expect surely_rests fails;
"""
    options = []
    for i in range(n):  # 0 unassigned, 1 to 3 a team, 4 on leave; repairs that change nothing are left out
        options += [step(f"s[{i}] != {t}", f"s[{i}] = {t}") for t in (1, 2, 3)]
        options.append(step(f"s[{i}] >= 1 && s[{i}] <= 3", f"s[{i}] = 4"))
    for a, b in permutations((1, 2, 3), 2):
        choices = "; ".join(f"if :: s[{i}] == {a} -> s[{i}] = {b} :: skip fi" for i in range(n))
        options.append(f"atomic {{ {choices} }}")
    return Twins(spec, promela(f"byte s[{n}];", options))


def tickets(n: int) -> Twins:
    spec = f"""// An outside service numbers the tickets, and may hand out one number twice.
concept Customer, Ticket, Used;
role has;
service number/1;
semantics standard;
tbox {{ exists inv(has) isa Ticket; Ticket isa not Customer; }}
abox {{ {facts("Customer(c{i})", n)}; }}
action issue(?c) {{ keep all; add has(?c, number(?c)); }}
action use(?t) {{ keep all; add Used(?t); }}
rule Customer(?c) and not [exists ?t. has(?c, ?t)] => issue(?c);
rule Ticket(?t) and not Used(?t) => use(?t);
property only_tickets: AG forall ?t. Used(?t) implies Ticket(?t);
property gets_used: AG forall ?t. Ticket(?t) implies AF Used(?t);
"""
    options = []
    for i in range(n):  # a ticket is named after its first holder: id[c] is 1 + that customer
        options.append(step(f"id[{i}] == 0", f"id[{i}] = {i + 1}"))
        options.append(step(f"id[{i}] == {i + 1} && !used[{i}]", f"used[{i}] = 1"))
        for j in range(n):
            guard = f"id[{i}] == 0 && id[{j}] == {j + 1}"
            if j < i:
                options.append(step(guard, f"id[{i}] = {j + 1}"))
            elif j > i:
                rename = "; ".join(f"id[{k}] = (id[{k}] == {j + 1} -> {i + 1} : id[{k}])" for k in range(j, n))
                options.append(step(guard, f"id[{i}] = {i + 1}; used[{i}] = used[{j}]; used[{j}] = 0; {rename}"))
    return Twins(spec, promela(f"byte id[{n}]; bit used[{n}];", options))


def records(n: int) -> Twins:
    claims = ("Student", "Staff", "Alumnus")
    actions = "".join(
        f"action claim_{c}(?p) {{ keep all; add {c}(?p); }}\nrule Person(?p) => claim_{c}(?p);\n" for c in claims
    )
    spec = f"""// Sources contradict each other; access needs a membership that every repair entails.
concept Person, Student, Staff, Alumnus, Member, Admitted;
semantics cqa;
tbox {{ Student isa Member; Staff isa Member; Student isa not Staff; Alumnus isa not Member; }}
abox {{ {facts("Person(p{i})", n)}; }}
{actions}action reset(?p) {{ keep all; del Student(?p), Staff(?p), Alumnus(?p); }}
action admit(?p) {{ keep all; add Admitted(?p); }}
action evict(?p) {{ keep all; del Admitted(?p); }}
rule Person(?p) => reset(?p);
rule Member(?p) and not Admitted(?p) => admit(?p);
rule Admitted(?p) and not Member(?p) => evict(?p);
property coherent: AG not exists ?p. Member(?p) and Alumnus(?p);
property admissible: AG forall ?p. Person(?p) implies EF Admitted(?p);
"""
    options = []
    for i in range(n):  # bits 1 student, 2 staff, 4 alumnus; steps that change nothing are left out
        member = f"(s[{i}] >= 1 && s[{i}] <= 3)"
        options += [step(f"!(s[{i}] & {bit})", f"s[{i}] = s[{i}] | {bit}") for bit in (1, 2, 4)]
        options += [
            step(f"s[{i}]", f"s[{i}] = 0"),
            step(f"{member} && !admitted[{i}]", f"admitted[{i}] = 1"),
            step(f"!{member} && admitted[{i}]", f"admitted[{i}] = 0"),
        ]
    return Twins(spec, promela(f"byte s[{n}]; bit admitted[{n}];", options))


FAMILIES = {f.__name__: f for f in (orders, philosophers, staffing, tickets, records)}
SIZES = {"orders": 9, "philosophers": 16, "staffing": 8, "tickets": 9, "records": 5}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=FAMILIES)
    parser.add_argument("size", type=int)
    parser.add_argument("language", choices=Twins._fields)
    args = parser.parse_args()
    if args.size < 1:
        parser.error("the size must be at least 1")
    print(getattr(FAMILIES[args.family](args.size), args.language), end="")


if __name__ == "__main__":
    main()
