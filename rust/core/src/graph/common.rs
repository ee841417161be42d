//! The search for the neighbours that two nodes have in common.
//!
//! A pair costs the smaller of its two degrees, and never more than `MAX_SCAN`, so hubs cannot
//! make the work quadratic. Memory 20 bytes per pair, and one byte per node and thread.

use std::sync::{Mutex, PoisonError};

use bytemuck::Zeroable;

use super::neighbours::{Link, Neighbours};
use crate::runtime::memory;
use crate::runtime::scan::each_passing;
use crate::{Exec, Result};

/// Between two nodes of a higher degree, counts are estimated from this many neighbours.
const MAX_SCAN: usize = 4096;
/// How many pairs ahead their nodes are prefetched.
const AHEAD: usize = 4;

/// The common neighbours of a pair.
pub(crate) struct Common<'a> {
    /// The source and the target.
    pub nodes: [u32; 2],
    /// Each with its link to the source and its link to the target.
    pub hits: &'a [(u32, [Link; 2])],
    /// How many common neighbours each hit stands for.
    pub stride: usize,
    /// The ends' numbers of neighbours, the smaller first.
    pub degrees: [usize; 2],
}

/// A pair, by the end that has more neighbours and the one that has fewer.
#[derive(Clone, Copy, Zeroable)]
struct Task {
    larger: u32,
    smaller: u32,
    position: u32,
    /// The steps that a scan of the smaller end takes.
    steps: u16,
    source_is_smaller: bool,
}

impl Task {
    /// Within a group the pairs keep their order, which in most tables is that of time.
    #[inline(always)]
    fn key(self) -> u64 {
        u64::from(self.larger) << 32 | u64::from(self.position)
    }

    #[inline(always)]
    fn nodes(self) -> [u32; 2] {
        if self.source_is_smaller {
            [self.smaller, self.larger]
        } else {
            [self.larger, self.smaller]
        }
    }
}

/// How far ahead a pair is. What was asked for at one stage has arrived by the next.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    Later,
    Soon,
    Next,
}

/// A pair that will be described shortly, so that what it needs can be prefetched.
#[derive(Clone, Copy)]
pub(crate) struct Coming {
    pub stage: Stage,
    pub position: usize,
    pub nodes: [u32; 2],
    /// Whether each node may be out of the cache. One that the pair before it shares is not.
    pub is_new: [bool; 2],
}

impl Coming {
    /// The task at `at`, if there is one, which must not be the first.
    #[inline(always)]
    fn of(tasks: &[Task], at: usize, stage: Stage) -> Option<Self> {
        let task = tasks.get(at)?;
        let is_first = task.larger != tasks[at - 1].larger;
        let is_new = [is_first || task.source_is_smaller, is_first || !task.source_is_smaller];
        Some(Self { stage, position: task.position as usize, nodes: task.nodes(), is_new })
    }

    #[inline(always)]
    fn each_new_node(self, mut visit: impl FnMut(u32)) {
        (0..2).filter(|&end| self.is_new[end]).for_each(|end| visit(self.nodes[end]));
    }
}

/// One thread's scratch buffers.
struct SearchBuffers {
    /// The larger end's link to every node, during its searches; otherwise zeros.
    marks: Vec<Link>,
    hits: Vec<(u32, [Link; 2])>,
}

/// Puts the common neighbours into `hits`, given the larger end's link to any node.
#[inline(always)]
fn scan(
    (nodes, links): (&[u32], &[Link]),
    task: Task,
    larger_link: impl Fn(u32) -> Link,
    hits: &mut Vec<(u32, [Link; 2])>,
) -> usize {
    hits.clear();
    let keep = |at: usize| {
        let (own, other) = (links[at], larger_link(nodes[at]));
        hits.push((nodes[at], if task.source_is_smaller { [own, other] } else { [other, own] }));
    };
    let stride = nodes.len().div_ceil(MAX_SCAN).max(1);
    if stride == 1 {
        each_passing(nodes, |node| larger_link(node) != 0, keep);
    } else {
        (0..nodes.len()).step_by(stride).filter(|&at| larger_link(nodes[at]) != 0).for_each(keep);
    }
    stride
}

