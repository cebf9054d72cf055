//! The status line: the current position, and the most useful keys. An item that does not fit is
//! left out whole.

use std::time::Instant;

use ratatui::Frame;
use ratatui::layout::{Margin, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Clear, Paragraph};

use crate::app::canvas::PROGRESS_STEPS;
use crate::app::explorer::{Explorer, Notice};
use crate::app::keymap::{Action, Binding};
use crate::app::widgets::text::{shortened, wrapped};
use crate::display::theme::Theme;

use crate::base::Sign;
use crate::scene::SceneAction;
use crate::term::Key;

const GAP: &str = "  ";
/// The width reserved for the status when it shares a row with the keys, so the keys do not shift.
const STATUS_WIDTH: u16 = 76;
const LEAST_STATUS_WIDTH: u16 = 34;
/// A title is shortened to make room for the status, down to this width.
const SHORTEST_TITLE: usize = 12;
/// A first phrase that is no longer than this takes the title's place, if it must.
const LONGEST_NUMBER: usize = 22;
const MOST_ERROR_ROWS: usize = 4;

/// Spans that are shown together or not at all.
type Phrase = Vec<Span<'static>>;

pub fn draw(explorer: &Explorer, frame: &mut Frame<'_>, area: Rect, theme: &Theme, now: Instant) {
    theme.fill(frame, area);
    let inside = area.inner(Margin::new(1, 0));
    let (Some(first), Some(last)) = (inside.rows().next(), inside.rows().next_back()) else {
        return;
    };
    let (optional, always) = hints(explorer, theme, now);
    let status = |width: u16| status(explorer, width.into(), theme, now);
    if first == last {
        // In a small pane, the keys give way to the scene's main number.
        let last_key = joined(always.last().cloned().into_iter()).width() + GAP.len();
        let for_number = LEAST_STATUS_WIDTH.min(inside.width.saturating_sub(last_key as u16));
        let width = STATUS_WIDTH.min(inside.width / 2).max(for_number);
        let status = status(width);
        let room = usize::from(inside.width - width).saturating_sub(GAP.len());
        frame.render_widget(status, first);
        frame.render_widget(within_width(optional, always, room).right_aligned(), last);
    } else {
        // A few more hints go on the right of the upper row, if they fit.
        let keys = within_width(optional, always, inside.width.into());
        let status = status(inside.width);
        let spare = [Action::Scene(SceneAction::Measure), Action::Prompt, Action::Quit]
            .into_iter()
            .filter_map(|action| hint(explorer, action, theme));
        let spare: Vec<Phrase> = spare
            .filter(|phrase| {
                explorer.panels.is_empty()
                    && !keys.spans.windows(2).any(|shown| shown == &phrase[..])
            })
            .collect();
        frame.render_widget(
            within_width(
                Vec::new(),
                spare,
                usize::from(inside.width).saturating_sub(status.width() + 2 * GAP.len()),
            )
            .right_aligned(),
            first,
        );
        frame.render_widget(status, first);
        frame.render_widget(keys, last);
    }
}

/// Draws an error over the status, and over as many rows above it as it needs.
pub fn draw_error(explorer: &Explorer, frame: &mut Frame<'_>, status: Rect, theme: &Theme) {
    let Some(Notice::Error(message)) = &explorer.notice else { return };
    let mut lines = wrapped(message, usize::from(status.width).saturating_sub(2));
    lines.truncate(MOST_ERROR_ROWS);
    let height = lines.len() as u16;
    let area = Rect { y: (status.y + 1).saturating_sub(height), height, ..status }
        .intersection(frame.area());
    frame.render_widget(Clear, area);
    frame.render_widget(
        Paragraph::new(lines.iter().map(|line| Line::raw(format!(" {line}"))).collect::<Vec<_>>())
            .style(theme.error),
        area,
    );
}

/// As many of a remark's last phrases as fit in `width`, and at least one.
fn last_phrases(mut remark: &str, width: usize) -> &str {
    while let Some((_, rest)) = remark.split_once(GAP).filter(|_| Span::raw(remark).width() > width)
    {
        remark = rest;
    }
    remark
}

