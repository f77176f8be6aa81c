//! Signed HTTP for the Brightspace Valence API.
