//! Each layer imports only from those below it, as docs/architecture.md says.

use std::path::{Path, PathBuf};

use crate::support::project;

const TOP_DOWN: [&str; 12] = [
    "cli", "terminal", "ui", "app", "store", "report", "import", "analysis", "scenario", "places",
    "engine", "base",
];

const LAST_STEP_FIRST: [&str; 9] = [
    "assemble",
    "choose",
    "extract",
    "areas",
    "guess",
    "publishers",
    "reading",
    "cells",
    "labels",
];

/// Every source file under the path that is not a test.
fn sources(path: &Path) -> Vec<PathBuf> {
    match std::fs::read_dir(path) {
        _ if path.file_stem().is_some_and(|name| name == "tests") => Vec::new(),
        Ok(entries) => entries
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect(),
        Err(_) => vec![path.to_owned()],
    }
}

/// `path` is how the modules in `folder` are named in code.
fn assert_no_arrow_back(folder: &str, path: &str, top_down: &[&str]) {
    for (depth, layer) in top_down.iter().enumerate() {
        for file in sources(&project(folder).join(layer)) {
            let text = std::fs::read_to_string(&file).unwrap();
            let is_root = file.ends_with(Path::new(layer).join("mod.rs"));
            for above in &top_down[..depth] {
                let by_super = is_root && text.contains(&format!("super::{above}"));
                assert!(
                    !text.contains(&format!("{path}::{above}")) && !by_super,
                    "{file:?} imports {above}"
                );
            }
        }
    }
}

#[test]
fn no_layer_imports_from_one_above() {
    assert_no_arrow_back("src", "crate", &TOP_DOWN);
}

#[test]
fn no_step_of_an_import_uses_a_later_one() {
    assert_no_arrow_back("src/import", "import", &LAST_STEP_FIRST);
}
