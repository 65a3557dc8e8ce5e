//! Reads kplex configurations.
