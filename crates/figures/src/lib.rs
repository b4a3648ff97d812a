//! Lastbit's figures: plots as data, their layout on a page, the formats that they are exported in, and lessons.
//!
//! It takes values and gives shapes or bytes, and opens no file. Its items may change in any release.

pub mod export;
pub mod handout;
pub mod layout;
pub mod lesson;
pub mod plot;
