//! Finds what a `.par` entry names: in its own file, in the file that it names, or in one beside it.
//!
//! Only the last part of a named path counts, and it is looked up among the files of two folders. So
//! an entry can lead to no file but those of its own collection.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};

use crate::formats::foreign::error::FieldProblem;
use crate::formats::foreign::fractint::{FractintEntry, blocks};
use crate::formats::foreign::{Fields, color_map};
use crate::formats::{FileError, input};
use crate::picture::Rgb;

/// Fractint keeps this many characters of a name.
const NAME_LENGTH: usize = 18;
/// The search reads no more bytes than this from the files beside an entry.
const MOST_SEARCHED: u64 = 64 << 20;

/// A kind of thing that entries name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Category {
    Formulas,
    Systems,
    Curves,
}

/// The words that go with a category.
struct CategoryNames {
    /// The keys of the entry that name the thing and its file.
    key: &'static str,
    file_key: &'static str,
    /// What marks one that is embedded in a `.par` file.
    prefix: &'static str,
    extension: &'static str,
    /// Collections keep such files in a folder of this name, next to that of the `.par` files.
    folder: &'static str,
}

impl Category {
    const ALL: [Self; 3] = [Self::Formulas, Self::Systems, Self::Curves];

    fn names(self) -> CategoryNames {
        let (key, file_key, prefix, extension, folder) = match self {
            Self::Formulas => ("formulaname", "formulafile", "frm:", "frm", "formula"),
            Self::Systems => ("ifs", "ifsfile", "ifs:", "ifs", "ifs"),
            Self::Curves => ("lname", "lfile", "lsys:", "l", "lsystem"),
        };
        CategoryNames { key, file_key, prefix, extension, folder }
    }
}

pub struct Library {
    path: PathBuf,
    embedded: Vec<FractintEntry>,
    /// The files of each category, and the entries of those that have been read.
    files: [OnceLock<Vec<PathBuf>>; 3],
    read: Mutex<HashMap<PathBuf, Vec<FractintEntry>>>,
}

fn named<'a>(
    entries: &'a [FractintEntry],
    prefix: &str,
    wanted: &str,
) -> Option<&'a FractintEntry> {
    let name = |entry: &'a FractintEntry| {
        entry
            .name
            .split_at_checked(prefix.len())
            .filter(|(own, _)| own.eq_ignore_ascii_case(prefix))
            .map(|(_, name)| name)
    };
    let is_exact = |entry: &&'a FractintEntry| {
        name(entry).is_some_and(|name| name.eq_ignore_ascii_case(wanted))
    };
    let is_cut = |entry: &&'a FractintEntry| {
        name(entry)
            .and_then(|name| name.get(..NAME_LENGTH))
            .is_some_and(|name| name.eq_ignore_ascii_case(wanted))
    };
    entries.iter().find(is_exact).or_else(|| entries.iter().find(is_cut))
}

/// Whether a file is the one that a DOS path, perhaps without its extension, ends with.
fn is_called(path: &Path, written: &str) -> bool {
    let wanted = written.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    [path.file_name(), path.file_stem()]
        .into_iter()
        .flatten()
        .any(|name| name.eq_ignore_ascii_case(wanted))
}

impl Library {
    pub fn new(text: &str, path: &Path) -> Self {
        Self {
            path: path.to_owned(),
            embedded: blocks(text).0,
            files: Default::default(),
            read: Mutex::default(),
        }
    }

    pub fn embedded(&self) -> impl Iterator<Item = (Category, &FractintEntry)> {
        self.embedded.iter().filter_map(|entry| {
            let name = entry.name.to_lowercase();
            Some((
                Category::ALL
                    .into_iter()
                    .find(|category| name.starts_with(category.names().prefix))?,
                entry,
            ))
        })
    }

    /// Finds the thing that `fields` name, and reads it. An error in another file names that file.
    pub fn load<T>(
        &self,
        category: Category,
        fields: &Fields,
        read: impl Fn(&FractintEntry) -> Result<T, FileError>,
    ) -> Result<T, FileError> {
        let CategoryNames { key, file_key, prefix, extension, folder } = category.names();
        let wanted = fields.require(key)?;
        let file = fields.get(file_key).map(|file| file.value.clone());
        if let Some(entry) = named(&self.embedded, prefix, &wanted.value) {
            return read(entry);
        }
        let mut paths: Vec<_> = self.files[category as usize]
            .get_or_init(|| self.beside(extension, folder))
            .iter()
            .collect();
        paths.sort_by_key(|path| !file.as_ref().is_some_and(|file| is_called(path, file)));
        // An entry may name another `.par` file, for what is embedded there.
        let named_par = file.as_ref().filter(|file| file.to_lowercase().ends_with(".par"));
        let carrier = named_par.and_then(|file| {
            self.beside("par", "par").into_iter().find(|path| is_called(path, file))
        });
        let mut cache = self.read.lock().unwrap_or_else(PoisonError::into_inner);
        let mut budget = MOST_SEARCHED;
        for (path, prefix) in carrier
            .iter()
            .map(|path| (path, prefix))
            .chain(paths.into_iter().map(|path| (path, "")))
        {
            let entries = cache.entry(path.clone()).or_insert_with(|| {
                // A file that cannot be read holds nothing that could be meant.
                let text = input::open(path).and_then(|file| input::text(file, path));
                blocks(&text.unwrap_or_default()).0
            });
            if let Some(entry) = named(entries, prefix, &wanted.value) {
                return read(entry).map_err(|error| error.within(path));
            }
            budget = budget.saturating_sub(path.metadata().map_or(0, |about| about.len()));
            if budget == 0 {
                break;
            }
        }
        Err(wanted.error(FieldProblem::NotFound(file, extension)))
    }

    /// The colours of the `.map` file of this name, if there is one.
    pub fn colors(&self, file: &str) -> Option<Result<Vec<Rgb>, FileError>> {
        self.beside("map", "map")
            .iter()
            .find(|path| is_called(path, file))
            .map(|path| color_map::read(path))
    }

    /// The files with this extension in the entry's own folder, and then in the `sibling` of that.
    fn beside(&self, extension: &str, sibling: &str) -> Vec<PathBuf> {
        let own = self.path.with_file_name(".");
        let files = |folder: PathBuf| {
            let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
            let mut paths: Vec<PathBuf> = paths
                .filter(|path| input::extension(path) == extension && path.is_file())
                .map(|path| path.components().collect())
                .collect();
            paths.sort();
            paths
        };
        [files(own.clone()), files(own.join("..").join(sibling))].concat()
    }
}
