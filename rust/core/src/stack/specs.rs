//! The full declaration of each feature, put together from the lists in `columns`.
//!
//! Python and Spark choose features by these fields. Time O(width).

use super::columns::{
    AFFINITY, BURST_LANES, BURST_RUNS, Column, FLOW, LIFE, LOG_ODDS, OWN, RATED_FLOW,
    RATED_REVERSE, REVERSE, SCALES, TIMED_REVERSE, TRIADS,
};
use super::needs::{
    BOTH_NODES, DIRECTIONS, Needs, RATINGS, SOURCE_EDGES, SOURCE_NODE, SOURCE_SIGNS, TIMES,
    with_ends_swapped,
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

    fn of_reverse(self, columns: &[Column]) -> Vec<FeatureSpec> {
        self.of_both("reverse", BOTH_NODES | DIRECTIONS, columns)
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
    specs.extend(SIGNS.of_reverse(&REVERSE));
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

/// Each column, for a graph with or without ratings and times.
pub fn feature_specs(rated: bool, timed: bool) -> Vec<FeatureSpec> {
    let mut specs = sign_specs();
    if rated {
        specs.extend(rating_specs());
    }
    if timed {
        specs.extend(time_specs());
    }
    specs
}
