//! What the user's own columns say about each edge.
//!
//! | Module | Step |
//! |---|---|
//! | `cells` | A column of text, and the blanks, numbers and booleans in it |
//! | `words`, `terms` | A cell as a few hashed terms |
//! | `folds`, `regression` | A weight per term, learned once without each fold of the labels |
//! | `context`, `nearby` | What those scores say about the other edges of a pair's two ends |
//!
//! Saved models hold weights by hash, so the terms of a cell and their hashes must never change.
//! The arithmetic calls no system library, so it gives the same numbers on every platform.

mod cells;
mod context;
mod folds;
mod nearby;
mod regression;
mod terms;
mod words;

pub use cells::{Content, Texts};
pub use context::{CONTEXT_COLUMNS, Context, ContextQueries, EdgeLabels};
pub use folds::{FOLDS, Lanes, MODELS};
pub use nearby::Nearby;
pub use regression::{Examples, Weights, fit, scores};
pub use terms::{Input, value_hashes};
