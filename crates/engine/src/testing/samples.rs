//! The repository's sample files, presets and lessons.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use crate::model::scenario::{Presets, Scenario};

/// Each one's name and RON text.
pub static PRESETS: LazyLock<Presets<'static>> = LazyLock::new(|| files_in("presets"));
/// The same, in the order of the course.
pub static LESSONS: LazyLock<&[(&str, &str)]> = LazyLock::new(|| files_in("assets/lessons"));

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// By the numbers that their names begin with, and then by name.
fn files_in(folder: &str) -> &'static [(&'static str, &'static str)] {
    let mut files: Vec<(&str, &str)> = Vec::new();
    for entry in std::fs::read_dir(in_repository(folder)).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().display().to_string();
        files.push((name.leak(), std::fs::read_to_string(path).unwrap().leak()));
    }
    files.sort_by_key(|&(name, _)| (name.split('-').next().and_then(|number| number.parse::<u32>().ok()), name));
    files.leak()
}

pub fn preset(name: &str) -> Scenario {
    Scenario::from_presets(&PRESETS, name).unwrap()
}

/// A file of the folder `tests`.
pub fn sample(path: &str) -> Vec<u8> {
    std::fs::read(in_repository("tests").join(path)).unwrap()
}

pub fn sample_scenario(path: &str) -> Scenario {
    Scenario::from_ron(str::from_utf8(&sample(&format!("{path}.ron"))).unwrap()).unwrap()
}

pub fn case(name: &str) -> Scenario {
    sample_scenario(&format!("cases/{name}"))
}

/// A scenario whose verdict is easy to get wrong.
pub fn verdict_case(name: &str) -> Scenario {
    sample_scenario(&format!("verdicts/{name}"))
}
