//! A tune whose pitches and lengths follow 1/f^β noise, as a piano roll.

use super::noise::{BETA, color_name};
use crate::base::Sign;
use crate::base::text::counted;
use crate::fractal::sound::{Note, Sound, tune};
use crate::picture::{
    Axis, AxisScale, Chart, Drawing, PixelMode, Plot, Point, Ramp, Series, SeriesStyle, Tint,
};
use crate::scene::kind::Kind;
use crate::scene::setting::{Choice, Count, Flag, Setting, SettingType, SteppedReal};
use crate::scene::viewport::Viewport;
use crate::scene::{
    ActionContext, Fact, Family, Job, Numbers, RenderError, RenderStats, Rendering, SceneAction,
    SceneError, Tick,
};

const SCALE: Choice<&[i32]> = Choice(&[
    ("pentatonic", &[0, 2, 4, 7, 9]),
    ("major", &[0, 2, 4, 5, 7, 9, 11]),
    ("minor", &[0, 2, 3, 5, 7, 8, 10]),
    ("blues", &[0, 3, 5, 6, 7, 10]),
    ("chromatic", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
]);
const NOTES: Count = Count::geometric(4, 512, &[2, 3], 2);
const TEMPO: SteppedReal = SteppedReal::new(60.0, 400.0, 10.0);
const COMPARED: [f64; 3] = [0.0, 1.0, 2.0];
const NAMED_PITCHES: [(f64, &str); 5] =
    [(60.0, "C4"), (67.0, "G4"), (72.0, "C5"), (79.0, "G5"), (84.0, "C6")];
/// The beats between two tunes that are compared.
const PAUSE: f64 = 4.0;

#[derive(Clone, Debug, PartialEq)]
pub struct Music {
    beta: f64,
    scale: &'static [i32],
    notes: u64,
    tempo: f64,
    compare: bool,
    seed: u64,
}

impl Default for Music {
    fn default() -> Self {
        Self { beta: 1.0, scale: SCALE.0[0].1, notes: 48, tempo: 130.0, compare: false, seed: 1 }
    }
}

fn end(notes: &[Note]) -> f64 {
    notes.last().map_or(0.0, |note| note.start + note.length)
}

impl Music {
    fn tunes(&self) -> Vec<(f64, Vec<Note>)> {
        let betas = if self.compare { &COMPARED[..] } else { &[self.beta] };
        betas
            .iter()
            .map(|&beta| (beta, tune(self.notes as usize, beta, self.scale, self.seed)))
            .collect()
    }

    /// The tunes one after the other.
    fn score(&self) -> Vec<Note> {
        self.tunes().into_iter().fold(Vec::new(), |mut score, (_, notes)| {
            let offset = if score.is_empty() { 0.0 } else { end(&score) + PAUSE };
            score.extend(notes.into_iter().map(|note| Note { start: note.start + offset, ..note }));
            score
        })
    }
}

impl Kind for Music {
    fn name(&self) -> &'static str {
        "music"
    }

    fn title(&self) -> &'static str {
        "Music"
    }

    fn family(&self) -> Family {
        Family::Noise
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "beta",
                &mut self.beta,
                BETA,
                "Pitches and lengths follow 1/f^β: 0 leaps about, 1 is the musical one, and 2 creeps.",
            ),
            Setting::new("scale", &mut self.scale, SCALE, "The pitches that it keeps to."),
            Setting::new("notes", &mut self.notes, NOTES, "The length of the tune."),
            Setting::new("tempo", &mut self.tempo, TEMPO, "Beats a minute, in the sound."),
            Setting::new(
                "compare",
                &mut self.compare,
                Flag,
                "Show, and play in turn, the same noise as white, 1/f and brown.",
            ),
            Setting::seed(&mut self.seed),
        ]
    }

    fn facts(&self, _stats: &RenderStats) -> Vec<Fact> {
        let score = self.score();
        let leaps: i32 = score.windows(2).map(|pair| (pair[1].pitch - pair[0].pitch).abs()).sum();
        vec![
            Fact::number("beta", self.beta),
            Fact::number("seconds", end(&score) * 60.0 / self.tempo),
            Fact::number("mean_leap", f64::from(leaps) / (score.len() - 1) as f64),
        ]
    }

    fn status(&self, _stats: &RenderStats) -> Vec<String> {
        let color = color_name(self.beta).map_or_else(String::new, |name| format!(", {name}"));
        let beta = if self.compare {
            "one noise, three colours".to_owned()
        } else {
            format!("β = {:.2}{color}", self.beta)
        };
        vec![
            beta,
            SCALE.name(self.scale).to_owned(),
            ":save tune.wav to hear it".to_owned(),
            counted(self.notes, "note"),
        ]
    }

    fn pixel_mode(&self) -> PixelMode {
        PixelMode::Solid
    }

    fn render(&self, ramp: &Ramp, _job: &mut Job<'_>) -> Result<Rendering, RenderError> {
        let tunes = self.tunes();
        let x =
            Axis::new("beats", 0.0, tunes.iter().map(|(_, notes)| end(notes)).fold(1.0, f64::max));
        let plot = |(beta, notes): &(f64, Vec<Note>)| {
            let corners = |note: &Note| {
                let pitch = f64::from(note.pitch);
                [
                    Point::new(note.start, pitch - 0.6),
                    Point::new(note.start + note.length - 0.08, pitch + 0.6),
                ]
            };
            let series = vec![Series {
                points: notes.iter().flat_map(corners).collect(),
                tint: Tint::ByHeight,
                style: SeriesStyle::Bars,
            }];
            let name = color_name(*beta).filter(|_| self.compare).unwrap_or("pitch");
            let axis_scale = AxisScale::Named(
                NAMED_PITCHES.map(|(pitch, name)| (pitch, name.to_owned())).into(),
            );
            Plot { x: x.clone(), y: Axis { axis_scale, ..Axis::new(name, 59.0, 86.0) }, series }
        };
        Ok(Drawing::Chart(Chart::new(tunes.iter().map(plot).collect(), ramp.clone())).into())
    }

    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let score = self.score();
        let column = |part: fn(&Note) -> f64| score.iter().map(part).collect();
        Ok(Numbers::Table(vec![
            ("start", column(|note| note.start)),
            ("length", column(|note| note.length)),
            ("pitch", column(|note| note.pitch.into())),
        ]))
    }

    fn sound(&self) -> Option<Sound> {
        Some(Sound::of_notes(&self.score(), self.tempo))
    }

    fn label(&self, action: SceneAction) -> Option<&'static str> {
        match action {
            SceneAction::Dial(_) => Some("β"),
            SceneAction::Rewind => Some("white noise"),
            SceneAction::Play => Some("sweep"),
            SceneAction::Compare => Some(if self.compare { "one β" } else { "compare" }),
            SceneAction::Reseed => Some("new tune"),
            SceneAction::Method => Some("scale"),
            SceneAction::Tune(_) => Some("notes"),
            _ => None,
        }
    }

    fn hints(&self) -> Vec<SceneAction> {
        vec![
            SceneAction::Dial(Sign::Plus),
            SceneAction::Compare,
            SceneAction::Reseed,
            SceneAction::Method,
            SceneAction::Play,
            SceneAction::Tune(Sign::Plus),
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Fixed("The whole tune is in view.")
    }

    fn perform(
        &mut self,
        action: SceneAction,
        _context: &ActionContext<'_>,
    ) -> Result<(), SceneError> {
        match action {
            SceneAction::Dial(way) => {
                (self.beta, self.compare) =
                    (BETA.turn(&self.beta, way).unwrap_or(self.beta), false);
            }
            SceneAction::Rewind => (self.beta, self.compare) = (0.0, false),
            SceneAction::Compare => self.compare = !self.compare,
            SceneAction::Method => SCALE.nudge(&mut self.scale, Sign::Plus),
            SceneAction::Tune(way) => NOTES.nudge(&mut self.notes, way),
            _ => {}
        }
        Ok(())
    }

    fn play(
        &mut self,
        way: Sign,
        _context: &ActionContext<'_>,
    ) -> Result<Option<Tick>, SceneError> {
        self.compare = false;
        Ok(Some(Tick::sweeping(&mut self.beta, BETA, way)))
    }
}
