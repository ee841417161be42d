//! Sums of regression trees, so that a boosted model predicts and loads without its trainer.
//!
//! Time O(trees * depth) per row.

use crate::runtime::memory;
use crate::{Exec, Result};

/// Trees in flat arrays. A leaf is its own child, and every other child comes after its parent.
pub struct Forest<'a> {
    /// The first node of each tree.
    pub roots: &'a [u32],
    /// Per node: its column, its child at or below the cut, and its child above.
    pub links: &'a [[u32; 3]],
    /// A split's cut, or a leaf's value.
    pub values: &'a [f64],
}

impl Forest<'_> {
    /// The sum of the trees for each row of `width` numbers.
    pub fn predict(&self, exec: &Exec, rows: &[f32], width: usize) -> Result<Vec<f64>> {
        let mut sums = memory::zeroed::<f64>(rows.len() / width)?;
        exec.heavier(256).update(&mut sums, |span, sums| {
            let rows = &rows[span.start * width..span.end * width];
            // Several rows walk a tree together, so that none waits for its own last step.
            for (sums, rows) in sums.chunks_mut(8).zip(rows.chunks(8 * width)) {
                let starts: [usize; 8] = std::array::from_fn(|row| row.min(sums.len() - 1) * width);
                for &root in self.roots {
                    let (mut nodes, mut before) = ([root; 8], [!root; 8]);
                    while nodes != before {
                        before = nodes;
                        for (node, start) in nodes.iter_mut().zip(starts) {
                            let link = &self.links[*node as usize];
                            let above = f64::from(rows[start + link[0] as usize])
                                > self.values[*node as usize];
                            *node = link[1 + usize::from(above)];
                        }
                    }
                    sums.iter_mut()
                        .zip(nodes)
                        .for_each(|(sum, leaf)| *sum += self.values[leaf as usize]);
                }
            }
        })?;
        Ok(sums)
    }
}
