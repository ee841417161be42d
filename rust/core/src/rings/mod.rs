//! Groups of accounts that act in lockstep.
