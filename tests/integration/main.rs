//! Every integration test, in one binary with a module for each feature.

mod cli;
mod command;
mod examples;
mod library;
mod manual;
mod recipe;
mod reference;
mod stopping;
