//! Whole networks, from other tools' files and from lists of streams.

mod draft;
mod sheet;
mod topology;
mod wopanet;
mod xml;
