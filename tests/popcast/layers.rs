//! Each layer imports only from those below it, as docs/architecture.md says.

use std::path::{Path, PathBuf};

use crate::support::project;

const TOP_DOWN: [&str; 12] = [
    "cli", "terminal", "ui", "app", "store", "report", "import", "analysis", "scenario", "places",
    "engine", "base",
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

#[test]
fn no_layer_imports_from_one_above() {
    for (depth, layer) in TOP_DOWN.iter().enumerate() {
        for file in sources(&project("src").join(layer)) {
            let text = std::fs::read_to_string(&file).unwrap();
            for above in &TOP_DOWN[..depth] {
                assert!(
                    !text.contains(&format!("crate::{above}")),
                    "{file:?} imports {above}"
                );
            }
        }
    }
}
