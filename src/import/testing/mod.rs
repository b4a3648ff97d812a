//! Files for the tests, of this package and of the program.

pub(crate) mod captures;
pub(crate) mod networks;
pub(crate) mod workbooks;
