//! Answers the five calls of the API.

pub mod public {}
