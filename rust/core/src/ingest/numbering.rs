//! Turns the names at the ends of rows into numbers, as the rows arrive.
//!
//! Small integers stand for themselves. From the first other name on, all go through an interner.

use super::interner::Interner;
use super::names::Names;
use super::rows::{Ends, PLAIN_BELOW};
use crate::graph::ids::{Id, Ids};
use crate::runtime::memory;
use crate::runtime::scan::each_passing;
use crate::{Error, Exec, NONE, Result};

/// The sources and the targets.
pub(super) type Sides<'a> = [&'a mut Vec<u32>; 2];

#[derive(Default)]
pub(super) struct Numbering {
    /// Absent while every name stands for itself.
    interner: Option<Interner>,
    /// The union of the bits of those names, which is at most twice the largest and cheap to find.
    bits: u64,
}

/// Whether a graph can hold the name.
fn is_valid(id: Id) -> bool {
    let Id::Text(text) = id else { return true };
    !text.is_empty() && !text.contains(&0) && str::from_utf8(text).is_ok()
}

/// Appends `names` cut to 32 bits, and gives the union of all their bits.
#[inline(always)]
fn append_narrowed(column: &mut Vec<u32>, names: &[i64]) -> u64 {
    let mut bits = 0;
    for names in names.chunks(1024) {
        column.extend(names.iter().map(|&name| name as u32));
        bits |= names.iter().fold(0, |bits, &name| bits | name as u64);
    }
    bits
}

/// The names that `found` lacks, with `2 * row + side`, in order. Those of self-loops are left out.
fn new_names<'a>(
    names: [&'a dyn Names; 2],
    first: usize,
    found: [&[u32]; 2],
    admits_loops: bool,
) -> Result<Vec<(usize, Id<'a>)>> {
    let highest: Vec<u32> = found[0].iter().zip(found[1]).map(|(a, b)| *a.max(b)).collect();
    let (mut rows, mut new) = (Vec::new(), Vec::new());
    each_passing(&highest, |number| number == NONE, |at| rows.push(at));
    for at in rows {
        let row = first + at;
        let ids = [0, 1].map(|side| (found[side][at] == NONE).then(|| names[side].name(row)));
        if let Some(side) = ids.iter().position(|id| id.is_some_and(|id| !is_valid(id))) {
            return Err(Error::Name { side, row });
        }
        if admits_loops || !matches!(ids, [Some(a), Some(b)] if a.is_same_name(b)) {
            new.extend((0..2).filter_map(|side| Some((2 * row + side, ids[side]?))));
        }
    }
    Ok(new)
}

/// Fills `found` with the numbers of the rows of `names` from `first` on.
fn intern_round(
    exec: &Exec,
    interner: &mut Interner,
    names: [&dyn Names; 2],
    first: usize,
    mut found: [&mut [u32]; 2],
    admits_loops: bool,
) -> Result<()> {
    let size = exec.heavier(16).grain;
    let [sources, targets] = found.each_mut().map(|side| side.chunks_mut(size));
    let new = exec.map(sources.zip(targets).enumerate(), |(piece, (sources, targets))| {
        let first = first + piece * size;
        names[0].find(interner, first, sources);
        names[1].find(interner, first, targets);
        new_names(names, first, [sources, targets], admits_loops)
    })?;
    for new in new {
        exec.check()?;
        interner
            .insert_each(&new?, |place, number| found[place % 2][place / 2 - first] = number)?;
    }
    Ok(())
}

impl Numbering {
    /// A number above all that are in the columns.
    pub fn bound(&self) -> usize {
        self.interner.as_ref().map_or(self.bits as usize + 1, Interner::len)
    }

