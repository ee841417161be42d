//! Gathers batches of rows, then numbers their nodes and merges their repeats.

use std::ops::Range;

use super::columns::{Columns, append_ratings, pad_weights};
use super::names::Names;
use super::numbering::Numbering;
use super::options::{Duplicates, Options};
use super::ratings::Ratings;
use super::renumber::{renumber, renumber_by_appearance};
use super::repeats;
use super::row_map::RowMap;
use super::rows::{Report, Rows, SpecialRows};
use crate::graph::ids::{Id, Ids};
use crate::runtime::memory::{self, Grow};
use crate::{Error, Exec, NONE, Result};

/// Edges, or rows, with the names of their nodes.
#[derive(PartialEq, Debug)]
pub struct NamedColumns {
    /// The edges, whose ends are positions in `ids`.
    pub columns: Columns,
    /// Each node's name.
    pub ids: Ids,
    /// In a bipartite graph, how many of the first nodes are sources.
    pub n_sources: Option<usize>,
}

/// A finished graph, with the account of how its rows were read.
#[derive(PartialEq, Debug)]
pub struct Graph {
    /// The edges.
    pub edges: NamedColumns,
    /// What was dropped, merged or noticed on the way.
    pub report: Report,
    /// Each edge that repeats a pair, after the first edge of that pair.
    pub repeats: Vec<[u32; 2]>,
    /// Which edge each row became, if rows are tracked and may differ from the edges.
    pub row_map: Option<RowMap>,
    /// Every row as it was read, if rows are tracked and may differ from the edges.
    pub rows: Option<NamedColumns>,
}

impl NamedColumns {
    /// Drops the `names` that no row uses. Without names, each node below `bound` is its own name.
    fn compacted(
        exec: &Exec,
        mut columns: Columns,
        names: Option<&Ids>,
        bound: usize,
        bipartite: bool,
    ) -> Result<Self> {
        let ends = [&mut columns.sources[..], &mut columns.targets[..]];
        let (kept, n_sources) = renumber(exec, ends, bound, bipartite)?;
        let ids = match names {
            Some(names) => names.try_take(&kept)?,
            None => Ids::Ints(memory::collect(kept.iter().copied().map(i64::from))?),
        };
        Ok(Self { columns, ids, n_sources })
    }
}

/// Collects rows, in any number of batches, and makes a [`Graph`] of them.
pub struct Builder {
    options: Options,
    columns: Columns,
    numbering: Numbering,
    report: Report,
    special: SpecialRows,
}

/// The rows in `span` whose two ends are the same.
#[inline(always)]
pub(super) fn self_loops(sources: &[u32], targets: &[u32], span: Range<usize>) -> Vec<usize> {
    let mut loops = Vec::new();
    for first in span.clone().step_by(256) {
        let rows = first..span.end.min(first + 256);
        let pairs = sources[rows.clone()].iter().zip(&targets[rows.clone()]);
        if pairs.map(|(a, b)| u32::from(a == b)).sum::<u32>() > 0 {
            loops.extend(rows.filter(|&row| sources[row] == targets[row]));
        }
    }
    loops
}

impl Builder {
    /// A builder without rows.
    pub fn new(options: Options) -> Self {
        let (columns, numbering, report, special) = Default::default();
        Self { options, columns, numbering, report, special }
    }

    /// The options that it was made with.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The rows kept so far, repeats included.
    pub fn n_rows(&self) -> usize {
        self.columns.signs.len()
    }

    fn check_room(&self, added: usize) -> Result<()> {
        if self.report.rows as usize + added >= NONE as usize {
            return Err(Error::Input(format!("there are more than {} edges, the limit", NONE - 1)));
        }
        Ok(())
    }

    /// Adds a row for each of `ratings`. A time of NaN is unknown.
    pub fn add_columns(
        &mut self,
        exec: &Exec,
        names: [&dyn Names; 2],
        ratings: Ratings,
        times: Option<&[f64]>,
    ) -> Result<()> {
        let (before, len) = (self.n_rows(), ratings.n_rows());
        self.check_room(len)?;
        let sides = self.columns.sides();
        self.numbering.add_columns(exec, sides, names, len, self.options.admits_loops())?;
        let (loops, largest) = self.add_signs(exec, ratings)?;
        if largest > 0.0 {
            self.add_weights(exec, before, ratings)?;
        }
        if let Some(times) = times {
            self.columns.pad_times(before)?;
            self.columns.times.try_extend_from_slice(times)?;
        }
        self.columns.remove_rows(exec, before, &loops)
    }

