//! The network view: a map, a table of flows, and below them the details of what is chosen.

mod map;
mod rows;
mod table;
mod tools;
