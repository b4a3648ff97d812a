//! Numbers and names as the cells of an exported table.

/// A float without the noise in its last digits.
pub fn short_float(value: f64) -> String {
    let rounded: f64 = format!("{value:.13e}").parse().unwrap_or(value);
    (rounded + 0.0).to_string()
}

/// A name for a CSV cell, which no spreadsheet will run as a formula.
pub fn csv_name(name: &str) -> String {
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name.to_owned() }
}
