//! Reads files in the background, and applies the result of each I/O task.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Effect, Explorer, ExplorerError, Notice, PreferenceQueue};
use crate::app::io_tasks::{IoTask, IoTasks};
use crate::app::panel::{CommandLine, Gallery, Lookup, Pick, Prompt, last_word};
use crate::app::prompt_command::PromptCommand;
use crate::base::text::printable;
use crate::base::{Progress, Sign};
use crate::formats::export::Format;
use crate::formats::scenes::names;
use crate::formats::scenes::shell_command::ShellCommand;
use crate::formats::scenes::tour::{self, Tour};
use crate::formats::user::folders::looks_like_path;
use crate::formats::user::palettes::{self, KeptPalette};
use crate::formats::user::{folders, state};
use crate::formats::{self, Item, LoadedScene, Opened};
use crate::scene::Assignment;

const LOCAL_COMMAND: &str = "The scene is too long for a command, so this one names a file that only \
    you have. To share the scene, export a .toml or a .png.";

type FileTasks = IoTasks<Result<IoResult, ExplorerError>>;

/// The files that are being read or written, and those that have been.
pub struct Files {
    pub tasks: FileTasks,
    /// The entries of the file that was last browsed.
    entries: Vec<Arc<Item>>,
    pub(super) palettes: Vec<KeptPalette>,
    /// The files that scenes were made from, which no export may replace.
    pub(super) inputs: Vec<PathBuf>,
    pub(super) preferences: PreferenceQueue,
    /// Whether the user has been warned that quitting would abandon a file.
    pub(super) is_quit_armed: bool,
}

impl Files {
    pub fn new(inputs: Vec<PathBuf>, tasks: FileTasks) -> Self {
        Self {
            tasks,
            entries: Vec::new(),
            palettes: Vec::new(),
            inputs,
            preferences: PreferenceQueue::default(),
            is_quit_armed: false,
        }
    }
}

/// How a text gets to the clipboard.
#[derive(Clone, Copy)]
pub enum Copying {
    /// The escape sequence for that has yet to be sent. By default, tmux drops it.
    NeedsSequence,
    NeedsSequenceThroughTmux,
    OnlyTmuxBuffer,
    ByTmux,
}

/// The result of an I/O task.
pub enum IoResult {
    Scene(Box<LoadedScene>),
    /// Settings for the scene in this tab, with the contents of the files that they named.
    Settings {
        tab: usize,
        assignments: Vec<Assignment>,
    },
    /// The entries of a file that holds several scenes.
    Entries(Vec<Item>),
    Tour(Tour),
    /// Something that an open panel has asked for.
    Lookup(Lookup),
    /// The shell command that returns to the scene.
    Command(ShellCommand, Copying),
    /// A file has been written, perhaps with a warning.
    Saved {
        path: PathBuf,
        warning: Option<String>,
    },
    Bookmarked(String),
    /// The user's palettes, and the name of one that has just been kept.
    Palettes {
        all: Vec<KeptPalette>,
        kept: Option<String>,
    },
    /// A row of the search, which was taken after so many keys.
    Pick {
        pick: Pick,
        after_keys: u64,
    },
    /// A bookmark has been renamed or deleted, and these are the bookmarks now.
    BookmarksEdited {
        notice: String,
        lookup: Lookup,
    },
    Nothing,
}

/// Resolves a line of `[SCENE] [KEY=VALUE]...`, reading any files that it names.
fn load(
    CommandLine { scene, assignments }: CommandLine,
    tab: usize,
    defaults: &[Assignment],
    progress: Progress<'_>,
) -> Result<IoResult, ExplorerError> {
    let resolved = assignments.into_iter().map(|given| formats::resolved(given, Path::new("")));
    let assignments: Vec<_> = resolved.collect::<Result<_, _>>()?;
    let Some(name) = scene else { return Ok(IoResult::Settings { tab, assignments }) };
    let path = &names::locate(&folders::expanded(&name));
    // A pipe or a device could keep the reader waiting for ever.
    if looks_like_path(&name) && path.exists() && !path.is_file() {
        return Err(ExplorerError::NotAFile(name));
    }
    Ok(match formats::browse(path, defaults, progress)? {
        Opened::Several(items) if assignments.is_empty() => IoResult::Entries(items),
        opened => IoResult::Scene(Box::new(opened.single(path)?.with(&assignments)?)),
    })
}

