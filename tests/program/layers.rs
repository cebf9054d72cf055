//! Imports run one way, as docs/architecture.md draws them.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

/// From the top. A module may import from the rows below its own.
const LAYERS: &[&[&str]] = &[
    &["cli", "api"],
    &["app"],
    &["film", "display"],
    &["formats", "term"],
    &["fit"],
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

#[test]
fn only_the_commands_that_explore_import_the_explorer() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/cli");
    let mut importers = files(&root);
    importers.retain(|file| fs::read_to_string(file).unwrap().contains("crate::app"));
    importers.sort();
    assert_eq!(importers, ["demo.rs", "explore.rs", "mod.rs"].map(|name| root.join(name)));
}

/// The modules in a folder that import each other in a circle, or lead into one.
fn in_circles(folder: &str) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder);
    let read = |file: &Path| {
        fs::read_to_string(file)
            .unwrap()
            .split("#[cfg(test)]\nmod tests {")
            .next()
            .unwrap()
            .to_owned()
    };
    let words = |text: &str| -> Vec<String> {
        text.split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|word| !word.is_empty())
            .map(str::to_owned)
            .collect()
    };
    // A name that `mod.rs` passes on stands for the module that it comes from.
    let top = read(&root.join("mod.rs"));
    let passed_on: Vec<Vec<String>> =
        top.split("pub use ").skip(1).map(|rest| words(rest.split(';').next().unwrap())).collect();
    let source = |name: String| {
        passed_on.iter().find(|names| names.contains(&name)).map_or(name, |names| names[0].clone())
    };
    let mut imports = BTreeMap::<String, Vec<String>>::new();
    for file in files(&root) {
        let within = file.strip_prefix(&root).unwrap().with_extension("");
        let module = within.iter().next().unwrap().to_string_lossy().into_owned();
        let is_direct = within.iter().count() == 1 || within.ends_with("mod");
        let text = read(&file)
            .replace(&format!("use crate::{}::", folder.replace('/', "::")), "use sibling::");
        let text = if is_direct { text.replace("use super::", "use sibling::") } else { text };
        let named = text.split("use sibling::").skip(1).flat_map(|rest| {
            let all = words(rest.split(';').next().unwrap());
            if rest.starts_with('{') { all } else { all.into_iter().take(1).collect() }
        });
        imports
            .entry(module.clone())
            .or_default()
            .extend(named.map(source).filter(|name| *name != module));
    }
    // Take away modules that import none of those that are left.
    while let Some(leaf) =
        imports.iter().find(|(_, names)| !names.iter().any(|name| imports.contains_key(name)))
    {
        imports.remove(&leaf.0.clone());
    }
    imports.into_keys().collect()
}

#[test]
fn the_files_of_a_renderer_or_a_player_do_not_import_each_other_in_circles() {
    for folder in ["app/canvas", "film", "fit", "fractal/ifs", "kinds/escape", "render/escape"] {
        assert_eq!(in_circles(folder), [""; 0], "{folder}");
    }
    // A scene's controls act on scenes, so that room has a circle, which shows that one is found.
    assert!(in_circles("scene").contains(&"control".to_owned()));
}
