//! Finds the rows that name the same pair, and keeps them or merges them into the first.
//!
//! Expected time O(m + r log r) for r repeated rows, memory 8 bytes per row.

use super::columns::{Columns, pad_weights};
use super::options::{Duplicates, Options};
use super::repeat_filter::{Pairs, possible_repeats};
use super::row_map::RowMap;
use super::rows::Report;
use crate::graph::ids::Id;
use crate::graph::matching::{Match, matches, pair_key};
use crate::runtime::error::quoted;
use crate::runtime::memory;
use crate::{Error, Exec, Result};

fn is_marked(bits: &[u64], at: usize) -> bool {
    bits[at / 64] >> (at % 64) & 1 == 1
}

fn remove<T: Copy>(values: &mut Vec<T>, removed: &[u64]) {
    let mut kept = 0;
    for at in 0..values.len() {
        values[kept] = values[at];
        kept += usize::from(!is_marked(removed, at));
    }
    values.truncate(kept);
}

/// Whether the row `later` takes over from `standing`. Each is a rating and a time.
fn takes_over(duplicates: Duplicates, standing: (f64, f64), later: (f64, f64)) -> bool {
    if (standing.0 == 0.0) != (later.0 == 0.0) {
        return later.0 != 0.0;
    }
    match duplicates {
        Duplicates::First => false,
        // A sum is complete only at the time of its latest part.
        Duplicates::Latest | Duplicates::Sum => standing.1.is_nan() || later.1 >= standing.1,
        _ => true,
    }
}

/// Each row that repeats a pair, with the first row of that pair. A pair's rows are in one list.
pub(super) fn repeated_rows(exec: &Exec, pairs: Pairs) -> Result<Vec<Vec<Match>>> {
    let key = move |row: usize| {
        let (a, b) = pairs.get(row);
        pair_key(a, b)
    };
    let Some(rows) = possible_repeats(exec, pairs)? else {
        return matches(exec, pairs.sources.len(), key);
    };
    let mut lists = matches(exec, rows.len(), |at| key(rows[at] as usize))?;
    for Match { first, later } in lists.iter_mut().flatten() {
        (*first, *later) = (rows[*first as usize], rows[*later as usize]);
    }
    Ok(lists)
}

/// Treats repeated pairs as `options` say. Every node in `columns` is below `bound`.
///
/// If repeats are kept, it gives each of them, after the first row of its pair.
pub(super) fn resolve<'a>(
    exec: &Exec,
    columns: &mut Columns,
    bound: usize,
    options: Options,
    report: &mut Report,
    row_map: Option<&mut RowMap>,
    name: impl Fn(u32) -> Id<'a>,
) -> Result<Vec<[u32; 2]>> {
    if options.duplicates == Duplicates::Ignore {
        return Ok(Vec::new());
    }
    let (sources, targets) = (&columns.sources[..], &columns.targets[..]);
    let unordered = options.undirected && !options.bipartite;
    let lists = repeated_rows(exec, Pairs { sources, targets, unordered, bound })?;
    report.repeats = lists.iter().map(|list| list.len() as u64).sum();
    let Some(earliest) = lists.iter().flatten().map(|found| found.later as usize).min() else {
        return Ok(Vec::new());
    };
    match options.duplicates {
        Duplicates::Error => {
            let [source, target] =
                [sources, targets].map(|ends| name(ends[earliest]).with_text(quoted));
            Err(Error::Input(format!(
                "the pair {source} -> {target} is repeated (repeated rows in all: {}). \
                 To merge repeats, set `duplicates=` to last, first, latest, sum or drop. \
                 To make an edge of each row, set it to keep.",
                report.repeats
            )))
        }
        Duplicates::Keep => {
            keep(exec, columns, &lists, unordered, report)?;
            memory::collect(lists.into_iter().flatten().map(|found| [found.first, found.later]))
        }
        rule => merge(exec, columns, lists, rule, report, row_map).map(|()| Vec::new()),
    }
}

/// Counts the pairs that have both signs, and turns an unordered pair's rows the same way.
fn keep(
    exec: &Exec,
    columns: &mut Columns,
    lists: &[Vec<Match>],
    unordered: bool,
    report: &mut Report,
) -> Result<()> {
    let Columns { sources, targets, signs, .. } = columns;
    let sign_bit = |row: usize| u8::from(signs[row] > 0) | u8::from(signs[row] < 0) << 1;
    let mut signs_seen = memory::zeroed::<u8>(signs.len())?;
    for list in lists {
        exec.check()?;
        for found in list {
            let (first, later) = (found.first as usize, found.later as usize);
            signs_seen[first] |= sign_bit(first) | sign_bit(later);
            if unordered {
                (sources[later], targets[later]) = (sources[first], targets[first]);
            }
        }
    }
    report.conflicts = signs_seen.iter().filter(|&&bits| bits == 0b11).count() as u64;
    Ok(())
}

