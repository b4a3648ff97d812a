//! Where the window begins: in a program, or in a page.

#[cfg(target_family = "wasm")]
mod browser;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod desktop;

/// The preset that the window opens on.
const FIRST_PRESET: &str = "cbs-top";
