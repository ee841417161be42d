//! TrollStack's evidence about pairs of nodes, and the examples from which it is weighed.

mod affinity;
mod blocks;
mod columns;
mod descent;
mod examples;
mod features;
mod flows;
mod forest;
mod graph;
mod known;
mod labelling;
mod logs;
mod needs;
mod posterior;
mod profiles;
mod propagation;
mod ratings;
mod row;
mod specs;
mod squash;
mod tables;
mod timeline;
mod triads;

pub use affinity::Schedule;
pub use examples::examples;
pub use features::{Evidence, Features};
pub use forest::Forest;
pub use graph::{Graph, Pairs};
pub use labelling::{Candidates, effect_variances};
pub use needs::{Needs, need_names};
pub use posterior::Posterior;
pub use specs::{FeatureSpec, feature_specs};
pub use tables::Tables;
