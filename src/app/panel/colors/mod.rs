//! The scene's looks, colouring and palette, beside the picture, which follows each change.

mod stops;
mod swatches;

use std::hash::{BuildHasher, RandomState};

use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::command_line::line_to_edit;
use super::{KeyPress, Outcome, Panel, PanelAction, PanelBinding, PanelContext};
use crate::app::keymap::Action;
use crate::app::prompt_command::PromptCommand;
use crate::app::widgets::form::{draw_border_and_help, field_line};
use crate::app::widgets::layout::Dock;
use crate::app::widgets::scrolled_list::ScrolledList;
use crate::app::widgets::text_input::TextInput;
use crate::base::Sign;
use crate::display::theme::Theme;
use crate::picture::{Palette, Rgb, harmony};
use crate::scene::{PALETTE, Scene, SettingEntry, SettingGroup};
use stops::{StopEditor, StopProperty};
use swatches::{stop_marks, swatch, swatches};

pub const CONTROLS: &[PanelBinding] = &[
    PanelBinding::CHOOSE,
    PanelBinding::CHANGE,
    PanelBinding { keys: &[("n", PanelAction::Randomize)], hint: "new palette" },
    PanelBinding { keys: &[("s", PanelAction::Keep)], hint: "save it" },
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "type" },
    PanelBinding { keys: &[("a", PanelAction::Add)], hint: "add a stop" },
    PanelBinding { keys: &[("d delete", PanelAction::Delete)], hint: "delete it" },
    PanelBinding::CLOSE,
];
const TYPING: &[PanelBinding] = &[
    PanelBinding { keys: &[("enter", PanelAction::Accept)], hint: "take this colour" },
    PanelBinding { keys: &[("esc", PanelAction::Cancel)], hint: "cancel" },
];
/// These settings change a picture most, so they stand above the palette.
const LEADING: [&str; 2] = ["coloring", "relief"];
const NAME_WIDTH: usize = 12;

/// A line that can be chosen and changed.
enum Field {
    Look,
    Setting(SettingEntry),
    Stop,
    OfStop(StopProperty),
}

#[derive(Default)]
pub struct ColorPanel {
    list: ScrolledList,
    stops: StopEditor,
    /// The chosen stop's colour, while it is being typed.
    typed_color: Option<TextInput>,
    is_color_refused: bool,
}

fn fields(context: &PanelContext<'_>) -> Vec<Field> {
    let mut rest = context.entries();
    rest.retain(|entry| entry.group == SettingGroup::Colors);
    let leading: Vec<_> = rest
        .extract_if(.., |entry| LEADING.contains(&entry.name) || entry.name == PALETTE)
        .collect();
    let look = (!context.scene.looks().is_empty()).then_some(Field::Look);
    let of_stop = [Field::Stop].into_iter().chain(StopProperty::ALL.map(Field::OfStop));
    let settings = |entries: Vec<SettingEntry>| entries.into_iter().map(Field::Setting);
    look.into_iter().chain(settings(leading)).chain(of_stop).chain(settings(rest)).collect()
}

fn recolor(palette: Option<Palette>, scene: &Scene) -> Outcome {
    palette.map_or(Outcome::Stay, |palette| Outcome::Change(scene.with_palette(palette)))
}

fn next_look(scene: &Scene, sign: Sign) -> Outcome {
    let looks = scene.looks();
    // The first is the plainest, so it is the last that a scene without a look comes to.
    let next = sign.around(scene.look().unwrap_or(0), looks.len());
    scene.with_look(looks[next]).map_or(Outcome::Stay, Outcome::Change)
}

impl ColorPanel {
    fn type_color(&mut self, mut typed: TextInput, press: KeyPress, scene: &Scene) -> Outcome {
        self.is_color_refused = false;
        match (press.action, Rgb::parse(typed.text().trim())) {
            (Some(PanelAction::Accept), Some(color)) => {
                return recolor(self.stops.recolored(color, scene.palette()), scene);
            }
            (Some(PanelAction::Accept), None) => self.is_color_refused = true,
            (Some(PanelAction::Cancel), _) => return Outcome::Stay,
            _ => _ = typed.edit(press.key),
        }
        self.typed_color = Some(typed);
        Outcome::Stay
    }

    /// A field's name, its value and its help.
    fn described(&self, field: &Field, scene: &Scene) -> (&'static str, String, &'static str) {
        const OF_STOPS: &str = "A stop is one colour of the palette. a adds one, d deletes it, and enter types its colour.";
        let palette = scene.palette();
        match field {
            Field::Look => match scene.look().map(|at| scene.looks()[at]) {
                Some(look) => ("look", look.name.to_owned(), look.about),
                None => (
                    "look",
                    "your own".to_owned(),
                    "A look is a colouring, relief and a palette that go well together.",
                ),
            },
            Field::Setting(entry) if entry.name == PALETTE => {
                let has_name = !entry.shown.starts_with('#');
                let shown = if has_name { entry.shown.clone() } else { "your own".to_owned() };
                (PALETTE, shown, "n makes a new palette at random, and s saves it under a name.")
            }
            Field::Setting(entry) => (entry.name, entry.shown.clone(), entry.help),
            Field::Stop => {
                let place =
                    format!("{} of {}", self.stops.chosen(palette) + 1, palette.stops().len());
                ("stop", format!("{place}  {}", self.stops.stop(palette).color), OF_STOPS)
            }
            &Field::OfStop(property) => {
                (property.name(), self.stops.shown(property, palette), OF_STOPS)
            }
        }
    }

