//! Imports run one way, as docs/architecture.md draws them.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top. A module may import from the rows below its own.
const LAYERS: &[&[&str]] = &[
    &["cli", "api"],
    &["app"],
    &["formats", "term"],
    &["kinds"],
    &["render"],
    &["scene"],
    &["measure"],
    &["fractal"],
    &["picture"],
    &["base"],
];
const APP_LAYERS: &[&[&str]] =
    &[&["event_loop"], &["view"], &["explorer"], &["panel"], &["widgets"]];

/// The files of a module, without those that hold only tests.
fn files(module: &Path) -> Vec<PathBuf> {
    if let Ok(folder) = fs::read_dir(module) {
        return folder.flat_map(|entry| files(&entry.unwrap().path())).collect();
    }
    let file = module.with_extension("rs");
    if file.ends_with("tests.rs") || !file.exists() && module.is_file() {
        Vec::new()
    } else {
        vec![file]
    }
}

/// Each place where a module in `folder` names one that is not below it.
fn upward_imports(folder: &str, layers: &[&[&str]]) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder);
    let prefix =
        if folder.is_empty() { "crate::".to_owned() } else { format!("crate::{folder}::") };
    let mut found = Vec::new();
    for (row, module) in layers
        .iter()
        .enumerate()
        .flat_map(|(row, modules)| modules.iter().map(move |module| (row, module)))
    {
        for file in files(&root.join(module)) {
            let text = fs::read_to_string(&file).unwrap();
            let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let is_top = [root.join(module).join("mod.rs"), root.join(module).with_extension("rs")]
                .contains(&file);
            for other in layers[..=row].concat().into_iter().filter(|other| other != module) {
                if code.contains(&format!("{prefix}{other}::"))
                    || (is_top && code.contains(&format!("super::{other}::")))
                {
                    found.push(format!("{} imports {other}", file.display()));
                }
            }
        }
    }
    found
}

#[test]
fn no_module_imports_from_its_own_row_or_above() {
    for (folder, layers) in [("", LAYERS), ("app", APP_LAYERS)] {
        assert_eq!(upward_imports(folder, layers), [""; 0]);
        let upside_down: Vec<_> = layers.iter().rev().copied().collect();
        assert!(!upward_imports(folder, &upside_down).is_empty());
    }
}
