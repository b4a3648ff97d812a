//! Whole networks, from other tools' files and from lists of streams.

mod challenge;
mod draft;
mod saihu;
mod sheet;
mod topology;
mod wopanet;
mod xml;