    /// Gives the self-loops among `ratings`, and the largest magnitude but 1 of the other rows.
    fn add_signs(&mut self, exec: &Exec, ratings: Ratings) -> Result<(Vec<usize>, f64)> {
        let (admits_loops, midpoint) = (self.options.admits_loops(), self.options.midpoint);
        let Columns { sources, targets, signs, .. } = &mut self.columns;
        let (before, len) = (signs.len(), ratings.n_rows());
        let (sources, targets) = (&sources[before..], &targets[before..]);
        signs.try_reserve(len)?;
        signs.resize(before + len, 0);
        let tasks = exec.pieces(0..len).zip(signs[before..].chunks_mut(exec.grain));
        let pieces = exec.map(tasks, |(span, signs)| {
            exec.vectorised(
                #[inline(always)]
                || {
                    let searched = if admits_loops { 0..0 } else { span.clone() };
                    let loops = self_loops(sources, targets, searched);
                    let report =
                        ratings.signs(span.clone(), midpoint.unwrap_or(0.0), &loops, signs);
                    let neutral = match midpoint {
                        Some(midpoint) if report.zeros > 0 => ratings.neutral_rows(span, midpoint),
                        _ => Vec::new(),
                    };
                    (report, SpecialRows { dropped: loops, neutral })
                },
            )
        })?;
        let first_row = self.report.rows as usize;
        for (report, special) in &pieces {
            self.report.add(report);
            self.special.append(special, first_row)?;
        }
        let largest = pieces.iter().map(|(report, _)| report.largest).fold(0.0, f64::max);
        Ok((memory::collect(pieces.into_iter().flat_map(|(_, special)| special.dropped))?, largest))
    }

    /// Gives the magnitudes of `ratings` to the rows from `first` on.
    fn add_weights(&mut self, exec: &Exec, first: usize, ratings: Ratings) -> Result<()> {
        let Columns { signs, weights, .. } = &mut self.columns;
        weights.try_reserve(signs.len() - weights.len())?;
        pad_weights(weights, &signs[..first]);
        weights.resize(signs.len(), 0.0);
        exec.update(&mut weights[first..], |span, weights| {
            ratings.centre(span.start, self.options.midpoint.unwrap_or(0.0), weights);
            // This `max` turns NaN into 0.
            weights.iter_mut().for_each(|weight| *weight = weight.abs().max(0.0));
        })
    }

    /// Gives `times` to as many of the rows that were kept last, which have none yet.
    pub(crate) fn time_last_rows(&mut self, times: Vec<f64>) -> Result<()> {
        if times.len() == self.n_rows() {
            self.columns.times = times;
        } else if !times.is_empty() {
            self.columns.pad_times(self.n_rows() - times.len())?;
            self.columns.times.try_extend_from_slice(&times)?;
        }
        Ok(())
    }

    /// Gives `weights` to the rows that were added last, if they fit those rows' signs.
    ///
    /// They fit if each rating is a bare sign, with a positive weight exactly where it is known.
    /// There is a weight for every row, whether it was kept or not. NaN stands for a blank.
    pub fn weigh_last_rows(&mut self, weights: &[f64]) -> Result<bool> {
        let first_row = (self.report.rows as usize).saturating_sub(weights.len());
        let dropped = &self.special.dropped;
        let mut dropped =
            dropped[dropped.partition_point(|&row| row < first_row)..].iter().peekable();
        let mut kept = memory::with_capacity(weights.len())?;
        for (row, &weight) in (first_row..).zip(weights) {
            if dropped.next_if_eq(&&row).is_none() {
                kept.push(if weight.is_nan() { 0.0 } else { weight });
            }
        }
        let Columns { signs, weights: all, .. } = &mut self.columns;
        let Some(first) = signs.len().checked_sub(kept.len()) else { return Ok(false) };
        let fits =
            |(&sign, &weight): (&i8, &f64)| if sign == 0 { weight == 0.0 } else { weight > 0.0 };
        let are_bare = all.iter().skip(first).all(|&weight| weight == 0.0 || weight == 1.0);
        if !(are_bare && signs[first..].iter().zip(&kept).all(fits)) {
            return Ok(false);
        }
        all.truncate(first);
        all.try_reserve(signs.len() - all.len())?;
        pad_weights(all, &signs[..first]);
        all.extend(kept);
        Ok(true)
    }

