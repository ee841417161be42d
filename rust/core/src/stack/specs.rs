//! The full declaration of each feature, put together from the lists in `columns`.
//!
//! Python and Spark choose features by these fields. Time O(width).

use super::columns::{
    AFFINITY, BURST_LANES, BURST_RUNS, Column, FLOW, LIFE, LOG_ODDS, NEAREST, OWN, PAIR_BY_ENDS,
    PAIR_ROWS, RATED_FLOW, RATED_REVERSE, REPEATED_FLOW, REVERSE, REVERSE_LANES, SCALES,
    TIMED_REVERSE, TRIADS,
};
use super::needs::{
    BOTH_EDGES, BOTH_NODES, BOTH_SIGNS, DIRECTIONS, Needs, RATINGS, REPEATS, SOURCE_EDGES,
    SOURCE_NODE, SOURCE_SIGNS, TIMES, with_ends_swapped,
};

/// One column of the features.
pub struct FeatureSpec {
    /// Unique, and the key under which a saved model holds the feature's weight.
    pub name: String,
    /// The part of an explanation that it adds to.
    pub group: &'static str,
    /// The end that it describes, if it describes only one.
    pub end: Option<&'static str>,
    /// What a query must have for the feature to be of use.
    pub needs: Needs,
    /// Its weight before any example is seen.
    pub prior: f64,
}

/// Which of an end's edges a list of columns describes.
#[derive(Clone, Copy)]
enum Flow {
    /// None in particular.
    Whole,
    /// Those in the pair's direction: out of the source, and into the target.
    Along,
    /// Those in the other direction.
    Against,
    /// The same as `Along`, times the doubt about the end's effect.
    Prior,
}

impl Flow {
    fn prefix(self) -> &'static str {
        match self {
            Self::Whole => "",
            Self::Along => "along.",
            Self::Against => "against.",
            Self::Prior => "prior.",
        }
    }

    /// What a column of the source needs on this flow, if it was declared with `needs`.
    fn needs(self, needs: Needs) -> Needs {
        match self {
            Self::Whole => needs,
            Self::Along => needs | SOURCE_EDGES,
            // These signs are those of the end's other role, which a query does not ask about.
            Self::Against => needs & !SOURCE_SIGNS | DIRECTIONS,
            Self::Prior => needs | SOURCE_SIGNS,
        }
    }
}

/// Columns that exist together, since they rest on the same kind of data.
#[derive(Clone, Copy)]
struct Section {
    prefix: &'static str,
    needs: Needs,
}

const SIGNS: Section = Section { prefix: "", needs: 0 };
const RATED: Section = Section { prefix: "rating.", needs: RATINGS };
const TIMED: Section = Section { prefix: "time.", needs: TIMES };
const REPEATED: Section = Section { prefix: "repeats.", needs: REPEATS };
const TIMED_REPEATS: Section = Section { prefix: "repeats.time.", needs: REPEATS | TIMES };
const ENDS: [&str; 2] = ["source", "target"];

impl Section {
    /// The columns of one end.
    fn of_end(self, end: &'static str, flow: Flow, columns: &[Column]) -> Vec<FeatureSpec> {
        let spec = |&(name, declared): &Column| {
            let needs = flow.needs(declared) | self.needs | SOURCE_NODE;
            FeatureSpec {
                name: format!("{end}.{}{}{name}", flow.prefix(), self.prefix),
                group: end,
                end: Some(end),
                needs: if end == ENDS[0] { needs } else { with_ends_swapped(needs) },
                prior: f64::from(name == LOG_ODDS.0),
            }
        };
        columns.iter().map(spec).collect()
    }

    /// The columns of a group that describes both ends together, all of which have `needs`.
    fn of_both(self, group: &'static str, needs: Needs, columns: &[Column]) -> Vec<FeatureSpec> {
        let spec = |&(name, declared): &Column| FeatureSpec {
            name: format!("{group}.{}{name}", self.prefix),
            group,
            end: None,
            needs: declared | needs | self.needs,
            prior: 0.0,
        };
        columns.iter().map(spec).collect()
    }

