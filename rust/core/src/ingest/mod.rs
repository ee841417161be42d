//! From rows of named pairs to a graph: numbered nodes, no self-loops, repeats merged or kept.
//!
//! Rows arrive in batches and are kept at 9 bytes each, and 8 more each for weights and times.
//! Edges keep the order of their first appearance. Integer names are numbered in ascending order,
//! texts as they appear.

mod builder;
mod columns;
mod interner;
mod names;
mod numbering;
mod options;
mod ratings;
mod renumber;
mod repeat_filter;
mod repeats;
mod row_map;
mod rows;
mod table;
mod validation;

pub use builder::{Builder, Graph, NamedColumns};
pub use columns::Columns;
pub use interner::Interner;
pub use names::{Chunks, Coded, Dictionary, Names, Rest};
pub use options::{Duplicates, Options};
pub use ratings::Ratings;
pub use renumber::renumber;
pub use row_map::RowMap;
pub(crate) use rows::Rows;
pub use rows::{Rating, Report};
pub use validation::check_edges;