/// What became of the rows of one pair.
struct Merged {
    /// The row that gave the pair its sign and time.
    standing_row: u32,
    has_both_signs: bool,
    /// Whether a row with a known sign is later in time than the standing one.
    is_outdated: bool,
}

/// Writes into the first row of a pair what `rule` makes of all its rows.
fn merge_pair(columns: &mut Columns, group: &[Match], rule: Duplicates) -> Merged {
    let Columns { signs, weights, times, neutral, .. } = columns;
    let first = group[0].first as usize;
    let rating = |row: usize| f64::from(signs[row]) * weights.get(row).unwrap_or(&1.0);
    let timed = |row: usize| (rating(row), times.get(row).copied().unwrap_or(f64::NAN));
    let (mut standing, mut standing_row) = (timed(first), first);
    let (mut sum, mut latest_known) = (0.0, f64::NAN);
    let (mut positive, mut negative, mut any_neutral) = (false, false, false);
    for row in std::iter::once(first).chain(group.iter().map(|found| found.later as usize)) {
        let next = timed(row);
        (positive, negative) = (positive || next.0 > 0.0, negative || next.0 < 0.0);
        any_neutral |= neutral.get(row) == Some(&true);
        sum = (sum + next.0).clamp(f64::MIN, f64::MAX);
        if next.0 != 0.0 {
            latest_known = latest_known.max(next.1);
        }
        if takes_over(rule, standing, next) {
            (standing, standing_row) = (next, row);
        }
    }
    let merged = if rule == Duplicates::Sum { sum } else { standing.0 };
    signs[first] = i8::from(merged > 0.0) - i8::from(merged < 0.0);
    if let Some(time) = times.get_mut(first) {
        *time = standing.1;
    }
    if let Some(weight) = weights.get_mut(first) {
        *weight = merged.abs();
    }
    if let Some(is_neutral) = neutral.get_mut(first) {
        *is_neutral = any_neutral && merged == 0.0;
    }
    Merged {
        standing_row: standing_row as u32,
        has_both_signs: positive && negative,
        is_outdated: standing.1 < latest_known,
    }
}

/// Leaves one row of each pair, or none of a pair that `rule` drops.
fn merge(
    exec: &Exec,
    columns: &mut Columns,
    mut lists: Vec<Vec<Match>>,
    rule: Duplicates,
    report: &mut Report,
    mut row_map: Option<&mut RowMap>,
) -> Result<()> {
    let n_rows = columns.signs.len();
    if rule == Duplicates::Sum {
        columns.weights.try_reserve_exact(n_rows - columns.weights.len())?;
        pad_weights(&mut columns.weights, &columns.signs);
    }
    exec.map(&mut lists, |list| {
        list.sort_unstable_by_key(|found| pair_key(found.first, found.later))
    })?;

    let mut removed = memory::zeroed::<u64>(n_rows.div_ceil(64))?;
    let mut mark = |row: u32| removed[row as usize / 64] |= 1 << (row % 64);
    for group in lists.iter().flat_map(|list| list.chunk_by(|a, b| a.first == b.first)) {
        exec.check()?;
        let (first, merged) = (group[0].first, merge_pair(columns, group, rule));
        group.iter().for_each(|found| mark(found.later));
        report.conflicts += u64::from(merged.has_both_signs);
        if merged.has_both_signs && rule == Duplicates::Drop {
            mark(first);
        } else {
            report.outdated += u64::from(merged.is_outdated);
        }
        if let Some(map) = &mut row_map {
            map.row_of_edge[first as usize] = merged.standing_row;
            group.iter().for_each(|found| map.edge_of_row[found.later as usize] = first);
        }
    }
    exec.map(columns.sides(), |column| remove(column, &removed))?;
    remove(&mut columns.signs, &removed);
    remove(&mut columns.weights, &removed);
    remove(&mut columns.times, &removed);
    remove(&mut columns.neutral, &removed);
    if let Some(map) = row_map {
        map.remove_edges(|row| is_marked(&removed, row));
    }
    Ok(())
}
