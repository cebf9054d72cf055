//! Tours and lessons: TOML files of pages, each a scene with a caption and a move.

use std::path::Path;
use std::sync::LazyLock;
use std::time::Duration;

use super::presets;
use crate::base::text::{quoted, suggestion};
use crate::formats::document::{self, LineIndex, Statement};
use crate::formats::user::bookmarks;
use crate::formats::{FileError, input};
use crate::scene::setting::{Choice, Setting, SteppedReal, TextLine};
use crate::scene::{Assignment, Literal, Scene, SceneError};

/// The name and text of each built-in tour. `names` strips the number that starts a lesson's name.
const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/tours.rs"));
const DEMO: &str = "demo";
/// The tours of the first release, which win over a file of the same name. No later one does.
const RESERVED: [&str; 6] = [DEMO, "similarity", "copier", "mandelbrot", "roughness", "dimension"];
const MOST_PAGES: usize = 500;
const VERSIONS: SteppedReal = SteppedReal::new(1.0, 1.0, 1.0);

const SETTINGS_GO_IN_TABLES: &str =
    " A scene's settings go in a table, as in set = { step = 3 } or to = { step = 3 }.";

#[derive(Debug, thiserror::Error)]
enum TourError {
    #[error("no tour or file is called {}.{}", quoted(.0), suggestion(.0, names()).unwrap_or_else(|| format!(" There are {}.", names().collect::<Vec<_>>().join(", "))))]
    UnknownName(String),
    #[error("{} is not a key of a page.{}", quoted(key), suggestion(key, known.iter().copied()).as_deref().unwrap_or(SETTINGS_GO_IN_TABLES))]
    UnknownKey { key: String, known: Vec<&'static str> },
    #[error("a tour has 1 to {MOST_PAGES} pages, each under [[page]].")]
    PageCount,
    #[error("each page must stand under a line [[page]].")]
    PageNotInTable,
    #[error("a tour needs a [[page]] with a scene.")]
    NoPages,
    #[error("a page needs a scene, such as scene = \"fern\".")]
    NoScene,
    #[error("a lesson is not timed, so its only move is \"play\".")]
    TimedMoveInLesson,
    #[error("a dive needs a Mandelbrot or Julia scene that is zoomed in, such as seahorse.")]
    NothingToDiveInto,
}

/// Whether pages advance on a timer (a tour) or on a key (a lesson).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Clock,
    Reader,
}

/// How a page's scene moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageMotion {
    Still,
    /// The scene's own animation.
    Play,
    /// A zoom from the whole set to the scene's view.
    Dive,
}

#[derive(Clone, Debug)]
pub struct Page {
    pub scene: Scene,
    pub caption: String,
    /// Something for the reader to try.
    pub task: String,
    pub length: Duration,
    pub motion: PageMotion,
    /// The playback speed, relative to the explorer's.
    pub speed: f64,
    /// Settings that change gradually to these values while the page lasts.
    pub goals: Vec<Assignment>,
}

#[derive(Debug)]
pub struct Tour {
    pub title: String,
    pub about: String,
    pub pace: Pace,
    /// Never empty.
    pub pages: Vec<Page>,
}

pub fn names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|(name, _)| name.trim_start_matches(|letter: char| !letter.is_alphabetic()))
}

/// The built-in tours, with their names.
pub fn all() -> &'static [(&'static str, Tour)] {
    static ALL: LazyLock<Vec<(&str, Tour)>> = LazyLock::new(|| {
        names().filter_map(|name| Some((name, built_in(name, &[]).ok()?))).collect()
    });
    &ALL
}

/// Whether `open` needs no file for this name.
pub fn is_built_in(name: &str) -> bool {
    name.is_empty() || RESERVED.contains(&name)
}

