//! Reads a tour's file, and names each mistake with its line.

use std::path::Path;
use std::time::Duration;

use super::{Pace, Page, PageMotion, Tour, names};
use crate::base::text::{printable, quoted, suggestion};
use crate::fit::LiveFit;
use crate::formats::FileError;
use crate::formats::document::{self, LineIndex, Statement};
use crate::formats::scenes::migration::{self, VERSION};
use crate::formats::scenes::names::{PRESET, locate_in};
use crate::formats::user::folders::looks_like_path;
use crate::picture::Frame;
use crate::scene::setting::{Choice, Count, Setting, SteppedReal, TextLine};
use crate::scene::{Assignment, Literal, Scene, SceneAction, SceneError, Zoom};

const MOST_PAGES: usize = 500;
const LONGEST_CAPTION: usize = 1200;
const MOST_LINES: usize = 20;
/// What stands behind a page of text.
const HIDDEN_SCENE: &str = "preset:cantor";
const VERSIONS: Count = Count::linear(1, VERSION);

const SETTINGS_GO_IN_TABLES: &str =
    " A scene's settings go in a table, as in set = { step = 3 } or to = { step = 3 }.";

#[derive(Debug, thiserror::Error)]
pub enum TourError {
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
    #[error("a caption may have {LONGEST_CAPTION} characters, in up to {MOST_LINES} lines.")]
    LongCaption,
    #[error("a page needs a scene, such as scene = \"fern\", or a caption to show alone.")]
    NoScene,
    #[error("{} does nothing here: {reason}.", quoted(key))]
    IdleKey { key: String, reason: &'static str },
    #[error("a dive needs a Mandelbrot or Julia scene that is zoomed in, such as seahorse.")]
    NothingToDiveInto,
}

/// Who wrote a tour. A built-in one shows presets, whatever files and bookmarks the user has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    Selfsame,
    User,
}

pub fn parse(
    text: &str,
    path: &Path,
    author: Author,
    defaults: &[Assignment],
) -> Result<Tour, FileError> {
    let statements = document::read(text, path)?;
    let reader = TourReader { text, lines: LineIndex::of(text), path, author, defaults };
    let mut tour = Tour {
        title: String::new(),
        about: String::new(),
        pace: Pace::Clock,
        pages: Vec::new(),
        warnings: Vec::new(),
    };
    let mut version = 1;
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
    for statements in pages.iter().filter(|page| !page.is_empty()) {
        let page = reader.page(statements, version)?;
        let idle = |&(key, statement): &(&str, &Statement)| {
            page.idle_reason(key, tour.pace).map(|reason| {
                reader.error(statement, TourError::IdleKey { key: key.to_owned(), reason })
            })
        };
        tour.warnings.extend(statements.iter().filter_map(idle));
        tour.pages.push(page);
    }
    if tour.pages.is_empty() { Err(FileError::of(path, TourError::NoPages)) } else { Ok(tour) }
}

/// The keys of a page, but for its tables.
struct PageKeys {
    name: String,
    caption: String,
    task: String,
    seconds: f64,
    speed: f64,
    motion: PageMotion,
}

impl PageKeys {
    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "scene",
                &mut self.name,
                TextLine { longest: 4000 },
                "A file beside this one, a bookmark or a preset.",
            ),
            Setting::new(
                "caption",
                &mut self.caption,
                TextLine { longest: LONGEST_CAPTION },
                "Its text.",
            ),
            Setting::new("try", &mut self.task, TextLine { longest: 300 }, "Something to try."),
            Setting::new(
                "seconds",
                &mut self.seconds,
                SteppedReal::new(0.1, 3600.0, 1.0),
                "How long it lasts.",
            ),
            Setting::new(
                "move",
                &mut self.motion,
                Choice(&[
                    ("still", PageMotion::Still),
                    ("play", PageMotion::Play),
                    ("dive", PageMotion::Dive),
                    ("fit", PageMotion::Fit),
                ]),
                "What moves.",
            ),
            Setting::new(
                "speed",
                &mut self.speed,
                SteppedReal::new(0.05, 20.0, 1.0),
                "How fast it plays.",
            ),
        ]
    }
}

