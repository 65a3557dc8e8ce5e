//! Makes a sentence fit a length without making it wrong.
