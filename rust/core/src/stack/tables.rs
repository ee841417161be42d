//! All that takes passes over the whole graph, and that a model therefore saves.
//!
//! With these, the edges at its two ends are enough to describe a pair. Time O(m + n).

use std::borrow::Cow;

use super::affinity::{Affinity, Schedule};
use super::descent::Vectors;
use super::graph::Graph;
use super::known::Known;
use super::posterior::Posterior;
use super::profiles::{Profile, profiles};
use super::propagation::Propagation;
use crate::{Exec, Result};

/// What a graph's known signs say about each node.
pub struct Tables<'a> {
    /// The beliefs about its two effects.
    pub posterior: Posterior<'a>,
    /// What it shows its neighbours.
    pub profiles: Cow<'a, [Profile]>,
    /// Its two vectors of the low-rank term.
    pub affinity: Cow<'a, [Vectors]>,
}

impl Tables<'_> {
    /// Fits the posterior, then all that rests on it. Time O(m + n).
    pub fn new(exec: &Exec, graph: Graph, schedule: Schedule) -> Result<Self> {
        let known = Known::new(exec, graph.edges, graph.signs)?;
        let propagation = Propagation::new(exec, graph.edges.n_nodes, &known, &known.signs)?;
        let affinity =
            Affinity::new(exec, &known, &known.signs, &propagation.posterior(&known), schedule)?;
        Self::finished(exec, graph, known, propagation, affinity)
    }

    /// The tables of fits that have seen every known sign.
    pub(super) fn finished(
        exec: &Exec,
        graph: Graph,
        known: Known,
        propagation: Propagation,
        affinity: Affinity,
    ) -> Result<Self> {
        let profiles = profiles(exec, graph, &propagation.posterior(&known), &known, &known.signs)?;
        let posterior = propagation.into_posterior(known.slots);
        Ok(Self { posterior, profiles: profiles.into(), affinity: affinity.vectors.into() })
    }
}
