//! Asks for a table entry some steps before it is needed, so that cache misses overlap.
//!
//! On tables larger than the cache, this about halves the time of a random pass.

use std::ops::Range;

/// How many steps of a tight loop ahead to ask.
pub const AHEAD: usize = 128;

/// A hint only, so any address will do.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(entry: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch cannot fault, whatever the address, and every x86-64 has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(entry.cast());
    }
}

/// `nodes[span]`, as an iterator that prefetches the entries of later nodes in `table`.
///
/// The span that ends `nodes` gains nothing, so walk them in pieces.
#[inline(always)]
pub fn prefetched<'a, T>(
    table: &[T],
    nodes: &'a [u32],
    span: Range<usize>,
) -> impl Iterator<Item = usize> + use<'a, T> {
    let (table, now) = (table.as_ptr(), &nodes[span.clone()]);
    let later = nodes.get(span.start + AHEAD..span.end + AHEAD).unwrap_or(now);
    now.iter().zip(later).map(move |(&node, &later)| {
        prefetch(table.wrapping_add(later as usize));
        node as usize
    })
}

/// Asks for the middle of `items`, where a search starts, and for both their ends.
#[inline(always)]
pub fn prefetch_sorted<T>(items: &[T]) {
    for at in [0, items.len() / 2, items.len().saturating_sub(1)] {
        prefetch(items.as_ptr().wrapping_add(at));
    }
}

/// Asks for every cache line of `table[at]`, which need not exist.
#[inline(always)]
pub fn prefetch_whole<T>(table: &[T], at: u32) {
    // An address without a page would cost a walk of the page tables each time.
    let first = table.as_ptr().wrapping_add(table.len().min(at as usize));
    for line in 0..size_of::<T>().div_ceil(64) {
        prefetch(first.wrapping_byte_add(64 * line));
    }
    if !size_of::<T>().is_power_of_two() {
        prefetch(first.wrapping_byte_add(size_of::<T>() - 1));
    }
}
