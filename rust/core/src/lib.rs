//! The kernels of trollsign: everything that touches each edge, and nothing about Python.
//!
//! Nodes and edges are `u32` positions. A sign is an `i8`: +1, -1, or 0 for unknown.
//! Every kernel takes an [`Exec`], and gives the same answer on any number of threads.

pub mod blc;
pub mod counts;
pub mod edges;
mod error;
mod exec;
pub mod fraction;
pub mod ids;
pub mod index;
pub mod ingest;
pub mod lowrank;
mod matching;
pub mod online;
mod prefetch;
mod random;
pub mod sample;
mod scan;
pub mod stack;
pub mod text;
pub mod threshold;
pub mod trees;
pub mod treestar;
pub mod triads;

pub use edges::{Edges, NONE};
pub use error::{Error, Result};
pub use exec::Exec;
