//! Turns plans, solutions and diagnostics into text and JSON.