impl Explorer {
    /// Opens a scene or changes settings. It runs in the background if a file must be read.
    pub(super) fn go_to(&mut self, line: CommandLine) -> Result<(), ExplorerError> {
        let tab = self.tabs.active;
        let defaults = self.setup.display.preferences.scene_defaults();
        let scene_file = line.scene.clone().filter(|name| !name.starts_with(names::PRESET));
        let setting_files: Vec<PathBuf> = formats::named_files(&line.assignments).collect();
        let setting_file = setting_files.first().map(|path| path.to_string_lossy().into_owned());
        self.files.inputs.extend(scene_file.as_deref().map(folders::expanded));
        self.files.inputs.extend(setting_files);
        if line.scene.is_some() {
            // A file that was asked for earlier must not arrive in its place.
            self.files.tasks.abandon_opens();
        }
        let Some(file) = scene_file.or(setting_file) else {
            return self.apply(load(line, tab, &defaults, Progress::default())?);
        };
        self.files.tasks.start(IoTask::Open, &file, move |progress| {
            load(line, tab, &defaults, progress.whole())
        });
        Ok(())
    }

    /// Starts the demo at once, or looks for another tour in the background.
    pub(super) fn begin_named(&mut self, name: &str) -> Result<(), ExplorerError> {
        let path = folders::expanded(name);
        let defaults = self.setup.display.preferences.scene_defaults();
        if name.is_empty() {
            return self.begin(tour::open(&path, &defaults)?);
        }
        self.files
            .tasks
            .start(IoTask::Open, name, move |_| Ok(IoResult::Tour(tour::open(&path, &defaults)?)));
        Ok(())
    }

    /// Opens the gallery at the entry with this title. The bookmarks and the recent scenes are added
    /// once they are read.
    pub(super) fn show_gallery(&mut self, title: Option<&str>) {
        self.show(Gallery::new(
            &self.files.entries,
            title,
            &self.setup.display.preferences.scene_defaults(),
        ));
        self.look_up("bookmarks", || Lookup::bookmarks(None));
        self.look_up("recent scenes", || Lookup::Recent(state::recent()));
    }

    /// Lists the bookmarks and paths that the last word of the prompt's line could become.
    pub(super) fn list_paths(&mut self, line: String, sign: Sign) {
        self.look_up("the folder", move || {
            let (head, word) = last_word(&line);
            let (name, path) = word.split_at(word.find('=').map_or(0, |equals| equals + 1));
            let mut endings = if head.is_empty() { names::of_bookmarks() } else { Vec::new() };
            endings.retain(|bookmark| bookmark.starts_with(word));
            endings.extend(folders::paths_from(path).iter().map(|path| format!("{name}{path}")));
            Lookup::Completions { head: head.to_owned(), endings, sign, line }
        });
    }

    /// Opens the prompt with this text in it. Its completions get the bookmarks once they are listed.
    pub(super) fn show_prompt(&mut self, text: String) {
        self.panels.push(Box::new(Prompt::new(text, &self.inputs.lines, &self.context())));
        self.files.tasks.start(IoTask::Prefetch, "bookmarks", |_| {
            Ok(IoResult::Lookup(Lookup::BookmarkNames(names::of_bookmarks())))
        });
    }

