//! What a feature needs in order to mean the same for a query as for the training examples.
//!
//! A set of needs is a set of bits, and every operation takes constant time.

/// A set of the constants below.
pub type Needs = u16;

/// Nothing: the feature is defined for every pair.
pub(super) const NOTHING: Needs = 0;
/// The source has an outgoing edge whose sign is known.
pub(super) const SOURCE_SIGNS: Needs = 1;
/// The source has an outgoing edge.
pub(super) const SOURCE_EDGES: Needs = 1 << 1;
/// The source is a node of the graph.
pub(super) const SOURCE_NODE: Needs = 1 << 2;
/// The target has an incoming edge whose sign is known.
pub(super) const TARGET_SIGNS: Needs = SOURCE_SIGNS << END_BITS;
/// The target has an incoming edge.
pub(super) const TARGET_EDGES: Needs = SOURCE_EDGES << END_BITS;
/// The target is a node of the graph.
pub(super) const TARGET_NODE: Needs = SOURCE_NODE << END_BITS;
/// The graph is directed.
pub(super) const DIRECTIONS: Needs = 1 << 6;
/// The graph has times, and so has the query.
pub(super) const TIMES: Needs = 1 << 7;
/// The graph has ratings.
pub(super) const RATINGS: Needs = 1 << 8;
/// The graph has repeated pairs.
pub(super) const REPEATS: Needs = 1 << 9;

pub(super) const BOTH_SIGNS: Needs = SOURCE_SIGNS | TARGET_SIGNS;
pub(super) const BOTH_EDGES: Needs = SOURCE_EDGES | TARGET_EDGES;
pub(super) const BOTH_NODES: Needs = SOURCE_NODE | TARGET_NODE;

/// The number of bits that describe one end.
const END_BITS: u32 = 3;

const NAMES: [(Needs, &str); 10] = [
    (SOURCE_SIGNS, "SOURCE_SIGNS"),
    (SOURCE_EDGES, "SOURCE_EDGES"),
    (SOURCE_NODE, "SOURCE_NODE"),
    (TARGET_SIGNS, "TARGET_SIGNS"),
    (TARGET_EDGES, "TARGET_EDGES"),
    (TARGET_NODE, "TARGET_NODE"),
    (DIRECTIONS, "DIRECTIONS"),
    (TIMES, "TIMES"),
    (RATINGS, "RATINGS"),
    (REPEATS, "REPEATS"),
];

/// The same needs, with the source and the target exchanged.
pub(super) fn with_ends_swapped(needs: Needs) -> Needs {
    let of_source = SOURCE_SIGNS | SOURCE_EDGES | SOURCE_NODE;
    let of_target = of_source << END_BITS;
    let of_graph = needs & !(of_source | of_target);
    of_graph | (needs & of_source) << END_BITS | (needs & of_target) >> END_BITS
}

/// The name of each need in the set, as Python's `Needs` spells it.
pub fn need_names(needs: Needs) -> Vec<&'static str> {
    NAMES.iter().filter(|(need, _)| needs & need != 0).map(|&(_, name)| name).collect()
}
