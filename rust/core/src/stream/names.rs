//! The names of TrollStream's features, four to a group, in column order.
//!
//! A group with one name has a lane for each scale of time, the shortest first. The names are
//! saved with a model and compared on loading, so they are part of the file format.

type Group = &'static [&'static str];

const NEGATIVES: Group = &["log_negatives"];
const POSITIVES: Group = &["log_positives"];
const TIMES: Group = &["no_edges", "just_active", "log_since_previous", "log_since_first"];
const LAST: Group = &["doubt", "last_rating", "recent_rating", "last_was_negative"];
const AVERAGES: Group = &["mean_rating", "far_effect", "far_log_degree", "reciprocated_share"];

/// An end in the role that the pair gives it. The first group is its part of the log-odds.
pub const ALONG: [Group; 7] =
    [&["log_odds"], NEGATIVES, POSITIVES, TIMES, LAST, AVERAGES, &["negative_share"]];
/// The same node in its other role.
pub const AGAINST: [Group; 6] = [&["effect"], NEGATIVES, POSITIVES, TIMES, LAST, AVERAGES];
/// The two ends together.
pub const PAIR: [Group; 7] = [
    &["reverse_positive"],
    &["reverse_negative"],
    &["reverse_rating", "reverse_run", "reverse_by_source_doubt", "reverse_by_target_doubt"],
    &["last_rating", "run", "recent_rating", "is_repeat"],
    &["effect_product"],
    &["affinity", "standing_product", "log_degree_product", "source_standing_by_doubt"],
    &[
        "source_effect_by_target_degree",
        "target_effect_by_source_degree",
        "other_role_product",
        "target_trollness_by_doubt",
    ],
];
/// The stream as a whole. The first two are its recent log-odds, less its usual ones.
pub const NETWORK: [Group; 1] = [&["short_mood", "long_mood", "log_odds", "intercept"]];

/// The groups of one end.
pub const END: usize = ALONG.len() + AGAINST.len();
/// The groups of a row.
pub const GROUPS: usize = 2 * END + PAIR.len() + NETWORK.len();
/// Where the source's groups start, then the target's, the pair's and the network's; and their end.
pub const PARTS: [usize; 5] = [0, END, 2 * END, 2 * END + PAIR.len(), GROUPS];

/// Each column's name, which starts with `source`, `target`, `pair` or `network`.
pub fn feature_names() -> Vec<String> {
    let sections: [(&str, &[Group]); 6] = [
        ("source.along", &ALONG),
        ("source.against", &AGAINST),
        ("target.along", &ALONG),
        ("target.against", &AGAINST),
        ("pair", &PAIR),
        ("network", &NETWORK),
    ];
    let mut names = Vec::new();
    for (section, groups) in sections {
        for group in groups {
            names.extend((0..4).map(|lane| match group {
                [name] => format!("{section}.{name}_{lane}"),
                _ => format!("{section}.{}", group[lane]),
            }));
        }
    }
    names
}
