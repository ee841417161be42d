//! The name of each of TrollStack's features and what it needs, in column order. Constants only.
//!
//! The arrays that hold the features take their lengths from these lists, so a number without a
//! name does not compile. The features of an end are declared for the source. The target has the
//! same ones, with the ends swapped.
//!
//! An *effect* is a node's term in the posterior: `a` as a source, `b` as a target. An end's
//! *partner* is the pair's other end, and its *far* nodes are the other ends of its own edges.
//! `x_by_y` is a product, and the logarithm of a count is that of the count plus one.

use super::needs::{
    BOTH_EDGES, BOTH_SIGNS, DIRECTIONS, NOTHING, Needs, SOURCE_EDGES, SOURCE_SIGNS, TARGET_EDGES,
    TARGET_NODE, TARGET_SIGNS,
};

/// A feature's name within its list, and what it needs beyond what the whole list does.
pub(super) type Column = (&'static str, Needs);

/// This end's half of the posterior's log-odds.
pub(super) const LOG_ODDS: Column = ("log_odds", BOTH_SIGNS);

/// What an end is in itself, and beside its partner.
pub(super) const OWN: [Column; 14] = [
    LOG_ODDS,
    ("effect", SOURCE_SIGNS),
    // The share of the prior's variance that is left in the effect.
    ("doubt", SOURCE_SIGNS),
    ("other_role_effect", NOTHING),
    ("other_role_effect_by_doubt", SOURCE_SIGNS),
    ("log_degree_product", BOTH_EDGES),
    // How its signs have leaned on edges that resemble the pair in each of four ways.
    ("leaning_out_degree", SOURCE_SIGNS | TARGET_EDGES),
    ("leaning_in_degree", SOURCE_SIGNS | TARGET_EDGES),
    ("leaning_reciprocated_share", SOURCE_SIGNS | TARGET_EDGES | DIRECTIONS),
    ("leaning_reciprocated", SOURCE_SIGNS | TARGET_EDGES | DIRECTIONS),
    ("effect_squared", SOURCE_SIGNS),
    ("effect_by_partner_effect", BOTH_SIGNS),
    ("effect_by_partner_other_role_effect", SOURCE_SIGNS | TARGET_NODE),
    ("effect_by_partner_log_degree", SOURCE_SIGNS | TARGET_EDGES),
];

/// Telling which edges have a reverse takes the end's edges in both directions.
const RECIPROCITY: Needs = SOURCE_EDGES | DIRECTIONS;

/// What describes one flow, which is an end's edges in one direction. The features that start with
/// `far` are means over those edges.
pub(super) const FLOW: [Column; 19] = [
    ("log_degree", NOTHING),
    ("log_degree_squared", NOTHING),
    ("no_edges", NOTHING),
    ("log_reciprocated", RECIPROCITY),
    ("reciprocated_share", RECIPROCITY),
    ("far_log_out_degree", NOTHING),
    ("far_log_in_degree", NOTHING),
    ("far_reciprocated_share", DIRECTIONS),
    ("far_source_effect", NOTHING),
    ("far_target_effect", NOTHING),
    // An unknown sign counts as its expectation.
    ("mean_sign", SOURCE_SIGNS),
    // The nodes that the far nodes point to, then those that point to them.
    ("far_successor_source_effect", NOTHING),
    ("far_successor_target_effect", NOTHING),
    ("far_predecessor_source_effect", NOTHING),
    ("far_predecessor_target_effect", NOTHING),
    ("log_known", SOURCE_SIGNS),
    ("sign_log_odds", SOURCE_SIGNS),
    // The same two, for the edges without a reverse.
    ("log_known_one_way", SOURCE_SIGNS | RECIPROCITY),
    ("sign_log_odds_one_way", SOURCE_SIGNS | RECIPROCITY),
];

/// The edge from the target to the source. All are 0 if there is none.
pub(super) const REVERSE: [Column; 7] = [
    ("exists", NOTHING),
    ("positive", NOTHING),
    ("negative", NOTHING),
    // The posterior's log-odds for the reverse edge, without its own sign.
    ("log_odds_if_unknown", NOTHING),
    ("log_odds_if_known", NOTHING),
    // The posterior's log-odds for the pair itself.
    ("forward_log_odds", BOTH_SIGNS),
    ("sign_by_doubt", BOTH_SIGNS),
];

/// The pair's common neighbours.
pub(super) const TRIADS: [Column; 21] = [
    // Log expected counts, by the direction and sign of the source's edge with the neighbour,
    // then of the target's. `out` points to the neighbour.
    ("out_positive_out_positive", SOURCE_SIGNS),
    ("out_positive_out_negative", SOURCE_SIGNS),
    ("out_positive_in_positive", BOTH_SIGNS),
    ("out_positive_in_negative", BOTH_SIGNS),
    ("out_negative_out_positive", SOURCE_SIGNS),
    ("out_negative_out_negative", SOURCE_SIGNS),
    ("out_negative_in_positive", BOTH_SIGNS),
    ("out_negative_in_negative", BOTH_SIGNS),
    ("in_positive_out_positive", NOTHING),
    ("in_positive_out_negative", NOTHING),
    ("in_positive_in_positive", TARGET_SIGNS),
    ("in_positive_in_negative", TARGET_SIGNS),
    ("in_negative_out_positive", NOTHING),
    ("in_negative_out_negative", NOTHING),
    ("in_negative_in_positive", TARGET_SIGNS),
    ("in_negative_in_negative", TARGET_SIGNS),
    ("log_common", BOTH_EDGES),
    ("log_common_by_source_effect", BOTH_EDGES | SOURCE_SIGNS),
    ("log_common_by_target_effect", BOTH_EDGES | TARGET_SIGNS),
    // Common neighbours over the smaller neighbourhood, then over the geometric mean of the two.
    ("overlap", BOTH_EDGES),
    ("cosine", BOTH_EDGES),
];

/// The low-rank term, which follows the triads and belongs to their group.
pub(super) const AFFINITY: [Column; 1] = [("affinity", BOTH_SIGNS)];

/// The ratings on one flow. A strength is a magnitude's rank, scaled so that the mean is 1.
pub(super) const RATED_FLOW: [Column; 3] = [
    ("negative_strength", SOURCE_SIGNS),
    ("positive_strength", SOURCE_SIGNS),
    ("mean_rating", SOURCE_SIGNS),
];

/// The reverse edge's strength less 1, if it has that sign.
pub(super) const RATED_REVERSE: [Column; 2] =
    [("negative_strength", NOTHING), ("positive_strength", NOTHING)];

/// The number of scales of time.
pub(super) const SCALES: usize = 4;

/// The edges along an end's flow around the pair's time. Each has a column per scale of time.
pub(super) const BURST_LANES: [Column; 6] = [
    ("log_negatives_before", SOURCE_SIGNS),
    ("log_negatives_after", SOURCE_SIGNS),
    // How far their signs lie from what the posterior expects of them.
    ("sign_effect", SOURCE_SIGNS),
    ("mean_sign", SOURCE_SIGNS),
    ("log_edges_before", NOTHING),
    ("log_edges_after", NOTHING),
];

/// The mean of the nearest signs, however far off they are.
pub(super) const BURST_RUNS: [Column; 2] =
    [("sign_run_before", SOURCE_SIGNS), ("sign_run_after", SOURCE_SIGNS)];

/// Where the pair's time falls among the edges of one flow.
pub(super) const LIFE: [Column; 7] = [
    ("log_since_previous", NOTHING),
    ("log_until_next", NOTHING),
    ("log_since_first", NOTHING),
    ("log_until_last", NOTHING),
    ("is_first", NOTHING),
    ("is_last", NOTHING),
    ("rank", NOTHING),
];

/// The reverse edge's time against the pair's. A number is that of a scale.
pub(super) const TIMED_REVERSE: [Column; 9] = [
    ("earlier", NOTHING),
    ("later", NOTHING),
    ("log_gap", NOTHING),
    ("sign_if_earlier", NOTHING),
    ("sign_if_later", NOTHING),
    ("closeness_0", NOTHING),
    ("closeness_1", NOTHING),
    ("sign_by_closeness_0", NOTHING),
    ("sign_by_closeness_2", NOTHING),
];

/// The number of features of one end: its own, then those of three flows.
pub(super) const END: usize = OWN.len() + 3 * FLOW.len();
/// The number of features that rest on signs and edges alone.
pub(super) const SIGNS_WIDTH: usize = 2 * END + REVERSE.len() + TRIADS.len() + AFFINITY.len();
/// The number that ratings add.
pub(super) const RATINGS_WIDTH: usize = 4 * RATED_FLOW.len() + RATED_REVERSE.len();
/// The number that times add for one end.
pub(super) const TIMED_END: usize = SCALES * BURST_LANES.len() + BURST_RUNS.len() + 2 * LIFE.len();
/// The number that times add in all.
pub(super) const TIMES_WIDTH: usize = 2 * TIMED_END + TIMED_REVERSE.len();

/// The rows of one flow, outside the pair. Those of one pair are discounted, since they agree more
/// than independent rows would.
pub(super) const REPEATED_FLOW: [Column; 4] = [
    ("sign_log_odds", SOURCE_SIGNS),
    ("log_known_discounted", SOURCE_SIGNS),
    ("log_known", SOURCE_SIGNS),
    ("log_rows", NOTHING),
];

/// The other rows in one direction between the pair's ends. All are 0 if there are none.
pub(super) const PAIR_ROWS: [Column; 8] = [
    // Their log-odds less the usual, with a prior that is worth this many rows.
    ("log_odds_1", BOTH_SIGNS),
    ("log_odds_4", BOTH_SIGNS),
    ("log_odds_16", BOTH_SIGNS),
    ("log_negatives", BOTH_SIGNS),
    ("log_positives", BOTH_SIGNS),
    ("any_known", BOTH_SIGNS),
    ("mean_rating", BOTH_SIGNS),
    ("log_rows", NOTHING),
];

/// The ends' tendencies times the certainty that the pair's other rows give, from 0 to 1.
pub(super) const PAIR_BY_ENDS: [Column; 5] = [
    ("source_effect_by_certainty", BOTH_SIGNS),
    ("target_effect_by_certainty", BOTH_SIGNS),
    ("source_log_odds_by_certainty", BOTH_SIGNS),
    ("target_log_odds_by_certainty", BOTH_SIGNS),
    ("certainty", BOTH_SIGNS),
];

/// The known rows of a pair that are nearest in time.
pub(super) const NEAREST: [Column; 2] =
    [("previous_rating", SOURCE_SIGNS), ("next_rating", SOURCE_SIGNS)];

/// The mean rating of the reverse rows near the pair's time. It has a column per scale of time.
pub(super) const REVERSE_LANES: [Column; 1] = [("mean_sign", NOTHING)];

/// The number of features that repeats add.
pub(super) const REPEATS_WIDTH: usize =
    4 * REPEATED_FLOW.len() + 2 * PAIR_ROWS.len() + PAIR_BY_ENDS.len();
/// The number that they add beyond those, in a graph with times.
pub(super) const TIMED_REPEATS_WIDTH: usize = SCALES * (BURST_LANES.len() + REVERSE_LANES.len())
    + 2 * (BURST_RUNS.len() + NEAREST.len() + LIFE.len());
