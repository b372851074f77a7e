#!/usr/bin/env python3
"""Shapes that break a naive checker, and inputs that must end quickly. Each run is capped at 8 GiB.

growth  checks a spec and one about ten times its size: time and memory may grow at most twice as fast as the size
bounds  specs that are infinite, explosive or too deeply nested: the right exit code, in time

Exits 1 if any case falls short.
"""
import argparse
import json
import math
import resource
import signal
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True
from measure import Run, executable, measure  # noqa: E402


def each(pattern: str, n: int, joint: str = " ") -> str:
    return joint.join(pattern.format(i=i, next=i + 1, half=i // 2, hundredth=i % 100) for i in range(n))


def facts(n: int) -> str:
    """A large ABox of which little changes; the property's two variables need a join, not a product."""
    return f"""concept Employee, Dept, Open, Closed, Audited; role worksIn;
tbox {{ exists worksIn isa Employee; exists inv(worksIn) isa Dept; funct worksIn; Employee isa not Dept; }}
abox {{ {each("worksIn(e{i}, d{hundredth});", n)} {each("Open(d{i});", 8)} }}
action close(?d) {{ keep all; del Open(?d) add Closed(?d); when worksIn(?e, ?d) add Audited(?e); }}
rule Open(?d) => close(?d);
property audited: AG forall ?e, ?d. worksIn(?e, ?d) and Closed(?d) implies Audited(?e);
"""


def conflicts(n: int) -> str:
    """2^n repairs, which neither certain nor cqa may list."""
    return f"""concept Thing, Cat, Dog, Pet; semantics certain, ecertain, cqa;
tbox {{ Cat isa Pet; Dog isa Pet; Cat isa not Dog; }}
abox {{ {each("Thing(t{i});", n)} }}
action guess() {{ keep all; when Thing(?x) add Cat(?x), Dog(?x); }}
rule true => guess();
property pets: AX forall ?x. Thing(?x) implies [Cat(?x) or Dog(?x)] and not Cat(?x);
expect pets fails under certain, ecertain;
"""


def chain(n: int) -> str:
    """One run of n states: batches of one state, and a fixpoint of n rounds."""
    bits = n.bit_length() - 1
    below = " ".join(f"below(b{i}, b{j});" for j in range(bits) for i in range(j))
    return f"""concept Bit, On; role below;
abox {{ {each("Bit(b{i});", bits)} {below} }}
action count(?b) {{ keep all; add On(?b); when below(?a, ?b) del On(?a); }}
rule Bit(?b) and not On(?b) and (forall ?a. below(?a, ?b) implies On(?a)) => count(?b);
property ends: AF deadlock;
property all_on: AG forall ?b. Bit(?b) implies EF On(?b);
"""


def hierarchy(n: int) -> str:
    """A query whose rewriting as a union would have about n^6 members."""
    path = " and ".join(f"C0(?x{i}) and p(?x{i}, ?x{i + 1})" for i in range(6))
    return f"""concept {each("C{i}", n + 1, ", ")}; role p;
tbox {{ {each("C{next} isa C{half};", n)} C1 isa not C2; C2 isa exists p; }}
abox {{ {each("p(a{i}, a{next});", 5)} {each(f"C{n}(a{{i}});", 5)} }}
action finish() {{ keep all; add C2(a5); }}
rule true => finish();
property found: not [exists {each("?x{i}", 7, ", ")}. {path}] and EX [exists {each("?x{i}", 7, ", ")}. {path}];
"""


def conjuncts(n: int) -> str:
    """A long flat formula, as generators write them, is not a deep one."""
    return f"""concept A; abox {{ {each("A(a{i});", n)} }}
property every: {each("A(a{i})", n, " and ")};
"""


ENDLESS = """concept Cur; role next; service f/1 {}; abox {{ Cur(a); }}
action grow(?x) {{ keep next; add next(?x, f(?x)), Cur(f(?x)); }}
rule Cur(?x) => grow(?x);
property p: {};
"""
BURST = f"""concept A, B; role next; service f/1; abox {{ {each("A(a{i}), next(a{i}, a{next});", 30)} }}
action all_at_once() {{ keep all; when A(?x) add B(f(?x)); }}
rule true => all_at_once();
property p: AG not deadlock;
"""


class Bounded(NamedTuple):
    """A spec, and how its check must end."""

    spec: str
    exits: set[int]
    seconds: int
    flags: Sequence[str] = ()
    mib: float = math.inf


GROWTH = {
    "facts": (facts, 10**5, 10**6),
    "conflicts": (conflicts, 10**4, 10**5),
    "chain": (chain, 2**17, 2**20),
    "hierarchy": (hierarchy, 10**3, 10**4),
    "conjuncts": (conjuncts, 10**3, 10**4),
}
BOUNDS = {
    "endless-found": Bounded(
        ENDLESS.format("", "AG not exists ?x, ?y. next(?x, ?y) and next(?y, ?x) and ?x != ?y"), {1}, 5
    ),
    "endless-witness": Bounded(ENDLESS.format("", "EX EX exists ?x. Cur(?x) and EF next(?x, a)"), {0}, 10),
    "endless-default": Bounded(ENDLESS.format("", "AG [exists ?x. Cur(?x)]"), {3}, 60),
    "endless-fresh": Bounded(ENDLESS.format("fresh", "EF deadlock"), {3}, 60),
    "endless-bounded": Bounded(ENDLESS.format("", "EF deadlock"), {3}, 5, ["--max-states", "100"]),
    "burst-timeout": Bounded(BURST, {3}, 6, ["--timeout", "2"]),
    "burst-memory": Bounded(BURST, {3}, 60, ["--max-memory", "200M"], mib=300),
    "deep": Bounded("property p: " + "(" * 10**5 + "true" + ")" * 10**5 + ";", {2}, 5),
    "deep-not": Bounded("property p: " + "not not " * 10**5 + "true;", {0, 2}, 5),
}


def check(kab: str, spec: str, flags: Sequence[str], seconds: int) -> Run:
    def cap() -> None:
        resource.setrlimit(resource.RLIMIT_AS, (8 << 30, 8 << 30))
        signal.alarm(seconds)

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "spec.kab").write_text(spec)
        run = measure([kab, "check", "spec.kab", "--format", "json", *flags], folder, cap)
    if run.code == 0 and not json.loads(run.output)["results"]:
        sys.exit("no results")
    return run


def growth(kab: str, name: str) -> tuple[bool, str]:
    shape, few, many = GROWTH[name]
    small, large = (check(kab, shape(n), [], 60) for n in (few, many))
    allowed = 2 * many / few
    in_step = large.seconds <= allowed * max(small.seconds, 0.05) and large.mib <= allowed * small.mib
    return small.code == large.code == 0 and in_step, f"{few}: {small}; {many}: {large}"


def bounds(kab: str, name: str) -> tuple[bool, str]:
    case = BOUNDS[name]
    run = check(kab, case.spec, case.flags, case.seconds)
    return run.code in case.exits and run.mib <= case.mib, str(run)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("kab", type=executable, help="a release build of kab")
    parser.add_argument("suite", choices=("growth", "bounds"))
    parser.add_argument("names", nargs="*", help="the cases to run; all by default")
    args = parser.parse_args()
    test, cases = (growth, list(GROWTH)) if args.suite == "growth" else (bounds, list(BOUNDS))
    for name in args.names:
        if name not in cases:
            parser.error(f"no case is named {name!r}; choose from {', '.join(cases)}")
    short = []
    for name in args.names or cases:
        ok, figures = test(args.kab, name)
        print(f"{name}: {figures}{'' if ok else '  FALLS SHORT'}", flush=True)
        short += [] if ok else [name]
    print(f"short: {', '.join(short) or 'none'}")
    sys.exit(bool(short))


if __name__ == "__main__":
    main()
