//! Part of nmeamux.
