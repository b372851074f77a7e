//! The TBox and the first ABox.

use super::{Family, Generator, block};
use crate::naive::{Interpreter, parse_spec};

impl Generator {
    pub(super) fn axioms(&mut self) -> Vec<String> {
        // A functional role has no proper sub-role, and neither it nor a synonym stands in `exists R.C`.
        let (top, bottom) = (self.roles[0], self.roles[self.roles.len() - 1]);
        let above = self.directed(top);
        let (mut axioms, functional) = match self.rng.u32(..10) {
            0..=2 if top != bottom => (vec![format!("{bottom} isa {above}")], bottom),
            3..=4 if top != bottom => (vec![format!("{bottom} isa {above}"), format!("{above} isa {bottom}")], top),
            5 => (vec![format!("{top} isa inv({top})")], self.role()),
            _ => (Vec::new(), self.role()),
        };
        let functional = self.chance(40).then_some(functional);
        let synonyms = axioms.len() == 2;
        let qualifiable = |role: &&str| functional.is_none_or(|functional| functional != *role && !synonyms);
        let qualifiable: Vec<&str> = self.roles.iter().copied().filter(qualifiable).collect();
        axioms.extend(self.several(0..=3, |this| this.inclusion(&qualifiable)));

        let mut denials = self.several(usize::from(functional.is_none())..=2, Self::disjointness);
        denials.extend(functional.map(|role| format!("funct {}", self.directed(role))));
        self.contested = self.mentioned(&denials);
        for denial in denials {
            let label = format!("l{}", self.labels.len());
            if self.chance(75) {
                axioms.push(format!("{label}: {denial}"));
                self.labels.push(label);
            } else {
                axioms.push(denial);
            }
        }
        axioms
    }

    fn directed(&mut self, role: &str) -> String {
        if self.chance(35) { format!("inv({role})") } else { role.to_owned() }
    }

    fn any_role(&mut self) -> String {
        let role = self.role();
        self.directed(role)
    }

    fn basic(&mut self) -> String {
        if self.chance(70) { self.concept().to_owned() } else { format!("exists {}", self.any_role()) }
    }

    fn inclusion(&mut self, qualifiable: &[&str]) -> String {
        let (sub, concept) = (self.basic(), self.concept());
        match self.rng.u32(..10) {
            0..=2 if !qualifiable.is_empty() => {
                let role = self.pick(qualifiable);
                format!("{sub} isa exists {}.{concept}", self.directed(role))
            }
            0..=4 => format!("{sub} isa exists {}", self.any_role()),
            _ => format!("{sub} isa {concept}"),
        }
    }

    /// Its sides seldom are the same, which makes facts inconsistent on their own.
    fn disjointness(&mut self) -> String {
        let side = if self.chance(15) { Self::any_role } else { Self::basic };
        loop {
            let (left, right) = (side(self), side(self));
            if left != right || self.chance(5) {
                return format!("{left} isa not {right}");
            }
        }
    }

    /// An ABox for the declarations and the TBox. It seldom is inconsistent, since then only `cqa` applies.
    pub(super) fn abox(&mut self, ontology: &str) -> String {
        loop {
            let facts = self.facts();
            let abox = block("abox", &facts);
            let spec = parse_spec(&format!("{ontology} {abox}"));
            if Interpreter::new(&spec).is_consistent(&spec.abox) || self.chance(12) {
                self.populated = self.mentioned(&facts);
                return abox;
            }
        }
    }

    fn facts(&mut self) -> Vec<String> {
        if self.family != Family::Interchangeable {
            return self.several(1..=3, |this| this.atom(&[]));
        }
        let mut facts = self.several(0..=1, |this| this.atom(&[]));
        let class = &["m1", "m2", "m3", "m4"][..self.pick(&[2, 2, 2, 3, 3, 4])];
        let second: &[&str] = if class.len() < 4 && self.chance(25) { &["n1", "n2"] } else { &[] };
        for members in [class, second] {
            let shape = self.atom_on("?", &["?"]);
            facts.extend(members.iter().map(|member| shape.replace('?', member)));
        }
        // Some of these have symmetries that are no swaps of two constants, which must not be taken for swaps.
        let pairs = |others: &[&'static str]| class.iter().flat_map(|&x| others.iter().map(move |&y| (x, y))).collect();
        let mut links: Vec<(&str, &str)> = match self.rng.u32(..12) {
            0..=1 if class.len() < 4 => pairs(class),
            2..=3 => pairs(second),
            4 => class.iter().copied().zip(second.iter().copied()).collect(),
            5 => class.iter().copied().zip(class.iter().copied().cycle().skip(1)).collect(),
            6 => vec![("m1", "m2"), ("m2", "m1")],
            7 => pairs(&["a"]),
            _ => Vec::new(),
        };
        links.retain(|(x, y)| x != y);
        let role = self.role();
        facts.extend(links.iter().map(|(x, y)| format!("{role}({x}, {y})")));
        facts
    }
}