    /// What is drawn under a field.
    fn illustration(
        &self,
        field: &Field,
        width: usize,
        context: &PanelContext<'_>,
        theme: &Theme,
    ) -> Vec<Line<'static>> {
        let palette = context.scene.palette();
        match field {
            Field::Setting(entry) if entry.name == PALETTE => {
                swatches(&context.palettes(), palette, width, theme)
            }
            Field::Stop => {
                vec![
                    swatch(palette, "", width).into(),
                    stop_marks(palette, self.stops.stop(palette), width, theme),
                ]
            }
            _ => Vec::new(),
        }
    }
}

impl Panel for ColorPanel {
    fn dock(&self, _width: u16) -> Dock {
        Dock::Right(36)
    }

    fn controls(&self) -> &'static [PanelBinding] {
        if self.typed_color.is_some() { TYPING } else { CONTROLS }
    }

    fn handle(&mut self, press: KeyPress, context: &PanelContext<'_>) -> Outcome {
        let scene = context.scene;
        if let Some(typed) = self.typed_color.take() {
            return self.type_color(typed, press, scene);
        }
        let palette = scene.palette();
        let fields = fields(context);
        // These keys act on the palette, so the arrows should go on with that.
        if let Some(PanelAction::Randomize | PanelAction::Add | PanelAction::Delete) = press.action
            && !matches!(fields[self.list.chosen(fields.len())], Field::OfStop(_))
        {
            self.list
                .choose(fields.iter().position(|field| matches!(field, Field::Stop)).unwrap_or(0));
        }
        match (press.action, &fields[self.list.chosen(fields.len())]) {
            (Some(PanelAction::Select(sign)), _) => self.list.step(sign, fields.len()),
            (Some(PanelAction::Turn(sign)), Field::Look) => return next_look(scene, sign),
            (Some(PanelAction::Turn(sign)), Field::Setting(entry)) => {
                return Outcome::Turn(entry.name, sign);
            }
            (Some(PanelAction::Turn(sign)), Field::Stop) => self.stops.step(sign, palette),
            (Some(PanelAction::Turn(sign)), &Field::OfStop(property)) => {
                return recolor(self.stops.turned(property, sign, palette), scene);
            }
            (Some(PanelAction::Accept), Field::Look) => return Outcome::Type("look".to_owned()),
            (Some(PanelAction::Accept), Field::Setting(entry)) => {
                return Outcome::Type(line_to_edit(entry));
            }
            (Some(PanelAction::Accept), _) => self.typed_color = Some(TextInput::default()),
            (Some(PanelAction::Randomize), _) => {
                return recolor(
                    Some(harmony::random_palette(RandomState::new().hash_one(()))),
                    scene,
                );
            }
            (Some(PanelAction::Add), _) => return recolor(self.stops.with_another(palette), scene),
            (Some(PanelAction::Delete), _) => return recolor(self.stops.without(palette), scene),
            (Some(PanelAction::Keep), _) => {
                return Outcome::Do(Action::Ask(PromptCommand::KeepPalette));
            }
            _ if context.setup.keymap.action(press.key) == Some(Action::Colors) => {
                return Outcome::Close;
            }
            _ => return Outcome::Pass,
        }
        Outcome::Stay
    }

    fn paste(&mut self, text: &str, _context: &PanelContext<'_>) -> Outcome {
        let Some(typed) = &mut self.typed_color else { return Outcome::Pass };
        typed.insert(text);
        Outcome::Stay
    }

    /// A click chooses a field, and a click on the chosen one changes it.
    fn click(&mut self, position: Position, context: &PanelContext<'_>) -> Outcome {
        self.typed_color = None;
        let next = KeyPress { action: Some(PanelAction::Turn(Sign::Plus)), ..KeyPress::ACCEPT };
        if self.list.click(position) { self.handle(next, context) } else { Outcome::Stay }
    }

    fn draw(&self, frame: &mut Frame<'_>, area: Rect, context: &PanelContext<'_>, theme: &Theme) {
        let fields = fields(context);
        let chosen = self.list.chosen(fields.len());
        let (.., help) = self.described(&fields[chosen], context.scene);
        let help = if self.is_color_refused {
            "That is no colour. Type six hex digits, such as #ffcc66."
        } else {
            help
        };
        let mut list = draw_border_and_help(frame, area, "Colours", help, theme);
        if let Some((typed, last_row)) = self.typed_color.as_ref().zip(list.rows().next_back()) {
            typed.draw(frame, last_row, "colour, as #rrggbb: ", theme);
            list.height -= 1;
        }
        let width = usize::from(list.width);
        let widths = [NAME_WIDTH, width.saturating_sub(NAME_WIDTH)];
        let lines = fields.iter().enumerate().flat_map(|(at, field)| {
            let (name, value, _) = self.described(field, context.scene);
            let line = field_line(name, &value, widths, at == chosen, theme);
            let lines =
                std::iter::once(line).chain(self.illustration(field, width, context, theme));
            lines.map(move |line| (Some(at), line))
        });
        self.list.draw_around(chosen, frame, list, lines.collect(), theme);
    }
}