impl Neighbours {
    /// The pairs grouped by their larger end, whose links are then indexed only once.
    fn tasks(&self, exec: &Exec, [sources, targets]: [&[u32]; 2]) -> Result<Vec<Task>> {
        let mut tasks = exec.tabulate(sources.len(), |at| {
            let (source, target) = (sources[at], targets[at]);
            let degrees = (self.span(source).len(), self.span(target).len());
            let source_is_smaller = degrees.0 < degrees.1;
            let (larger, smaller) =
                if source_is_smaller { (target, source) } else { (source, target) };
            let steps = degrees.0.min(degrees.1).min(MAX_SCAN) as u16;
            Task { larger, smaller, position: at as u32, steps, source_is_smaller }
        })?;
        exec.sort(&mut tasks, |a, b| a.key().cmp(&b.key()));
        Ok(tasks)
    }

    /// Visits tasks that have the same larger end.
    #[inline(always)]
    fn search(
        &self,
        group: &[Task],
        buffers: &mut SearchBuffers,
        mut visit: impl FnMut(Task, &Common),
    ) {
        let (nodes, links) = self.of(group[0].larger);
        let lookups: usize = group.iter().map(|task| usize::from(task.steps)).sum();
        let is_dense = 8 * lookups >= nodes.len();
        let marks = &mut buffers.marks[..];
        if is_dense {
            nodes.iter().zip(links).for_each(|(&node, &link)| marks[node as usize] = link);
        }
        for &task in group {
            let own = self.of(task.smaller);
            let stride = if is_dense {
                scan(own, task, |node| marks[node as usize], &mut buffers.hits)
            } else {
                let searched = |node| nodes.binary_search(&node).map_or(0, |at| links[at]);
                scan(own, task, searched, &mut buffers.hits)
            };
            visit(
                task,
                &Common {
                    nodes: task.nodes(),
                    hits: &buffers.hits,
                    stride,
                    degrees: [own.0.len(), nodes.len()],
                },
            );
        }
        if is_dense {
            nodes.iter().for_each(|&node| marks[node as usize] = 0);
        }
    }

    /// Prefetches for the tasks that follow the one at `at`.
    #[inline(always)]
    fn look_ahead(&self, tasks: &[Task], at: usize, prepare: impl Fn(Coming)) {
        if let Some(later) = Coming::of(tasks, at + 2 * AHEAD, Stage::Later) {
            later.each_new_node(|node| self.prefetch_span(node));
            prepare(later);
        }
        if let Some(soon) = Coming::of(tasks, at + AHEAD, Stage::Soon) {
            soon.each_new_node(|node| self.prefetch(node));
            prepare(soon);
        }
        Coming::of(tasks, at + AHEAD / 2, Stage::Next).map(prepare);
    }

    /// `describe(position, common neighbours)` for each pair.
    pub(crate) fn map<T: Copy + Send + Zeroable>(
        &self,
        exec: &Exec,
        pairs: [&[u32]; 2],
        prepare: impl Fn(Coming) + Sync,
        describe: impl Fn(usize, &Common) -> T + Sync,
    ) -> Result<Vec<T>> {
        let tasks = self.tasks(exec, pairs)?;
        let spare_buffers = Mutex::new(Vec::new());
        let spares = || spare_buffers.lock().unwrap_or_else(PoisonError::into_inner);
        let new_buffers = || -> Result<SearchBuffers> {
            Ok(SearchBuffers { marks: memory::zeroed(self.n_nodes())?, hits: Vec::new() })
        };
        let pieces = exec.try_map(tasks.chunks(exec.heavier(32).grain), |piece| {
            let spare = spares().pop();
            let (mut buffers, mut results) =
                (spare.map_or_else(new_buffers, Ok)?, memory::with_capacity(piece.len())?);
            for group in piece.chunk_by(|a, b| a.larger == b.larger) {
                self.search(group, &mut buffers, |task, common| {
                    self.look_ahead(piece, results.len(), &prepare);
                    results.push(describe(task.position as usize, common));
                });
            }
            spares().push(buffers);
            Ok(results)
        })?;
        let mut results = memory::zeroed(tasks.len())?;
        for (task, &result) in tasks.iter().zip(pieces.iter().flatten()) {
            results[task.position as usize] = result;
        }
        Ok(results)
    }
}
