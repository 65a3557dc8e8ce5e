//! A sentence as JSON.
