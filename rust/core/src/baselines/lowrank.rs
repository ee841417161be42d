//! Low-rank completion of the symmetrised sign matrix, by stochastic gradient descent.
//!
//! Minimises `1 / (1 + exp(y <w_i, h_j>))` plus an L2 penalty. The steps run in one seeded order on
//! one thread. Time O(passes * rank * m), memory 16 bytes per known edge.

use crate::runtime::memory;
use crate::runtime::random::Random;
use crate::{Edges, Exec, Result};

/// The hyperparameters of a factorisation.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The numbers per node in each table.
    pub rank: usize,
    /// How often each known entry is visited.
    pub passes: usize,
    /// The learning rate.
    pub step: f64,
    /// The weight of the L2 penalty.
    pub penalty: f64,
    /// Fixes the starting tables and the order of the steps.
    pub seed: u64,
}

/// The tables `w` and `h`, with `rank` numbers per node.
pub fn factorise(
    exec: &Exec,
    edges: Edges,
    signs: &[i8],
    settings: Settings,
) -> Result<[Vec<f64>; 2]> {
    let Settings { rank, passes, step, penalty, seed } = settings;
    let mut random = Random::new(seed, 0);
    let mut start = || memory::collect((0..rank * edges.n_nodes).map(|_| random.unit()));
    let (mut w, mut h) = (start()?, start()?);
    let known = (0..edges.len()).filter(|&edge| signs[edge] != 0);
    let mut entries =
        memory::collect(known.flat_map(|edge| [(edge as u32, false), (edge as u32, true)]))?;
    for _ in 0..passes {
        for piece in exec.pieces(0..entries.len()) {
            exec.check()?;
            for at in piece.clone() {
                let other = at + (random.unit() * (entries.len() - at) as f64) as usize;
                entries.swap(at, other);
            }
            for &(edge, mirrored) in &entries[piece] {
                let ends = [edges.sources, edges.targets].map(|ends| ends[edge as usize] as usize);
                let (row, column) = (ends[usize::from(mirrored)], ends[usize::from(!mirrored)]);
                let (w, h) = (&mut w[rank * row..][..rank], &mut h[rank * column..][..rank]);
                let sign = f64::from(signs[edge as usize]);
                let product: f64 = w.iter().zip(&*h).map(|(w, h)| w * h).sum();
                let loss = 1.0 / (1.0 + (sign * product).exp());
                let gradient = sign * loss * (1.0 - loss);
                for (w, h) in w.iter_mut().zip(h) {
                    (*w, *h) = (
                        *w + step * (gradient * *h - penalty * *w),
                        *h + step * (gradient * *w - penalty * *h),
                    );
                }
            }
        }
    }
    Ok([w, h])
}