    /// Appends the batches in order.
    pub(crate) fn add(&mut self, exec: &Exec, mut batches: Vec<Rows>) -> Result<()> {
        let added: usize = batches.iter().map(|rows| rows.signs.len()).sum();
        self.check_room(added)?;
        for rows in &batches {
            self.special.append(&rows.special, self.report.rows as usize)?;
            self.report.add(&rows.report);
        }
        let (ends, ratings): (Vec<_>, Vec<_>) = batches
            .iter_mut()
            .map(|rows| (&mut rows.ends, (&rows.signs[..], &rows.weights[..])))
            .unzip();
        let Columns { sources, targets, signs, weights, .. } = &mut self.columns;
        // New names are numbered by one thread, and another copies the ratings meanwhile.
        let (numbered, appended) = exec.join(
            || self.numbering.add_batches(exec, [sources, targets], ends, added),
            || append_ratings(signs, weights, &ratings, added),
        );
        numbered.and(appended)
    }

    /// Brings the optional columns to the length of the others.
    fn complete_columns(&mut self) -> Result<()> {
        let Self { columns, report, special, .. } = self;
        columns.mark_neutral(&special.neutral, &special.dropped)?;
        if !columns.weights.is_empty() {
            columns.weights.try_reserve_exact(columns.signs.len() - columns.weights.len())?;
            pad_weights(&mut columns.weights, &columns.signs);
        }
        if !columns.times.is_empty() {
            columns.pad_times(columns.signs.len())?;
        }
        report.signed |= columns.signs.contains(&-1);
        Ok(())
    }

    /// Copies the rows if the edges may differ from them, and only then drops the self-loops.
    fn set_rows_aside(
        &mut self,
        exec: &Exec,
        names: &mut Option<Ids>,
        bound: usize,
    ) -> Result<Option<NamedColumns>> {
        let Self { options, columns, report, special, .. } = self;
        let searched = if options.bipartite { 0..0 } else { 0..columns.signs.len() };
        let loops = self_loops(&columns.sources, &columns.targets, searched);
        let keeps_rows = matches!(options.duplicates, Duplicates::Keep | Duplicates::Error);
        if loops.is_empty() && keeps_rows && !options.undirected {
            return Ok(None);
        }
        let copy = columns.try_clone()?;
        let rows = NamedColumns::compacted(exec, copy, names.as_ref(), bound, options.bipartite)?;
        columns.remove_rows(exec, 0, &loops)?;
        // Texts are numbered as they appear, and must be as if the self-loops had never been seen.
        if let Some(ids) = names.as_mut().filter(|ids| !matches!(ids, Ids::Ints(_)))
            && !loops.is_empty()
        {
            let ends = [&mut columns.sources[..], &mut columns.targets[..]];
            *ids = ids.try_take(&renumber_by_appearance(ends, bound)?)?;
        }
        (report.self_loops, special.dropped) = (loops.len() as u64, loops);
        Ok(Some(rows))
    }

    /// Numbers the nodes, and treats repeated pairs as the options say.
    pub fn finish(mut self, exec: &Exec) -> Result<Graph> {
        let mut names = self.numbering.finish(exec, self.columns.sides())?;
        let bound = names.as_ref().map_or(self.numbering.bound(), Ids::len);
        self.complete_columns()?;
        let tracks_rows = self.options.track_rows;
        let rows = if tracks_rows { self.set_rows_aside(exec, &mut names, bound)? } else { None };

        let Self { options, mut columns, mut report, special, .. } = self;
        report.any_positive = columns.signs.contains(&1);
        let name =
            |node: u32| names.as_ref().map_or(Id::Int(node.into()), |ids| ids.get(node as usize));
        let mut row_map =
            rows.as_ref().map(|_| RowMap::identity(columns.signs.len())).transpose()?;
        let repeats = repeats::resolve(
            exec,
            &mut columns,
            bound,
            options,
            &mut report,
            row_map.as_mut(),
            name,
        )?;
        let row_map = row_map.map(|map| map.with_dropped_rows(&special.dropped)).transpose()?;

        // Every interned name has an edge, unless rows were dropped after their names were taken.
        let dropped_pairs = options.duplicates == Duplicates::Drop && report.conflicts > 0;
        let has_unused_names = dropped_pairs || (tracks_rows && report.self_loops > 0);
        let edges = match names {
            Some(ids) if !has_unused_names && !options.bipartite => {
                NamedColumns { columns, ids, n_sources: None }
            }
            _ => NamedColumns::compacted(exec, columns, names.as_ref(), bound, options.bipartite)?,
        };
        Ok(Graph { edges, report, repeats, row_map, rows })
    }
}
