//! The other files of a network, which the import dialog offers beside the one that was opened.

use std::path::{Path, PathBuf};

use eframe::egui::{ScrollArea, Ui};
use lastbit_import::{Kind, Role};

use crate::app::platform;
use crate::app::widgets::Explained;

/// No more files of a folder are looked into than this. Those with the most similar names come first.
const MOST_LOOKED_AT: usize = 60;

/// Each file that may be part of the network, with what it holds.
#[derive(Default)]
pub(super) struct RelatedFiles(Vec<(PathBuf, Role)>);

fn role_of(path: &Path) -> Option<Role> {
    if let Ok(Kind::Network(role)) = platform::kind_of(path) { Some(role) } else { None }
}

/// The CSV files beside one.
fn neighbours(path: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(path.with_file_name(".")).into_iter().flatten().flatten();
    let is_table =
        |other: &PathBuf| other.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("csv")) && other.is_file();
    let mut others: Vec<PathBuf> =
        entries.map(|entry| path.with_file_name(entry.file_name())).filter(is_table).collect();
    let own = path.as_os_str().as_encoded_bytes();
    let shared = |other: &PathBuf| {
        own.iter().zip(other.as_os_str().as_encoded_bytes()).take_while(|(own, other)| own == other).count()
    };
    others.sort_by_cached_key(|other| (std::cmp::Reverse(shared(other)), other.clone()));
    others.truncate(MOST_LOOKED_AT);
    others
}

impl RelatedFiles {
    pub fn of(opened: &[PathBuf]) -> Self {
        let mut found: Vec<(PathBuf, Role)> =
            opened.iter().filter_map(|path| Some((path.clone(), role_of(path)?))).collect();
        if let Some((first, role)) = found.first().cloned() {
            let others = neighbours(&first).into_iter().filter(|other| !opened.contains(other));
            let others = others.filter_map(|other| Some((role_of(&other)?, other)));
            found.extend(others.filter(|(other, _)| role.goes_with(*other)).map(|(role, path)| (path, role)));
        }
        Self(found)
    }

    /// A tick box for each, if there is a choice.
    pub fn show(&self, ui: &mut Ui, taken: &mut Vec<PathBuf>) {
        if self.0.len() < 2 {
            return;
        }
        ui.label("Tick the files of this network:");
        ScrollArea::vertical().id_salt("companions").max_height(170.0).auto_shrink([false, true]).show(ui, |ui| {
            for (path, role) in &self.0 {
                let mut is_taken = taken.contains(path);
                let name = path.file_name().unwrap_or_default().display();
                if ui
                    .checkbox(&mut is_taken, format!("{name}: {}", role.name()))
                    .explained("Read this file too.")
                    .changed()
                {
                    taken.retain(|other| other != path);
                    if is_taken {
                        taken.push(path.clone());
                    }
                }
            }
        });
    }
}
