//! The network view: a map, a table of flows, and below them the details of what is chosen.

mod rows;
mod table;
