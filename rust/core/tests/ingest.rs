//! Rows give the graph that a plain search gives, with each width of vector and on any threads.

use std::collections::{BTreeSet, HashMap};

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use trollsign_core::Exec;
use trollsign_core::graph::ids::Id;
use trollsign_core::ingest::{Builder, Duplicates, Graph, Options, Ratings};

type Row = (i64, i64, i8);

/// Each pair's first row, with its last known rating.
fn expected(rows: &[Row], undirected: bool) -> Vec<Row> {
    let (mut edges, mut places) = (Vec::<Row>::new(), HashMap::new());
    for &(a, b, rating) in rows.iter().filter(|(a, b, _)| a != b) {
        let pair = if undirected { (a.min(b), a.max(b)) } else { (a, b) };
        let place = *places.entry(pair).or_insert(edges.len());
        if place == edges.len() {
            edges.push((a, b, rating));
        } else if rating != 0 {
            edges[place].2 = rating;
        }
    }
    edges
}

fn build(exec: &Exec, rows: &[Row], undirected: bool, batch: usize) -> Graph {
    let options = Options { duplicates: Duplicates::Last, undirected, ..Options::default() };
    let mut builder = Builder::new(options);
    for rows in rows.chunks(batch) {
        let (sources, targets, ratings): (Vec<_>, Vec<_>, Vec<_>) = rows.iter().copied().collect();
        let (sources, targets) = (&sources[..], &targets[..]);
        builder.add_columns(exec, [&sources, &targets], Ratings::Bytes(&ratings), None).unwrap();
    }
    builder.finish(exec).unwrap()
}

fn edges_of(graph: &Graph) -> Vec<Row> {
    let (columns, ids) = (&graph.edges.columns, &graph.edges.ids);
    let name = |node: u32| match ids.get(node as usize) {
        Id::Int(name) => name,
        Id::Text(_) => unreachable!("every name is an integer"),
    };
    let edge = |at: usize| {
        let weight = columns.weights.get(at).map_or(1, |&weight| weight as i8);
        (name(columns.sources[at]), name(columns.targets[at]), columns.signs[at] * weight)
    };
    (0..columns.signs.len()).map(edge).collect()
}

/// Among few nodes most rows are repeats, among many almost none; and one pair may fill a bucket.
fn rows() -> impl Strategy<Value = Vec<Row>> {
    use prop::sample::select;
    let shapes = (select(&[4i64, 60, 300, 5000][..]), select(&[1i64, 3, 400_000, -7][..]), 1..3i8);
    shapes.prop_flat_map(|(nodes, spacing, most)| {
        let row = (0..nodes, 0..nodes, -most..=most);
        let spaced = row.prop_map(move |(a, b, rating)| (a * spacing, b * spacing, rating));
        let parts = (prop::collection::vec(spaced, 0..2500), select(&[0, 0, 2, 150][..]));
        parts.prop_map(|(rows, copies)| [rows, vec![(1, 2, -1); copies]].concat())
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn every_path_merges_and_numbers_as_a_plain_search_does(
        rows in rows(), undirected: bool, batch in 100..3000usize, grain in 1..900usize,
        threads in 1..4usize,
    ) {
        let expected = expected(&rows, undirected);
        let names: BTreeSet<i64> = expected.iter().flat_map(|&(a, b, _)| [a, b]).collect();
        for lanes in [4, 8, 16] {
            let exec = Exec { threads, grain, lanes, ..Exec::serial() };
            let graph = build(&exec, &rows, undirected, batch);
            prop_assert_eq!(&edges_of(&graph), &expected);
            prop_assert!(graph.edges.ids.iter().eq(names.iter().copied().map(Id::Int)));
        }
    }
}
