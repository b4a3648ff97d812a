//! From bytes to text: unpacked, decoded or taken out of a workbook, within limits on size.

pub(crate) mod size_limit;
pub(crate) mod source;
pub(crate) mod text;
pub(crate) mod unpack;
pub(crate) mod workbook;
