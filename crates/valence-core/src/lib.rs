//! What Valence Desktop does, for the window and the command line alike.
