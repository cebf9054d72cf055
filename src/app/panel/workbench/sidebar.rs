//! The workbench's side panel: the maps and their checks, the selected map's numbers, and the keys.

use ratatui::Frame;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Paragraph;

use super::overlay::BAD;
use super::{CONTROLS, Workbench, applies_in};
use crate::app::panel::PanelAction;
use crate::app::widgets::text::{shortened, wrapped};
use crate::base::Sign;
use crate::base::text::{counted, significant};
use crate::display::theme::{Theme, color};
use crate::kinds::ifs::design::{Design, MapCheck, MapNotation, Selection, Space};
use crate::scene::{Scene, StepSize};

const SWATCH: &str = "█";
const KEY_COLUMNS: usize = 3;

pub fn draw(
    workbench: &Workbench,
    frame: &mut Frame<'_>,
    area: Rect,
    scene: &Scene,
    theme: &Theme,
) {
    let Some((design, chosen)) = workbench.selection(scene) else {
        let inside = theme.border(frame, area, "Workbench");
        return frame.render_widget(Line::raw("This scene has no maps."), inside);
    };
    let axis = ["x", "y", "z"][workbench.axis % design.space.dimensions()];
    let fine = if workbench.step_size == StepSize::Fine { ", fine" } else { "" };
    let maps = counted(design.count(Selection::Map(0)) as u64, "map");
    let inside = theme.border(frame, area, &format!("Workbench, {maps}, axis {axis}{fine}"));
    let checks = design.checks();
    let width = usize::from(inside.width);
    let mut details = details(&design, chosen, &checks, theme);
    let error = checks
        .get(chosen.index())
        .filter(|_| matches!(chosen, Selection::Map(_)))
        .and_then(|check| check.error.as_ref());
    let trouble = workbench
        .key_error
        .clone()
        .or_else(|| error.map(|error| format!("It {error}.")))
        .or_else(|| Some(workbench.invalid(scene)?.reason.clone()));
    details.extend(
        wrapped(&trouble.unwrap_or_default(), width)
            .into_iter()
            .map(|line| Line::styled(line, Style::new().fg(color(BAD)))),
    );
    let running = workbench.running_fit.as_ref().map(|fit| {
        fit.best_so_far().map_or("Fitting…".to_owned(), |standing| format!("Fitting: {standing}"))
    });
    let fit = running.or_else(|| workbench.fit_result.clone()).unwrap_or_default();
    details.extend(wrapped(&fit, width).into_iter().map(|line| Line::styled(line, theme.key)));
    let typing = if workbench.typing.is_some() { 2 } else { 0 };
    let keys = if typing > 0 || workbench.running_fit.is_some() {
        Vec::new()
    } else {
        keys(design.space, width, theme)
    };
    let spare = inside.height.saturating_sub(details.len() as u16 + typing + 1);
    let listed =
        (design.count(chosen) as u16 + 1).min(spare.saturating_sub(keys.len() as u16 + 1).max(5));
    let [list, numbers, field, _, legend] = Layout::vertical([
        Constraint::Length(listed),
        Constraint::Length(details.len() as u16 + 1),
        Constraint::Length(typing),
        Constraint::Fill(1),
        Constraint::Length((keys.len() as u16 + 1).min(spare.saturating_sub(listed))),
    ])
    .areas(inside);
    let (heading, mut rows) = rows(&design, chosen, &checks, scene);
    // A map's swatch keeps its colour, which the list's own highlight would cover.
    for span in rows[chosen.index()].spans.iter_mut().filter(|span| span.content != SWATCH) {
        span.style = theme.chosen;
    }
    let [head, list] = Layout::vertical([Constraint::Length(1), Constraint::Fill(1)]).areas(list);
    frame.render_widget(Line::styled(heading, theme.faint), head);
    let rows = rows.into_iter().enumerate().map(|(at, row)| (Some(at), row)).collect();
    workbench.rows.draw_around(chosen.index(), frame, list, rows, theme);
    frame.render_widget(Paragraph::new(details).block(theme.rule()), numbers);
    frame.render_widget(Paragraph::new(keys).block(theme.rule()), legend);
    if let (Some((notation, typed)), [Some(above), Some(below)]) =
        (&workbench.typing, [field.rows().next(), field.rows().nth(1)])
    {
        let wanted = match (chosen, notation, design.space) {
            (Selection::Corner(_), ..) => "the corner's coordinates:",
            (_, _, Space::Solid) => "matrix by rows, offset [weight]:",
            (_, MapNotation::Matrix, _) => "a b c d e f [weight]:",
            (_, MapNotation::Polar, _) => "r s θ φ e f [weight]:",
        };
        frame.render_widget(Line::styled(wanted, theme.strong), above);
        typed.draw(frame, below, "> ", theme);
    }
}

