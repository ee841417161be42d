//! What the user's own columns say about each edge.