fn status(explorer: &Explorer, width: usize, theme: &Theme, now: Instant) -> Line<'static> {
    let plain = |text: String| vec![Span::raw(text)];
    let (mut phrases, remark) = match explorer.panels.last() {
        Some(panel) if panel.hides_scene() => return Line::default(),
        top => top
            .and_then(|panel| panel.status(&explorer.context()))
            .map_or_else(|| of_scene(explorer), |own| (own, None)),
    };
    let title = if phrases.is_empty() { String::new() } else { phrases.remove(0) };
    // Coordinates can be too long for a small pane, which then shows what follows them.
    let longest = width.saturating_sub(SHORTEST_TITLE).max(LONGEST_NUMBER).min(width);
    let fitting = phrases.into_iter().skip_while(|phrase| Span::raw(phrase).width() > longest);
    let mut parts: Vec<Phrase> = fitting.map(plain).collect();
    let after_number =
        width.saturating_sub(parts.first().map_or(0, |first| first[0].width() + GAP.len()));
    let remark = remark.map(|remark| last_phrases(&remark, after_number).to_owned());
    let remark = remark.filter(|remark| Span::raw(remark).width() <= after_number);
    let mut activity: Vec<Phrase> = remark.map(plain).into_iter().collect();
    if let Some(Notice::Info(text)) = &explorer.notice {
        activity.push(vec![Span::styled(text.clone(), theme.key)]);
    }
    activity
        .extend(explorer.files.tasks.status(now).map(|words| vec![Span::styled(words, theme.key)]));
    activity.extend(explorer.canvas.progress(now).map(|done| {
        vec![
            Span::styled("▰".repeat(done.into()), theme.key),
            Span::styled("▱".repeat((PROGRESS_STEPS - done).into()), theme.faint),
        ]
    }));
    let left_by = |count: usize| {
        let others = joined(parts.iter().take(count).chain(&activity).cloned());
        width.checked_sub(others.width()).map(|left| left.saturating_sub(GAP.len()))
    };
    // The title gives way to two phrases down to a point, and to the first one altogether.
    let title_floor = SHORTEST_TITLE.min(left_by(1).unwrap_or(width));
    let title = shortened(&title, left_by(2).unwrap_or(0).max(title_floor));
    if title.chars().count() > 2 || title_floor > 2 {
        parts.insert(0, vec![Span::styled(title, theme.strong)]);
    }
    within_width(parts, activity, width)
}

/// The scene's title and its status, and what its picture has remarked.
fn of_scene(explorer: &Explorer) -> (Vec<String>, Option<String>) {
    let stats = explorer.stats();
    let scene = explorer.shown_scene();
    let phrases = scene.status(explorer.finished_frame(scene), &stats);
    ([vec![explorer.title().to_owned()], phrases].concat(), stats.remark)
}

/// The optional hints, most useful first, and the hints that should always be shown.
fn hints(explorer: &Explorer, theme: &Theme, now: Instant) -> (Vec<Phrase>, Vec<Phrase>) {
    if let Some(panel) =
        explorer.panels.last().filter(|panel| !panel.is_lesson() || panel.hides_scene())
    {
        let mut all: Vec<Phrase> = panel
            .controls()
            .iter()
            .map(|control| phrase(control.spelling(), control.hint, theme))
            .collect();
        let close = all.pop().into_iter().collect();
        return (all, close);
    }

    let mut actions = if explorer.is_lost() { vec![Action::Reset] } else { Vec::new() };
    let pause = Action::Scene(SceneAction::Play);
    let is_playing = explorer.motion.playback.is_playing();
    actions.extend(is_playing.then_some(pause));
    let hinted = Action::hinted_by(explorer.scene()).into_iter();
    actions.extend(hinted.filter(|&action| !is_playing || action != pause));
    let display = &explorer.setup.display;
    match display.available_graphics() {
        // Nobody would guess that the picture can be so much better.
        Some(_) if display.wants_graphics() && display.awaits_consent() => {
            actions.insert(0, Action::Graphics);
        }
        Some(_) => actions.push(Action::Graphics),
        None => actions.push(Action::Glyphs),
    }
    actions.push(Action::Settings);
    let phrases = |actions: &[Action]| {
        actions.iter().filter_map(|&action| hint(explorer, action, theme)).collect()
    };
    let mut optional: Vec<Phrase> = phrases(&actions);
    if explorer.areas().status.height == 1 {
        optional.splice(
            optional.len().min(4)..optional.len().min(4),
            phrases(&[Action::Prompt, Action::Quit]),
        );
    }
    if explorer.files.tasks.can_cancel(now) && explorer.panels.is_empty() {
        optional.insert(0, phrase(Key::Esc.symbol(), "cancel", theme));
    }
    let always = [Action::Tab(Sign::Plus), Action::Gallery, Action::Help];
    // In a lesson, Tab turns the page.
    (optional, phrases(&always[usize::from(explorer.context().has_lesson())..]))
}

fn hint(explorer: &Explorer, action: Action, theme: &Theme) -> Option<Phrase> {
    let binding = Binding::of(action)?;
    let label = match action {
        Action::Scene(SceneAction::Play) if explorer.motion.playback.is_playing() => "pause",
        Action::Graphics if explorer.setup.display.graphics().is_some() => "cells",
        Action::Tab(_) if explorer.next_scene().info().name == "julia" => "Julia",
        Action::Tab(_) => explorer.next_scene().info().family.name,
        _ => binding.hint(Some(explorer.scene()))?,
    };
    let keys = explorer.setup.keymap.spelling(binding.actions);
    (!keys.is_empty()).then(|| phrase(keys, label, theme))
}

fn phrase(keys: String, label: &str, theme: &Theme) -> Phrase {
    vec![Span::styled(keys, theme.key), Span::styled(format!(" {label}"), theme.faint)]
}

fn joined(phrases: impl Iterator<Item = Phrase>) -> Line<'static> {
    phrases.flat_map(|phrase| std::iter::once(Span::raw(GAP)).chain(phrase)).skip(1).collect()
}

/// Joins the phrases into a line that fits `width`. It drops `optional` ones from the end first,
/// and then `always` ones from the start.
fn within_width(mut optional: Vec<Phrase>, mut always: Vec<Phrase>, width: usize) -> Line<'static> {
    loop {
        let line = joined(optional.iter().chain(&always).cloned());
        if line.width() <= width {
            return line;
        }
        if optional.pop().is_none() {
            always.remove(0);
        }
    }
}