/// Shortens a number to fit its column.
fn short(number: &str) -> String {
    match number.parse::<f64>() {
        Ok(value) if number.len() > 6 => {
            shortened(&significant(value, if value.abs() < 10.0 { 3 } else { 1 }), 7)
        }
        _ => shortened(number, 7),
    }
}

fn rows(
    design: &Design,
    chosen: Selection,
    checks: &[MapCheck],
    scene: &Scene,
) -> (&'static str, Vec<Line<'static>>) {
    if let Selection::Corner(_) = chosen {
        let row = |index: usize| {
            let numbers: Vec<String> = design
                .numbers(Selection::Corner(index), MapNotation::Matrix)
                .iter()
                .map(|number| format!("{:>8}", short(number)))
                .collect();
            Line::raw(format!("{:4} {}", index + 1, numbers.concat()))
        };
        return ("the start's corners", (0..design.count(chosen)).map(row).collect());
    }
    let ramp = scene.palette().ramp();
    let row = |(index, check): (usize, &MapCheck)| {
        let (mark, tint) = if check.error.is_some() {
            (" bad", BAD)
        } else {
            ("", ramp.accent(index, checks.len()))
        };
        let [contraction, determinant] =
            [check.contraction, check.determinant].map(|number| short(&number.to_string()));
        Line::from(vec![
            Span::styled(SWATCH, Style::new().fg(color(tint))),
            Span::raw(format!(
                "{:3}{contraction:>10}{determinant:>9}{:>7.1}%",
                index + 1,
                check.chance * 100.0
            )),
            Span::styled(mark, Style::new().fg(color(BAD)).bold()),
        ])
    };
    (" map contracts      det  weight", checks.iter().enumerate().map(row).collect())
}

fn details(
    design: &Design,
    chosen: Selection,
    checks: &[MapCheck],
    theme: &Theme,
) -> Vec<Line<'static>> {
    let Selection::Map(index) = chosen else {
        return vec![Line::styled("Arrows move it, a adds, d deletes.", theme.faint)];
    };
    let captioned = |names: &[&'static str], numbers: Vec<&String>| {
        let pairs = names.iter().zip(numbers).flat_map(|(&name, number)| {
            [Span::styled(name, theme.faint), Span::raw(format!("{:7}", short(number)))]
        });
        Line::from(pairs.collect::<Vec<_>>())
    };
    let matrix = design.numbers(chosen, MapNotation::Matrix);
    let size = design.space.dimensions();
    let names: &[&[&str]] = match design.space {
        Space::Plane => &[&["a ", "b ", "e "], &["c ", "d ", "f "]],
        Space::Solid => &[&["x′ ", "", "", "+ "], &["y′ ", "", "", "+ "], &["z′ ", "", "", "+ "]],
    };
    let row = |(at, names): (usize, &&[&'static str])| {
        captioned(
            names,
            matrix[at * size..][..size].iter().chain([&matrix[size * size + at]]).collect(),
        )
    };
    let mut lines: Vec<Line<'static>> = names.iter().enumerate().map(row).collect();
    if design.space == Space::Plane {
        lines.push(captioned(
            &["r ", "s ", "θ ", "φ "],
            design.numbers(chosen, MapNotation::Polar).iter().collect(),
        ));
    }
    let fixed = checks[index].fixed_point.map_or("none".to_owned(), |point| {
        point
            .iter()
            .take(size)
            .map(|along| short(&((along * 1e9).round() / 1e9 + 0.0).to_string()))
            .collect::<Vec<_>>()
            .join(", ")
    });
    lines.push(Line::from(vec![Span::styled("fixed point ", theme.faint), Span::raw(fixed)]));
    lines
}

fn keys(space: Space, width: usize, theme: &Theme) -> Vec<Line<'static>> {
    let shown = CONTROLS.iter().filter(|control| match control.keys[0].1 {
        PanelAction::Tool(tool) => applies_in(tool, space),
        other => other == PanelAction::Select(Sign::Plus),
    });
    let mut cells: Vec<_> = shown.map(|control| (control.spelling(), control.hint)).collect();
    cells.insert(2 * KEY_COLUMNS, ("u".to_owned(), "undo"));
    let after_save = cells.iter().position(|cell| cell.0 == "w").map_or(0, |at| at + 1);
    cells.insert(after_save, ("F".to_owned(), "bookmark"));
    let mut lines = Vec::<Line<'static>>::new();
    let column = (width / KEY_COLUMNS).max(1);
    for (keys, hint) in cells {
        let needed = keys.chars().count() + 1 + hint.chars().count();
        let padding = " ".repeat((needed + 1).next_multiple_of(column) - needed);
        let spans = vec![
            Span::styled(keys, theme.key),
            Span::styled(format!(" {hint}{padding}"), theme.faint),
        ];
        match lines.last_mut() {
            Some(line) if line.width() + needed <= width => line.extend(spans),
            _ => lines.push(spans.into()),
        }
    }
    lines
}
