//! What happened at a pair's ends shortly before and after its moment, since signs come in bursts.
//!
//! Time O(m) to prepare and O(log d) per pair. Memory 4 bytes per known row in each list of the
//! [`TimeIndex`].

use super::columns::{LIFE, TIMED_END, TIMED_REVERSE};
use super::graph::{Graph, Pair};
use super::history::{BURSTS, History, Scales, Side, mean_rating};
use super::posterior::Posterior;
use super::row::Writer;
use super::time_index::TimeIndex;
use crate::runtime::prefetch::prefetch_whole;
use crate::{Exec, NONE, Result};

/// What one posterior expects of the known rows in a [`TimeIndex`].
pub(super) struct Timeline {
    /// For each event of each list, its chance of a positive sign, or NaN if the sign is hidden.
    chances: Vec<Vec<f32>>,
    scales: Scales,
}

impl Timeline {
    pub fn new(
        exec: &Exec,
        graph: Graph,
        index: &TimeIndex,
        posterior: &Posterior,
    ) -> Result<Self> {
        let of_edges = exec.tabulate(graph.edges.len(), |edge| {
            let log_odds = || posterior.log_odds(graph.ends_of(edge as u32), edge as u32);
            if graph.signs[edge] == 0 { f32::NAN } else { 1.0 / (1.0 + (-log_odds()).exp()) }
        })?;
        let rows = graph.rows;
        let mut chances = Vec::new();
        for lists in &index.lists {
            chances.push(exec.tabulate(lists.events.len(), |at| {
                let event = lists.events[at];
                // Where a pair has several rows, one of them can be hidden while the edge is known.
                let is_hidden = !rows.edge_of.is_empty() && rows.signs[event.row as usize] == 0;
                if is_hidden { f32::NAN } else { of_edges[event.edge as usize] }
            })?);
        }
        Ok(Self { chances, scales: Scales::new(rows.scales) })
    }

    /// Asks for what `describe` will read first about a pair of `nodes`.
    #[inline(always)]
    pub fn prefetch(&self, index: &TimeIndex, nodes: [u32; 2]) {
        for (end, node) in nodes.into_iter().enumerate() {
            index.lists[..2].iter().for_each(|lists| lists.prefetch_times(node));
            let span = index.lists[end].of(node).1;
            let middle = span.start.midpoint(span.end) as u32;
            prefetch_whole(&index.lists[end].events, middle);
            prefetch_whole(&self.chances[end], middle);
        }
    }

    /// The history of `key` in one list of the index, without the pair's own row, and its sides.
    #[inline(always)]
    fn around<'a>(
        &self,
        index: &'a TimeIndex,
        (list, key): (usize, u32),
        pair: Pair,
        own_time: f64,
    ) -> (History<'a>, [Side; 2]) {
        let (times, span) = index.lists[list].of(key);
        let history = History::new(times, pair.time, own_time, self.scales);
        let (events, chances) =
            (&index.lists[list].events[span.clone()], &self.chances[list][span]);
        (history, history.sides(events, chances, pair))
    }

    #[inline(always)]
    fn reverse(&self, graph: Graph, pair: Pair) -> [f32; TIMED_REVERSE.len()] {
        let gap = graph.rows.time_of(pair.reverse_row) - pair.time;
        if gap.is_nan() {
            return [0.0; TIMED_REVERSE.len()];
        }
        let sign = f32::from(graph.rows.signs[pair.reverse_row as usize]);
        let (earlier, later) = (f32::from(gap < 0.0), f32::from(gap > 0.0));
        let close = self.scales.closeness(gap).to_array();
        [
            earlier,
            later,
            self.scales.length(gap).ln_1p(),
            earlier * sign,
            later * sign,
            close[0],
            close[1],
            close[0] * sign,
            close[2] * sign,
        ]
    }

    /// Fills the columns of time, for a pair whose time is known.
    #[inline(always)]
    pub fn describe(
        &self,
        graph: Graph,
        index: &TimeIndex,
        posterior: &Posterior,
        pair: Pair,
        row: &mut Writer,
    ) {
        const { assert!(TIMED_END == BURSTS + 2 * LIFE.len()) };
        let [with, without] = [NONE, pair.edge].map(|edge| posterior.beliefs(pair.nodes, edge));
        let sharpness = with[0].sharpness(with[1]);
        let (own_time, reverse_time) =
            (graph.rows.time_of(pair.row), graph.rows.time_of(pair.reverse_row));
        for (end, node) in pair.nodes.into_iter().enumerate() {
            let (along, sides) = self.around(index, (end, node), pair, own_time);
            row.push(along.bursts(&sides, sharpness * (with[end].mean - without[end].mean)));
            row.push(along.life());
            let against = index.lists[1 - end].of(node).0;
            row.push(History::new(against, pair.time, reverse_time, self.scales).life());
        }
        row.push(self.reverse(graph, pair));
    }

    /// Fills the columns about the times of the pair's other rows, in both directions.
    pub fn describe_repeats(&self, graph: Graph, index: &TimeIndex, pair: Pair, row: &mut Writer) {
        let own_time = graph.rows.time_of(pair.row);
        let (forth, sides) = self.around(index, (TimeIndex::BY_EDGE, pair.edge), pair, own_time);
        row.push(forth.bursts(&sides, 0.0));
        row.push([sides[0].nearest, sides[1].nearest]);
        row.push(forth.life());
        let (back, sides) = self.around(index, (TimeIndex::BY_EDGE, pair.reverse), pair, f64::NAN);
        row.push(mean_rating(&sides).to_array());
        row.push([sides[0].run, sides[1].run]);
        row.push([sides[0].nearest, sides[1].nearest]);
        row.push(back.life());
    }
}
