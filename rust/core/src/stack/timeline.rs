//! What happened at a pair's ends shortly before and after its moment, since signs come in bursts.
//!
//! Time O(m) to prepare and O(log d) per pair. Memory 4 bytes per known row in each list of the
//! [`TimeIndex`].

use super::columns::{LIFE, TIMED_END, TIMED_REPEATS_WIDTH, TIMED_REVERSE};
use super::graph::{Graph, Pair, Repeated, Rows};
use super::history::{BURSTS, History, Scales, Side, mean_rating};
use super::posterior::Posterior;
use super::row::Writer;
use super::time_index::{Event, TimeIndex};
use crate::runtime::memory;
use crate::runtime::prefetch::{prefetch_sorted, prefetch_whole};
use crate::runtime::scan::each_passing;
use crate::{Exec, NONE, Result};

/// How many events ahead their chances are prefetched.
const AHEAD: usize = 48;

/// What one posterior expects of the known rows in a [`TimeIndex`].
pub(super) struct Timeline {
    /// For each event of each list, its chance of a positive sign, or NaN if the sign is hidden.
    chances: Vec<Vec<f32>>,
    scales: Scales,
    /// The columns of repeats for a pair with no other row in either direction, as most are.
    without_repeats: [f32; TIMED_REPEATS_WIDTH],
}

/// The chance that a row is positive, by the posterior without the sign of its edge.
#[inline(always)]
fn chance_of(rows: Rows, posterior: &Posterior, row: usize) -> f32 {
    let ends = [rows.ends.sources[row], rows.ends.targets[row]];
    1.0 / (1.0 + (-posterior.log_odds(ends, rows.edge_of(row as u32))).exp())
}

/// The chance of each row whose sign is known, and NaN for the others.
fn row_chances(exec: &Exec, rows: Rows, posterior: &Posterior) -> Result<Vec<f32>> {
    let mut chances = memory::zeroed(rows.signs.len())?;
    exec.update(&mut chances, |span, chances| {
        chances.fill(f32::NAN);
        let fill = |at: usize| {
            let later = (span.start + at + AHEAD).min(span.end - 1);
            prefetch_whole(&posterior.evidence[0], rows.ends.sources[later]);
            prefetch_whole(&posterior.evidence[1], rows.ends.targets[later]);
            posterior.prefetch_messages(rows.edge_of(later as u32));
            chances[at] = chance_of(rows, posterior, span.start + at);
        };
        each_passing(&rows.signs[span.clone()], |sign| sign != 0, fill);
    })?;
    Ok(chances)
}

/// Fills the columns about the times of a pair's other rows, given those in both directions.
fn push_repeats([forth, back]: [(History, [Side; 2]); 2], row: &mut Writer) {
    let (history, sides) = forth;
    row.push(history.bursts(&sides, 0.0));
    row.push([sides[0].nearest, sides[1].nearest]);
    row.push(history.life());
    let (history, sides) = back;
    row.push(mean_rating(&sides).to_array());
    row.push([sides[0].run, sides[1].run]);
    row.push([sides[0].nearest, sides[1].nearest]);
    row.push(history.life());
}

impl Timeline {
    pub fn new(exec: &Exec, rows: Rows, index: &TimeIndex, posterior: &Posterior) -> Result<Self> {
        let (of_rows, mut chances) = (row_chances(exec, rows, posterior)?, Vec::new());
        for lists in &index.lists {
            chances.push(exec.tabulate(lists.events.len(), |at| {
                if let Some(later) = lists.events.get(at + AHEAD) {
                    prefetch_whole(&of_rows, later.row);
                }
                of_rows[lists.events[at].row as usize]
            })?);
        }
        let (scales, mut without_repeats) = (Scales::new(rows.scales), [0.0; TIMED_REPEATS_WIDTH]);
        let nothing = || (History::new(&[], 0.0, f64::NAN, scales), Default::default());
        push_repeats([nothing(), nothing()], &mut Writer(&mut without_repeats));
        Ok(Self { chances, scales, without_repeats })
    }

    /// Asks for what `describe` will read first about the node at one `end` of a pair.
    #[inline(always)]
    pub fn prefetch(&self, index: &TimeIndex, end: usize, node: u32) {
        let (times, span) = index.lists[end].of(node);
        prefetch_sorted(times);
        prefetch_sorted(&index.lists[end].events[span.clone()]);
        prefetch_sorted(&self.chances[end][span]);
        prefetch_sorted(index.lists[1 - end].of(node).0);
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
        let with = posterior.beliefs(pair.nodes, NONE);
        let without = posterior.beliefs(pair.nodes, pair.edge);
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

    /// The same for the rows of `edge`, which is in the index only if it has several.
    fn around_edge<'a>(
        &self,
        (rows, repeated): (Rows<'a>, Repeated),
        (index, posterior): (&'a TimeIndex, &Posterior),
        edge: u32,
        pair: Pair,
        own_time: f64,
    ) -> (History<'a>, [Side; 2]) {
        let (number, row) = (repeated.number_of(edge), repeated.last_row_of(edge));
        if number != NONE || rows.time_of(row).is_nan() {
            return self.around(index, (TimeIndex::BY_EDGE, number), pair, own_time);
        }
        let at = row as usize;
        let history = History::new(&rows.times[at..=at], pair.time, own_time, self.scales);
        let chance = if rows.signs[at] == 0 { f32::NAN } else { chance_of(rows, posterior, at) };
        (history, history.sides(&[Event::of(rows, row, 0)], &[chance], pair))
    }

    /// Fills the columns about the times of the pair's other rows, in both directions.
    #[inline(always)]
    pub fn describe_repeats(
        &self,
        rows: Rows,
        index: &TimeIndex,
        posterior: &Posterior,
        pair: Pair,
        row: &mut Writer,
    ) {
        let Some(repeated) = rows.repeated else { return };
        let is_own_row = pair.row != NONE && repeated.number_of(pair.edge) == NONE;
        if (is_own_row || pair.edge == NONE) && pair.reverse == NONE {
            return row.push(self.without_repeats);
        }
        let around = |edge: u32, own_time: f64| {
            self.around_edge((rows, repeated), (index, posterior), edge, pair, own_time)
        };
        let own_time = rows.time_of(pair.row);
        push_repeats([around(pair.edge, own_time), around(pair.reverse, f64::NAN)], row);
    }
}
