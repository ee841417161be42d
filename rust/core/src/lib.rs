//! The kernels of trollsign: everything that touches each edge, and nothing about Python.
//!
//! Nodes and edges are `u32` positions. A sign is an `i8`: +1, -1, or 0 for unknown.
//! Every kernel takes an [`Exec`], and gives the same answer on any number of threads.
//!
//! Each layer uses only those below it:
//!
//! | Layer | Holds |
//! |---|---|
//! | [`paper`], [`stack`], [`stream`], [`baselines`] | One family of models each |
//! | [`rings`], [`attributes`] | Accounts in lockstep, and what the user's own columns say |
//! | `beliefs` | The Gaussian beliefs that TrollStack and TrollStream share |
//! | [`text`] | Bytes to rows, and columns to bytes |
//! | [`ingest`] | Rows to a graph |
//! | [`graph`] | Edges, ids, indexes and counts |
//! | `runtime` | Threads, allocation, prefetching, random numbers and errors |

#![warn(missing_docs)]

pub mod attributes;
pub mod baselines;
mod beliefs;
pub mod graph;
pub mod ingest;
pub mod paper;
pub mod rings;
mod runtime;
pub mod stack;
pub mod stream;
pub mod text;

pub use graph::edges::{Edges, NONE};
pub use runtime::error::{Error, Result};
pub use runtime::exec::Exec;
pub use runtime::memory;
