//! TrollStack's features and their names agree.

use std::collections::HashSet;

use trollsign_core::graph::index::reverse_edges;
use trollsign_core::graph::neighbours::Neighbours;
use trollsign_core::stack::{Fold, Graph, Pairs, Rows, TimeIndex, examples, feature_specs};
use trollsign_core::{Edges, Exec};

/// The features of 0 -> 1, beside a negative 1 -> 0, a positive 0 -> 2 and a negative 2 -> 1.
fn row() -> Vec<f32> {
    let (exec, signs) = (&Exec::serial(), &[1, -1, 1, -1]);
    let edges = Edges { sources: &[0, 1, 0, 2], targets: &[1, 0, 2, 1], n_nodes: 3 };
    let strengths = &[0.5, 1.5, 0.25, 1.0];
    let rows = Rows {
        ends: edges,
        signs,
        strengths,
        times: &[10.0, 9.0, 11.0, 7.0],
        scales: [1.0, 3.0, 9.0, 27.0],
        edge_of: &[],
        repeated: None,
    };
    let reverse = &reverse_edges(exec, edges).unwrap();
    let time_index = Some(&TimeIndex::new(exec, rows).unwrap());
    let graph = Graph { edges, signs, reverse, strengths, rows, time_index };
    let shown = &[0, -1, 1, -1];
    let hidden = Graph { signs: shown, rows: Rows { signs: shown, ..rows }, ..graph };
    let (forth, back) = (&[0], &[1]);
    let pairs = Pairs {
        nodes: [&[0], &[1]],
        edges: forth,
        reverse: back,
        rows: forth,
        reverse_rows: back,
        times: &[10.0],
    };
    let neighbours = &Neighbours::new(exec, edges, signs).unwrap();
    examples(exec, graph, neighbours, &[Fold { graph: hidden, pairs }]).unwrap().0
}

fn names() -> Vec<String> {
    feature_specs(true, true, false).into_iter().map(|spec| spec.name).collect()
}

#[test]
fn names_are_distinct_and_as_many_as_the_columns() {
    let names = names();
    assert_eq!(names.len(), row().len());
    assert_eq!(names.len(), HashSet::<&String>::from_iter(&names).len());
}

#[test]
fn names_stand_over_the_numbers_that_they_describe() {
    let (names, row, ln_2) = (names(), row(), 2f32.ln());
    for (name, expected) in [
        ("source.along.log_degree", ln_2),
        ("source.against.no_edges", 1.0),
        ("target.against.log_degree", 0.0),
        ("target.against.no_edges", 1.0),
        ("reverse.positive", 0.0),
        ("reverse.negative", 1.0),
        ("triads.out_positive_in_negative", ln_2),
        ("triads.in_negative_out_positive", 0.0),
        ("triads.log_common", ln_2),
        ("source.along.rating.positive_strength", -0.375),
        ("reverse.rating.negative_strength", 0.5),
        ("source.along.time.is_first", 1.0),
        ("source.along.time.log_until_next", ln_2),
        ("source.along.time.log_edges_after_0", ln_2),
        ("target.along.time.log_negatives_before_1", ln_2),
        ("target.along.time.is_last", 1.0),
        ("reverse.time.sign_if_earlier", -1.0),
    ] {
        let found = row[names.iter().position(|other| other == name).unwrap()];
        assert!((found - expected).abs() < 1e-5, "{name} is {found}, not {expected}");
    }
}