    /// Appends the ends of some batches of rows, `added` in all.
    pub fn add_batches(
        &mut self,
        exec: &Exec,
        [sources, targets]: Sides,
        batches: Vec<&mut Ends>,
        added: usize,
    ) -> Result<()> {
        sources.try_reserve(added)?;
        targets.try_reserve(added)?;
        if self.interner.is_none() && batches.iter().all(|ends| matches!(ends, Ends::Plain(_))) {
            let bits = exec.map([sources, targets].into_iter().enumerate(), |(side, column)| {
                let mut bits = 0;
                for ends in &batches {
                    let Ends::Plain(names) = ends else { continue };
                    column.extend_from_slice(&names[side]);
                    bits |= names[side].iter().fold(0, |bits, name| bits | name);
                }
                u64::from(bits)
            })?;
            self.bits |= bits[0] | bits[1];
            return Ok(());
        }
        let lists: Vec<&Ids> = batches.into_iter().map(|ends| &*ends.named()).collect();
        let codes = self.interner(exec, [sources, targets])?.intern(exec, &lists)?;
        exec.map([sources, targets].into_iter().enumerate(), |(side, column)| {
            for codes in &codes {
                column.extend(codes.as_chunks::<2>().0.iter().map(|ends| ends[side]));
            }
        })
        .map(drop)
    }

    /// Appends `len` rows of two columns. The ends of a self-loop get the same number, or [`NONE`].
    pub fn add_columns(
        &mut self,
        exec: &Exec,
        [sources, targets]: Sides,
        names: [&dyn Names; 2],
        len: usize,
        admits_loops: bool,
    ) -> Result<()> {
        let before = sources.len();
        sources.try_reserve(len)?;
        targets.try_reserve(len)?;
        if let (None, [Some(from), Some(to)]) = (&self.interner, names.map(Names::integers)) {
            let bits =
                exec.map([(&mut *sources, from), (&mut *targets, to)], |(column, names)| {
                    exec.vectorised(
                        #[inline(always)]
                        || append_narrowed(column, &names[..len]),
                    )
                })?;
            if bits[0] | bits[1] < PLAIN_BELOW {
                self.bits |= bits[0] | bits[1];
                return Ok(());
            }
            sources.truncate(before);
            targets.truncate(before);
        }
        let interner = self.interner(exec, [sources, targets])?;
        while sources.len() < before + len {
            // A new name is left to one thread each time it occurs in a round, so they start short.
            let round = (sources.len() / 4).clamp(exec.grain.div_ceil(8), 2 * exec.grain);
            let (start, end) = (sources.len(), (sources.len() + round).min(before + len));
            sources.resize(end, NONE);
            targets.resize(end, NONE);
            let found = [&mut sources[start..], &mut targets[start..]];
            intern_round(exec, interner, names, start - before, found, admits_loops)?;
        }
        Ok(())
    }

    /// The interner. If it is new, its numbers replace the plain names in the columns.
    fn interner(&mut self, exec: &Exec, [sources, targets]: Sides) -> Result<&mut Interner> {
        if let Some(ref mut interner) = self.interner {
            return Ok(interner);
        }
        let mut interner = Interner::default();
        let step = 16 * exec.grain;
        for (sources, targets) in sources.chunks_mut(step).zip(targets.chunks_mut(step)) {
            let lists = exec.map(exec.pieces(0..sources.len()), |span| {
                Ids::Ints(span.flat_map(|at| [sources[at], targets[at]].map(i64::from)).collect())
            })?;
            let codes = interner.intern(exec, &lists.iter().collect::<Vec<_>>())?;
            for (at, ends) in codes.iter().flat_map(|codes| codes.as_chunks().0).enumerate() {
                [sources[at], targets[at]] = *ends;
            }
        }
        Ok(self.interner.insert(interner))
    }

    /// The names, with the columns changed to positions among them; `None` for plain names.
    pub fn finish(&mut self, exec: &Exec, [sources, targets]: Sides) -> Result<Option<Ids>> {
        // A bit per possible name is only cheap while the names are dense enough.
        if self.bound() > 16 * sources.len() + 1024 {
            self.interner(exec, [sources, targets])?;
        }
        let Some(interner) = self.interner.take() else { return Ok(None) };
        let mut ids = interner.into_ids();
        if let Ids::Ints(names) = &mut ids {
            let mut sorted = memory::collect(names.iter().copied().zip(0u32..))?;
            exec.sort(&mut sorted, |a, b| a.0.cmp(&b.0));
            let mut ranks = memory::zeroed(names.len())?;
            for (rank, (name, code)) in sorted.into_iter().enumerate() {
                (names[rank], ranks[code as usize]) = (name, rank as u32);
            }
            for column in [sources, targets] {
                exec.update(column, |_, piece| {
                    piece.iter_mut().for_each(|node| *node = ranks[*node as usize]);
                })?;
            }
        }
        Ok(Some(ids))
    }
}
