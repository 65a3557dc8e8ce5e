//! What the engine promises whatever it is fed, in simulated time.

mod circles;