/// Opens a built-in tour by name, or a file. An empty name opens the demo.
pub fn open(name: &Path, defaults: &[Assignment]) -> Result<Tour, FileError> {
    let wanted = if name.as_os_str().is_empty() { DEMO.into() } else { name.to_string_lossy() };
    if !is_built_in(&wanted) && name.is_file() {
        let text = input::text(input::open(name)?, name)?;
        return parse(&text, name, Author::User, defaults);
    }
    built_in(&wanted, defaults)
}

pub fn built_in(name: &str, defaults: &[Assignment]) -> Result<Tour, FileError> {
    let at = names().position(|known| known == name);
    let at = at.ok_or_else(|| FileError::new(TourError::UnknownName(name.to_owned())))?;
    parse(FILES[at].1, Path::new(name), Author::Selfsame, defaults)
}

/// Who wrote a tour. A built-in one shows presets, whatever files and bookmarks the user has.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Author {
    Selfsame,
    User,
}

fn parse(
    text: &str,
    path: &Path,
    author: Author,
    defaults: &[Assignment],
) -> Result<Tour, FileError> {
    let statements = document::read(text, path)?;
    let reader = TourReader { lines: LineIndex::of(text), path, author, defaults };
    let (mut tour, mut version) = (
        Tour { title: String::new(), about: String::new(), pace: Pace::Clock, pages: Vec::new() },
        1.0,
    );
    let mut pages: Vec<Vec<(&str, &Statement)>> = Vec::new();
    for statement in &statements {
        let name = &statement.assignment.name;
        if let Some((number, key)) =
            name.strip_prefix("page.").and_then(|rest| rest.split_once('.'))
        {
            let number = number.parse().ok().filter(|number| (1..=MOST_PAGES).contains(number));
            let number = number.ok_or_else(|| reader.error(statement, TourError::PageCount))?;
            pages.resize(pages.len().max(number), Vec::new());
            pages[number - 1].push((key, statement));
            continue;
        }
        if name.contains('.') || name == "page" {
            return Err(reader.error(statement, TourError::PageNotInTable));
        }
        let settings = vec![
            Setting::new("version", &mut version, VERSIONS, "The version of the format."),
            Setting::new(
                "kind",
                &mut tour.pace,
                Choice(&[("tour", Pace::Clock), ("lesson", Pace::Reader)]),
                "A tour is timed, and a lesson waits for a key.",
            ),
            Setting::new("title", &mut tour.title, TextLine { longest: 200 }, "Its name."),
            Setting::new(
                "about",
                &mut tour.about,
                TextLine { longest: 1000 },
                "A sentence for the gallery.",
            ),
        ];
        reader.set(settings, name, statement, "a tour")?;
    }
    tour.pages = pages
        .iter()
        .filter(|page| !page.is_empty())
        .map(|page| reader.page(page, tour.pace))
        .collect::<Result<_, _>>()?;
    if tour.pages.is_empty() { Err(FileError::of(path, TourError::NoPages)) } else { Ok(tour) }
}

struct TourReader<'a> {
    lines: LineIndex,
    path: &'a Path,
    author: Author,
    defaults: &'a [Assignment],
}

