//! Files for the tests, of this package and of the program.

pub mod captures;
pub mod networks;
pub mod workbooks;