    /// Opens the prompt at `save`, and then suggests a name that no export has.
    pub(super) fn ask_to_save(&mut self, format: Format) {
        let line = PromptCommand::Save.opening();
        let kind = self.scene().info().name;
        self.show_prompt(line.clone());
        self.look_up("the folder", move || {
            let is_unused = |stem: &String| {
                Format::ALL
                    .iter()
                    .all(|(extension, _)| !Path::new(stem).with_extension(extension).exists())
            };
            let stem = (1..1000).map(|number| format!("{kind}-{number}")).find(is_unused);
            let extension = Format::ALL.iter().find(|&&(_, own)| own == format);
            let ending =
                stem.zip(extension).map(|(stem, (extension, _))| format!("{stem}.{extension}"));
            Lookup::Suggestion { line, ending: ending.unwrap_or_default() }
        });
    }

    pub(super) fn read_palettes(&mut self) {
        self.files.tasks.start(IoTask::Prefetch, "palettes", |_| {
            Ok(IoResult::Palettes { all: palettes::all(), kept: None })
        });
    }

    fn look_up(&mut self, what: &str, work: impl FnOnce() -> Lookup + Send + 'static) {
        self.files.tasks.start(IoTask::Lookup, what, |_| Ok(IoResult::Lookup(work())));
    }

    pub(super) fn apply(&mut self, result: IoResult) -> Result<(), ExplorerError> {
        if matches!(result, IoResult::Scene(_) | IoResult::Settings { .. } | IoResult::Tour(_)) {
            self.interrupt();
        }
        match result {
            IoResult::Scene(scene) => self.open(*scene)?,
            IoResult::Settings { tab, assignments } => {
                self.tabs.active = tab;
                self.change(self.scene().with(&assignments)?)?;
            }
            IoResult::Entries(items) => {
                self.files.entries = items.into_iter().map(Arc::new).collect();
                self.show_gallery(None);
            }
            IoResult::Tour(tour) => self.begin(tour)?,
            IoResult::Lookup(lookup) => {
                let mut panels = std::mem::take(&mut self.panels);
                let context = self.context();
                for panel in &mut panels {
                    panel.receive(&lookup, &context);
                }
                self.panels = panels;
            }
            // On a slow disk, the user may have gone on to something else.
            IoResult::Pick { pick: Pick::Type(_) | Pick::Do(_), after_keys }
                if after_keys != self.inputs.keys => {}
            IoResult::Pick { pick, .. } => self.pick(pick)?,
            IoResult::Palettes { all, kept } => {
                self.files.palettes = all;
                let notice = kept.map(|name| Notice::Info(format!("kept as palette={name}")));
                self.notice = notice.or(self.notice.take());
            }
            IoResult::Command(ShellCommand { line, is_local }, copying) => {
                let words = match copying {
                    Copying::NeedsSequence | Copying::ByTmux => "command copied",
                    Copying::NeedsSequenceThroughTmux => "copying needs tmux's set-clipboard on",
                    Copying::OnlyTmuxBuffer => "command is in tmux's paste buffer",
                };
                self.notice = Some(if is_local {
                    Notice::Error(format!("{words}. {LOCAL_COMMAND}"))
                } else {
                    Notice::Info(words.to_owned())
                });
                if let Copying::NeedsSequence | Copying::NeedsSequenceThroughTmux = copying {
                    self.effects.push_back(Effect::Copy(line));
                }
            }
            IoResult::Saved { path, warning } => {
                let saved = format!("saved {}", printable(&path.to_string_lossy()));
                self.notice = Some(match warning {
                    Some(warning) => Notice::Error(format!("{saved}, but {warning}")),
                    None => Notice::Info(saved),
                });
            }
            IoResult::Bookmarked(name) => {
                self.notice = Some(Notice::Info(format!("{name} is in the gallery")));
            }
            IoResult::BookmarksEdited { notice, lookup } => {
                self.notice = Some(Notice::Info(notice));
                self.apply(IoResult::Lookup(lookup))?;
            }
            IoResult::Nothing => {}
        }
        Ok(())
    }
}
