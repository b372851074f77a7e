//! The valuations of a scope's variables, and what becomes of them along edges.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use crate::explore::Edges;
use crate::limits::{Budget, Stop};
use crate::spec::{Value, Variable};
use crate::step::{GONE, Renaming};

/// A value for each variable. Those that have left the state count up from [`GONE`] in order of appearance.
pub(super) type Valuation = SmallVec<[Value; 4]>;

/// For each gone value of a valuation, the new value of an outcome that it comes back as, if any.
pub(super) type Return = SmallVec<[Option<usize>; 4]>;

/// The numbered valuations of one scope. A valuation's number is its bit in a state's truths.
#[derive(Default)]
pub(super) struct Valuations {
    pub list: IndexSet<Valuation, FxBuildHasher>,
    /// By the numbers of the graph's renamings. It is empty if none of them changes anything.
    pub transfers: Vec<Transfer>,
    /// Whether a gone value can come back along some edge.
    pub has_returns: bool,
}

/// Pairs of a valuation in a state and the valuation that it is in the successor, sorted by the first.
#[derive(Clone, Default)]
pub(super) struct Transfer {
    /// Where the two differ, if no gone value comes back.
    pub moves: Vec<(u32, u32)>,
    /// For each way in which gone values come back. The successors of one outcome list the same ways.
    pub returns: Vec<(u32, u32)>,
}

impl Valuations {
    /// These valuations, and all that renamings can make of them.
    pub fn closed(list: IndexSet<Valuation, FxBuildHasher>, edges: &Edges, budget: &Budget) -> Result<Self, Stop> {
        let mut moving: FxHashMap<Value, Vec<usize>> = FxHashMap::default();
        for (number, renaming) in edges.renamings.iter().enumerate() {
            budget.check()?;
            renaming.moves.iter().for_each(|&(from, _)| moving.entry(from).or_default().push(number));
        }
        let bearing: Vec<usize> =
            (0..edges.renamings.len()).filter(|&number| !edges.renamings[number].born.is_empty()).collect();
        let mut closed = Self { list, ..Self::default() };
        let mut next = 0;
        while let Some(valuation) = closed.list.get_index(next).cloned() {
            let mut affecting: Vec<usize> =
                valuation.iter().filter_map(|value| moving.get(value)).flatten().copied().collect();
            affecting.extend(bearing.iter().filter(|_| valuation.contains(&GONE)));
            affecting.sort_unstable();
            affecting.dedup();
            for number in affecting {
                closed.transfers.resize_with(edges.renamings.len(), Transfer::default);
                let renaming = &edges.renamings[number];
                for (way, returning) in returns(&valuation, renaming).iter().enumerate() {
                    budget.check()?;
                    let (image, _) = closed.list.insert_full(image(&valuation, renaming, returning));
                    let Transfer { moves, returns } = &mut closed.transfers[number];
                    let pair = (next as u32, image as u32);
                    if way > 0 {
                        returns.push(pair);
                    } else if image != next {
                        moves.push(pair);
                    }
                }
            }
            next += 1;
        }
        closed.has_returns = closed.transfers.iter().any(|transfer| !transfer.returns.is_empty());
        Ok(closed)
    }

    pub fn number(&self, valuation: &Valuation) -> usize {
        self.list.get_index_of(valuation).expect("valuations are closed under renaming and restriction")
    }
}

/// The ways in which a valuation's gone values can be among an outcome's new ones. In the first, none is.
pub(super) fn returns(valuation: &[Value], renaming: &Renaming) -> SmallVec<[Return; 1]> {
    let gone = valuation.iter().filter(|&&value| value >= GONE).max().map_or(0, |last| last - GONE + 1);
    (0..gone).fold(SmallVec::from_buf([Return::new()]), |ways, _| {
        let choices = || std::iter::once(None).chain((0..renaming.born.len()).map(Some));
        let extended = ways.iter().flat_map(|way| {
            choices()
                .filter(|choice| choice.is_none() || !way.contains(choice))
                .map(|choice| way.iter().copied().chain([choice]).collect())
        });
        extended.collect()
    })
}

pub(super) fn image(valuation: &[Value], renaming: &Renaming, returning: &[Option<usize>]) -> Valuation {
    number_gone(valuation.iter().map(|&value| match value.checked_sub(GONE) {
        Some(gone) => (value, returning[gone as usize].map_or(GONE, |born| renaming.born[born])),
        None => (value, renaming.apply(value)),
    }))
}

/// The part of a valuation of `variables` that concerns `wanted`.
pub(super) fn restrict(valuation: &[Value], variables: &[Variable], wanted: &[Variable]) -> Valuation {
    let values = wanted.iter().filter_map(|variable| variables.iter().position(|other| other == variable));
    number_gone(values.map(|place| (valuation[place], valuation[place])))
}

/// Takes the second of each pair. Among gone values the first tells which are the same.
fn number_gone(values: impl Iterator<Item = (Value, Value)>) -> Valuation {
    let mut gone = Valuation::new();
    let number = |(identity, value): (Value, Value)| {
        if value < GONE {
            return value;
        }
        gone.extend((!gone.contains(&identity)).then_some(identity));
        GONE + gone.iter().take_while(|&&other| other != identity).count() as Value
    };
    values.map(number).collect()
}
