//! The flow of values between positions, followed backwards from the service calls.
//!
//! A value passes through further places on its way from one position to another. Many paths share each of them, so
//! the flow is about as large as the spec, where the pairs of positions that it connects may be its square.

use crepe::crepe;
use rustc_hash::FxBuildHasher;

use super::{Hierarchy, Node};
use crate::spec::Basic;

/// Where a value can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Place {
    /// A concept, or the subjects of a role or of its inverse, in the asserted facts.
    Position(Basic),
    /// The entailed members of a basic concept, or the subjects of a role's entailed pairs.
    Entailed(Node),
    /// The active domain.
    Live,
    /// A free variable of a numbered bracket.
    Answer {
        bracket: usize,
        variable: u32,
    },
    /// What a rule passes to its action.
    Argument {
        rule: usize,
        index: usize,
    },
    Parameter {
        action: usize,
        index: usize,
    },
    /// A variable of a numbered effect.
    Variable {
        effect: usize,
        variable: u32,
    },
}

crepe! {
    @input
    struct Axioms<'a>(&'a Hierarchy);

    // The first place gets its values from the second, by a query or an added fact.
    @input
    struct Takes(Place, Place);

    // The rule calls the action.
    @input
    struct Calls(usize, usize);

    // An added fact has values at this position.
    @input
    struct Written(Basic);

    // This variable stands in a service call.
    @input
    struct Called(Place);

    // A value here may reach a service call.
    struct Upstream(Place);

    @output
    struct Flows(Place, Place);

    Upstream(place) <- Called(place);
    Upstream(from) <- Flows(from, _);

    Flows(from, to) <- Upstream(to), Takes(to, from);
    Flows(Place::Argument { rule, index }, to) <-
        Upstream(to), let Place::Parameter { action, index } = to, Calls(rule, action);
    Flows(Place::Position(position), to) <- Upstream(to), (to == Place::Live), Written(position);
    Flows(Place::Position(node.position()), to) <- Upstream(to), let Place::Entailed(node) = to;
    Flows(Place::Entailed(sub), to) <-
        Upstream(to), let Place::Entailed(sup) = to, Axioms(axioms), for sub in axioms.directly_below(sup);
}

/// What a spec's actions and rules say about the flow.
#[derive(Clone, Default)]
pub(crate) struct Links {
    /// A place, and one that it gets values from.
    pub takes: Vec<(Place, Place)>,
    /// A rule, and the action that it calls.
    pub calls: Vec<(usize, usize)>,
    /// The variables that stand in service calls.
    pub called: Vec<Place>,
}

/// The steps `(from, to)` by which a value can reach a service call, sorted.
pub(crate) fn flows(hierarchy: &Hierarchy, links: &Links) -> Vec<(Place, Place)> {
    let mut program = Crepe::new();
    program.extend([Axioms(hierarchy)]);
    program.extend(links.takes.iter().map(|&(to, from)| Takes(to, from)));
    program.extend(links.calls.iter().map(|&(rule, action)| Calls(rule, action)));
    program.extend(links.called.iter().map(|&variable| Called(variable)));
    program.extend(links.takes.iter().filter_map(|&(to, _)| match to {
        Place::Position(position) => Some(Written(position)),
        _ => None,
    }));
    let (flows,) = program.run_with_hasher::<FxBuildHasher>();
    let mut flows: Vec<_> = flows.into_iter().map(|Flows(from, to)| (from, to)).collect();
    flows.sort_unstable();
    flows
}
