//! TrollStream: a probability for each event of a stream, from the events before it.
//!
//! `history` keeps what each node and pair has done and turns it into a row of features, and
//! `weights` is the logistic regression on that row. Constant time per event; memory 256 bytes per
//! node and 43 to 85 per pair.

mod base_rate;
mod clock;
mod history;
mod lanes;
mod model;
mod names;
mod pairs;
mod role;
mod row_hashes;
mod state;
mod weights;

pub use model::{Events, Stream};
pub use names::feature_names;
pub use row_hashes::row_hashes;
pub use state::State;