    /// The columns of the rows from the target back to the source.
    fn of_reverse(self, columns: &[Column]) -> Vec<FeatureSpec> {
        // The signs of the way back are those of the ends' other roles.
        let columns: Vec<_> =
            columns.iter().map(|&(name, needs)| (name, needs & !BOTH_SIGNS)).collect();
        self.of_both("reverse", BOTH_NODES | DIRECTIONS, &columns)
    }

    /// The columns of the pair's other rows. If those have signs, so have both ends.
    fn of_pair(self, columns: &[Column]) -> Vec<FeatureSpec> {
        let both = |needs: Needs| needs | with_ends_swapped(needs);
        let columns: Vec<_> = columns.iter().map(|&(name, needs)| (name, both(needs))).collect();
        self.of_both("pair", BOTH_EDGES, &columns)
    }
}

/// Each of `specs` once for every scale of time, with the scale's number after its name.
fn at_each_scale(specs: Vec<FeatureSpec>) -> impl Iterator<Item = FeatureSpec> {
    specs.into_iter().flat_map(|spec| {
        (0..SCALES).map(move |scale| FeatureSpec { name: format!("{}_{scale}", spec.name), ..spec })
    })
}

fn sign_specs() -> Vec<FeatureSpec> {
    let mut specs = Vec::new();
    for end in ENDS {
        specs.extend(SIGNS.of_end(end, Flow::Whole, &OWN));
        for flow in [Flow::Along, Flow::Against, Flow::Prior] {
            specs.extend(SIGNS.of_end(end, flow, &FLOW));
        }
    }
    specs.extend(SIGNS.of_both("reverse", BOTH_NODES | DIRECTIONS, &REVERSE));
    specs.extend(SIGNS.of_both("triads", BOTH_NODES, &TRIADS));
    specs.extend(SIGNS.of_both("triads", BOTH_NODES, &AFFINITY));
    specs
}

fn rating_specs() -> Vec<FeatureSpec> {
    let mut specs = Vec::new();
    for end in ENDS {
        for flow in [Flow::Along, Flow::Against] {
            specs.extend(RATED.of_end(end, flow, &RATED_FLOW));
        }
    }
    specs.extend(RATED.of_reverse(&RATED_REVERSE));
    specs
}

fn time_specs() -> Vec<FeatureSpec> {
    let mut specs = Vec::new();
    for end in ENDS {
        specs.extend(at_each_scale(TIMED.of_end(end, Flow::Along, &BURST_LANES)));
        specs.extend(TIMED.of_end(end, Flow::Along, &BURST_RUNS));
        for flow in [Flow::Along, Flow::Against] {
            specs.extend(TIMED.of_end(end, flow, &LIFE));
        }
    }
    specs.extend(TIMED.of_reverse(&TIMED_REVERSE));
    specs
}

fn repeat_specs() -> Vec<FeatureSpec> {
    let mut specs = Vec::new();
    for end in ENDS {
        for flow in [Flow::Along, Flow::Against] {
            specs.extend(REPEATED.of_end(end, flow, &REPEATED_FLOW));
        }
    }
    specs.extend(REPEATED.of_pair(&PAIR_ROWS));
    specs.extend(REPEATED.of_pair(&PAIR_BY_ENDS));
    specs.extend(REPEATED.of_reverse(&PAIR_ROWS));
    specs
}

fn timed_repeat_specs() -> Vec<FeatureSpec> {
    let plain = [&BURST_RUNS[..], &NEAREST, &LIFE].concat();
    let mut specs: Vec<_> = at_each_scale(TIMED_REPEATS.of_pair(&BURST_LANES)).collect();
    specs.extend(TIMED_REPEATS.of_pair(&plain));
    specs.extend(at_each_scale(TIMED_REPEATS.of_reverse(&REVERSE_LANES)));
    specs.extend(TIMED_REPEATS.of_reverse(&plain));
    specs
}

/// Each column, for a graph with or without ratings, times and the features of repeats.
pub fn feature_specs(rated: bool, timed: bool, repeated: bool) -> Vec<FeatureSpec> {
    let mut specs = sign_specs();
    if rated {
        specs.extend(rating_specs());
    }
    if timed {
        specs.extend(time_specs());
    }
    if repeated {
        specs.extend(repeat_specs());
    }
    if timed && repeated {
        specs.extend(timed_repeat_specs());
    }
    specs
}
