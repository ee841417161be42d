//! Degrees, and each node's count of negative and positive edges.
//!
//! Cache misses decide the speed, so a pass counts in single bytes and lists the rare carries.
//! Time O(m + n), memory one byte per counter and thread beside the result.

use std::ops::Range;

use crate::{Edges, Exec, Result};

/// A node's known edges in one direction: `[negative, positive]`.
pub type Tally = [u32; 2];

/// Exact counters, split into their low bytes and one entry per 256 carried out of them.
struct Counters {
    low: Vec<u8>,
    carries: Vec<usize>,
}

impl Counters {
    /// Adds up `(counter, 0 or 1)` steps, produced a piece of `span` at a time.
    fn count<Steps: Iterator<Item = (usize, u8)>>(
        exec: &Exec,
        len: usize,
        span: Range<usize>,
        steps: impl Fn(Range<usize>) -> Steps,
    ) -> Result<Self> {
        let (mut low, mut carries) = (vec![0u8; len], Vec::new());
        for piece in exec.pieces(span) {
            exec.check()?;
            for (counter, step) in steps(piece) {
                let (sum, carried) = low[counter].overflowing_add(step);
                low[counter] = sum;
                if carried {
                    carries.push(counter);
                }
            }
        }
        Ok(Self { low, carries })
    }

    fn add_up(exec: &Exec, parts: &[Self], totals: &mut [u32]) -> Result<()> {
        exec.update(totals, |span, totals| {
            for part in parts {
                for (total, &low) in totals.iter_mut().zip(&part.low[span.clone()]) {
                    *total += u32::from(low);
                }
            }
        })?;
        for &counter in parts.iter().flat_map(|part| &part.carries) {
            totals[counter] += 256;
        }
        Ok(())
    }
}

/// How often each node occurs in `ends[span]`, counted by the calling thread.
pub(crate) fn occurrences(
    exec: &Exec,
    ends: &[u32],
    n_nodes: usize,
    span: Range<usize>,
) -> Result<Vec<u32>> {
    let steps = |piece: Range<usize>| ends[piece].iter().map(|&node| (node as usize, 1));
    let counters = Counters::count(exec, n_nodes, span, steps)?;
    let mut totals = vec![0; n_nodes];
    Counters::add_up(exec, &[counters], &mut totals)?;
    Ok(totals)
}

/// The number of edges that leave each node.
pub fn out_degrees(exec: &Exec, edges: Edges) -> Result<Vec<u32>> {
    let parts = exec.try_map(exec.parts(edges.len(), 1), |span| {
        occurrences(exec, edges.sources, edges.n_nodes, span)
    })?;
    exec.tabulate(edges.n_nodes, |node| parts.iter().map(|part| part[node]).sum())
}

/// Each node's tally of outgoing edges, then of incoming ones.
pub fn tallies(exec: &Exec, edges: Edges, signs: &[i8]) -> Result<Vec<Vec<Tally>>> {
    exec.try_map([edges.sources, edges.targets], |ends| {
        let steps = |piece: Range<usize>| {
            ends[piece.clone()].iter().zip(&signs[piece]).map(|(&node, &sign)| {
                (2 * node as usize + usize::from(sign > 0), u8::from(sign != 0))
            })
        };
        let parts = exec.try_map(exec.parts(edges.len(), 2), |span| {
            Counters::count(exec, 2 * edges.n_nodes, span, steps)
        })?;
        let mut totals = vec![[0; 2]; edges.n_nodes];
        Counters::add_up(exec, &parts, totals.as_flattened_mut())?;
        Ok(totals)
    })
}
