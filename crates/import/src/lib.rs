//! Scenarios from what people already have: `tc` lines, packet captures, spreadsheets, and other tools' networks.
//!
//! It takes bytes and gives values, and opens no file. Its items may change in any release.
//!
//! | Module | Job |
//! |---|---|
//! | `read` | tells a file's kind, and hands it to its reader |
//! | `recording` | captures and tables of packets, and the contracts that are fitted to them |
//! | `network` | other tools' networks and lists of streams; also writes WOPANet's XML |
//! | `tc` | Linux `tc` commands, read and written; `shell` follows the scripts around them |
//! | `input` | from bytes to text: unpacking, encodings, workbooks and limits on size |
//! | `cells` | rows, headings, units and numbers, for every reader of CSV |
//! | `user` | what a reader is told and tells: options, questions, errors and its report |

mod cells;
mod input;
mod network;
mod read;
mod recording;
mod shell;
mod tc;
#[cfg(any(test, feature = "testing"))]
pub mod testing;
#[cfg(test)]
mod tests;
mod user;

pub use self::input::size_limit::SizeLimit;
pub use self::input::source::{InMemory, Source};
pub use self::input::text::decode;
pub use self::network::{Role, Wopanet, to_wopanet};
pub use self::read::{Kind, Reading, read_files, read_text};
pub use self::recording::{Recording, Selection};
pub use self::tc::{tc_commands, tc_warnings};
pub use self::user::error::Error;
pub use self::user::options::{ClassOrder, DateOrder, Decimal, Direction, Options, PathSeparator};
pub use self::user::question::ImportQuestion;
pub use self::user::report::{Choice, Imported, Report};