struct TourReader<'a> {
    text: &'a str,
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

    /// A list has a line for each item. In a string over several lines of the file, only a blank line
    /// starts a new one.
    fn caption(&self, statement: &Statement) -> Result<String, FileError> {
        let is_wrapped =
            self.text.get(statement.span.clone()).is_some_and(|written| written.contains('\n'));
        let lines: Vec<String> = match &statement.assignment.value {
            Literal::List(items) => items.iter().map(Literal::to_string).collect(),
            Literal::Text(text) if is_wrapped => {
                let rows: Vec<&str> = text.lines().collect();
                rows.split(|row| row.trim().is_empty())
                    .filter(|rows| !rows.is_empty())
                    .map(|rows| rows.join(" "))
                    .collect()
            }
            other => other.to_string().lines().map(str::to_owned).collect(),
        };
        let lines: Vec<String> = lines
            .iter()
            .map(|line| printable(&line.split_whitespace().collect::<Vec<_>>().join(" ")))
            .collect();
        let caption = lines.join("\n").trim().to_owned();
        if caption.chars().count() > LONGEST_CAPTION || lines.len() > MOST_LINES {
            return Err(self.error(statement, TourError::LongCaption));
        }
        Ok(caption)
    }

    /// The scene that a page names: a file in `folder`, a bookmark or a preset.
    fn scene(&self, name: &str, folder: &Path) -> Result<Scene, FileError> {
        let source = match self.author {
            Author::Selfsame => format!("{PRESET}{name}").into(),
            Author::User => locate_in(folder, Path::new(name)),
        };
        if name.is_empty() || (looks_like_path(name) && source.exists() && !source.is_file()) {
            return Err(FileError::new(TourError::NoScene));
        }
        crate::formats::open(&source, self.defaults)
    }

    fn page(&self, statements: &[(&str, &Statement)], version: u64) -> Result<Page, FileError> {
        let find = |wanted: &str| {
            statements
                .iter()
                .find(|(key, _)| key.starts_with(wanted))
                .map_or(statements[0].1, |found| found.1)
        };
        let PageKeys { name, caption, task, seconds, speed, motion } =
            self.page_keys(statements)?;
        if name.is_empty() && !caption.is_empty() {
            let scene = crate::formats::open(Path::new(HIDDEN_SCENE), self.defaults)?;
            let length = Duration::from_secs_f64(seconds);
            return Ok(Page {
                scene,
                is_text: true,
                caption,
                task,
                length,
                motion: PageMotion::Still,
                speed,
                goals: Vec::new(),
            });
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
        let named = self.scene(&name, folder).map_err(|error| self.error(find("scene"), error))?;
        let scene = named
            .with(&migration::assignments(version, &named, &table("set.")?))
            .map_err(|error| blamed("set.", error))?;
        let (scene, goals) = migration::page(version, scene, table("to.")?);
        scene.check_tween(&goals).map_err(|error| blamed("to.", error))?;
        if motion == PageMotion::Dive && Zoom::of(&scene, Frame::square(1, 1), 0).is_none() {
            return Err(self.error(find("move"), TourError::NothingToDiveInto));
        }
        if motion == PageMotion::Fit {
            LiveFit::check(&scene).map_err(|error| self.error(find("move"), error))?;
        }
        Ok(Page {
            scene,
            is_text: false,
            caption,
            task,
            length: Duration::from_secs_f64(seconds),
            motion,
            speed,
            goals,
        })
    }

    /// A page's own keys, which are not in its tables `set` and `to`.
    fn page_keys(&self, statements: &[(&str, &Statement)]) -> Result<PageKeys, FileError> {
        let (name, caption, task) = Default::default();
        let mut keys =
            PageKeys { name, caption, task, seconds: 8.0, speed: 1.0, motion: PageMotion::Still };
        for (key, statement) in
            statements.iter().filter(|(key, _)| !key.starts_with("set.") && !key.starts_with("to."))
        {
            let settings = keys.settings();
            if !settings.iter().any(|setting| setting.name() == *key) {
                let known = settings.iter().map(Setting::name).collect();
                return Err(
                    self.error(statement, TourError::UnknownKey { key: (*key).to_owned(), known })
                );
            }
            if *key == "caption" {
                drop(settings);
                keys.caption = self.caption(statement)?;
            } else {
                self.set(settings, key, statement, "a page")?;
            }
        }
        Ok(keys)
    }
}

impl Page {
    /// Why a key of this page does nothing, if it does.
    fn idle_reason(&self, key: &str, pace: Pace) -> Option<&'static str> {
        let is_playing = self.motion == PageMotion::Play;
        Some(match key {
            "try" if pace == Pace::Clock => "only a lesson shows it",
            "seconds" if pace == Pace::Reader && (self.is_text || !self.is_timed()) => {
                "a lesson's page waits for a key, and this one has no dive and no `to`"
            }
            "caption" | "try" | "seconds" => return None,
            _ if self.is_text => "the page has no scene",
            "speed" if !is_playing => "it is the speed of move = \"play\"",
            "speed" if pace == Pace::Reader && !self.is_timed() => {
                "a lesson plays at the usual speed, unless the page has a `to`"
            }
            "move" if is_playing && self.scene.label(SceneAction::Play).is_none() => {
                "nothing moves in this scene"
            }
            _ => {
                let name = key.strip_prefix("to.")?;
                let goal: Vec<Assignment> =
                    self.goals.iter().filter(|goal| goal.name == name).cloned().collect();
                self.scene
                    .with(&goal)
                    .ok()
                    .filter(|changed| *changed == self.scene)
                    .map(|_| "the page starts with that value")?
            }
        })
    }
}
