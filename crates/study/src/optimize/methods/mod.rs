//! The ways to search one part of a network. Each takes its context, and gives a point to confirm.

pub(super) mod cutting_plane;
pub(super) mod decompose;
pub(super) mod ede;
pub(super) mod race;
pub(super) mod registered;
pub(super) mod surrogate;
