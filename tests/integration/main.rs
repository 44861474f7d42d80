//! Every integration test, in one binary with a module for each feature.

mod adaptive;
mod analyze;
mod choose;
mod cli;
mod command;
mod diagnostics;
mod encodings;
mod examples;
mod export;
mod fmt;
mod frontier;
mod import;
mod language;
mod library;
mod limits;
mod manual;
mod networks;
mod paper;
mod plan;
mod properties;
mod recipe;
mod reference;
mod report;
mod spreadsheet;
mod stopping;
mod tutorial;