impl TourReader<'_> {
    fn error(
        &self,
        statement: &Statement,
        cause: impl std::error::Error + Send + Sync + 'static,
    ) -> FileError {
        FileError::at(self.lines.at(statement.span.start), cause).within(self.path)
    }

    fn set(
        &self,
        settings: Vec<Setting<'_>>,
        key: &str,
        statement: &Statement,
        owner: &'static str,
    ) -> Result<(), FileError> {
        // A caption may be written over several lines.
        let value = match &statement.assignment.value {
            Literal::Text(text) => {
                Literal::text(text.split_whitespace().collect::<Vec<_>>().join(" "))
            }
            other => other.clone(),
        };
        Setting::find(settings, key, owner)
            .and_then(|mut setting| setting.set(&value))
            .map_err(|error| self.error(statement, error))
    }

    /// The scene that a page names: a preset, a file in `folder`, or a bookmark.
    fn scene(&self, name: &str, folder: &Path) -> Result<Scene, FileError> {
        let (file, bookmark) = (folder.join(name), bookmarks::or_itself(name.into()));
        let source = match self.author {
            Author::Selfsame => format!("{}{name}", presets::PREFIX).into(),
            _ if presets::is_reserved(name) => name.into(),
            _ if file.is_file() || (bookmark == Path::new(name) && name.contains(['.', '/'])) => {
                file
            }
            Author::User => bookmark,
        };
        if name.is_empty() || (name.contains(['.', '/']) && source.exists() && !source.is_file()) {
            return Err(FileError::new(TourError::NoScene));
        }
        crate::formats::open(&source, self.defaults)
    }

    fn page(&self, statements: &[(&str, &Statement)], pace: Pace) -> Result<Page, FileError> {
        let (mut name, mut caption, mut task) = (String::new(), String::new(), String::new());
        let (mut seconds, mut speed, mut motion) = (8.0, 1.0, PageMotion::Still);
        let find = |wanted: &str| {
            statements
                .iter()
                .find(|(key, _)| key.starts_with(wanted))
                .map_or(statements[0].1, |found| found.1)
        };
        for (key, statement) in
            statements.iter().filter(|(key, _)| !key.starts_with("set.") && !key.starts_with("to."))
        {
            let settings = vec![
                Setting::new(
                    "scene",
                    &mut name,
                    TextLine { longest: 4000 },
                    "A preset, a bookmark, or a file beside this one.",
                ),
                Setting::new("caption", &mut caption, TextLine { longest: 600 }, "Its text."),
                Setting::new("try", &mut task, TextLine { longest: 300 }, "Something to try."),
                Setting::new(
                    "seconds",
                    &mut seconds,
                    SteppedReal::new(0.1, 3600.0, 1.0),
                    "How long it lasts.",
                ),
                Setting::new(
                    "move",
                    &mut motion,
                    Choice(&[
                        ("still", PageMotion::Still),
                        ("play", PageMotion::Play),
                        ("dive", PageMotion::Dive),
                    ]),
                    "What moves.",
                ),
                Setting::new(
                    "speed",
                    &mut speed,
                    SteppedReal::new(0.05, 20.0, 1.0),
                    "How fast it plays.",
                ),
            ];
            if !settings.iter().any(|setting| setting.name() == *key) {
                let known = settings.iter().map(Setting::name).collect();
                return Err(
                    self.error(statement, TourError::UnknownKey { key: (*key).to_owned(), known })
                );
            }
            self.set(settings, key, statement, "a page")?;
        }
        let folder = self.path.parent().unwrap_or(self.path);
        let table = |prefix: &str| {
            let given = statements.iter().filter_map(|(key, statement)| {
                Some(Assignment::new(key.strip_prefix(prefix)?, statement.assignment.value.clone()))
            });
            given
                .map(|given| crate::formats::resolved(given, folder))
                .collect::<Result<Vec<_>, _>>()
        };
        let blamed = |prefix: &str, error: SceneError| {
            self.error(
                find(&format!("{prefix}{}", error.setting.as_deref().unwrap_or_default())),
                error,
            )
        };
        let scene = self
            .scene(&name, folder)
            .map_err(|error| self.error(find("scene"), error))?
            .with(&table("set.")?)
            .map_err(|error| blamed("set.", error))?;
        let goals = table("to.")?;
        scene.check_tween(&goals).map_err(|error| blamed("to.", error))?;
        if pace == Pace::Reader && (motion == PageMotion::Dive || !goals.is_empty()) {
            return Err(self.error(
                find(if goals.is_empty() { "move" } else { "to." }),
                TourError::TimedMoveInLesson,
            ));
        }
        if motion == PageMotion::Dive && scene.zoom_start().is_none() {
            return Err(self.error(find("move"), TourError::NothingToDiveInto));
        }
        Ok(Page {
            scene,
            caption,
            task,
            length: Duration::from_secs_f64(seconds),
            motion,
            speed,
            goals,
        })
    }
}
