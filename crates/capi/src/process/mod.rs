//! The process and its threads: how they start and end.

pub mod exit;
pub mod shell;
pub mod threads;
