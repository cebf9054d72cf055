//! A tune whose pitches and lengths follow 1/f^β noise, as a piano roll.

use super::noise::{BETA, color_name};
use crate::base::text::counted;
use crate::base::{Cancelled, Progress, Sign};
use crate::fractal::sound::{Note, Sound, tune};
use crate::kinds::family;
use crate::picture::{
    Axis, AxisScale, Chart, Drawing, Frame, PixelMode, Plot, Point, Ramp, Series, SeriesStyle, Tint,
};
use crate::scene::SceneAction::{Compare, Method, PrimaryParameter, Rewind, SecondParameter};
use crate::scene::setting::{Choice, Count, Flag, Setting, SettingType, SteppedReal};
use crate::scene::{
    ActionContext, Animation, Controls, Exports, Fact, Footprint, Job, Kind, KindInfo, Numbers,
    RenderError, RenderStats, Rendering, Tick, TickResult, Viewport,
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
/// The pause between compared tunes, in beats.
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
    fn info(&self) -> KindInfo {
        KindInfo {
            name: "music",
            title: "Music",
            family: family::NOISE,
            pixel_mode: PixelMode::Solid,
            footprint: Footprint::CHART,
        }
    }

    fn settings(&mut self) -> Vec<Setting<'_>> {
        vec![
            Setting::new(
                "beta",
                &mut self.beta,
                BETA,
                "Pitches and lengths follow 1/f^β: 0 jumps at random, 1 sounds most musical, and 2 drifts slowly.",
            ),
            Setting::new("scale", &mut self.scale, SCALE, "The musical scale."),
            Setting::new("notes", &mut self.notes, NOTES, "The number of notes in the tune."),
            Setting::new(
                "tempo",
                &mut self.tempo,
                TEMPO,
                "The tempo of the exported sound, in beats per minute.",
            ),
            Setting::new(
                "compare",
                &mut self.compare,
                Flag,
                "Show, and play in turn, the same noise as white, 1/f and brown.",
            ),
            Setting::seed(&mut self.seed),
        ]
    }

    fn viewport(&mut self) -> Viewport<'_> {
        Viewport::Whole("tune")
    }

    fn controls(&self, controls: &mut Controls<Self>) {
        controls
            .turn(PrimaryParameter, "β", |it, sign| {
                BETA.nudge(&mut it.beta, sign);
                it.compare = false;
            })
            .hint(1);
        controls
            .press(Compare, if self.compare { "one β" } else { "compare" }, |it| {
                it.compare = !it.compare;
            })
            .hint(2);
        controls.reseed("new tune").hint(3);
        controls.cycle(Method, "scale", SCALE, |it| &mut it.scale).hint(4);
        controls.play("sweep").hint(5);
        controls.adjust(SecondParameter, "notes", NOTES, |it| &mut it.notes).hint(6);
        controls.press(Rewind, "white noise", |it| (it.beta, it.compare) = (0.0, false));
    }

    fn status(&self, _frame: Frame, _stats: &RenderStats) -> Vec<String> {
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

    fn facts(&self, _frame: Frame, _stats: &RenderStats) -> Vec<Fact> {
        let score = self.score();
        let leaps: i32 = score.windows(2).map(|pair| (pair[1].pitch - pair[0].pitch).abs()).sum();
        vec![
            Fact::number("beta", self.beta),
            Fact::number("seconds", end(&score) * 60.0 / self.tempo),
            Fact::number("mean_leap", f64::from(leaps) / (score.len() - 1) as f64),
        ]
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
                label: "",
            }];
            let name = color_name(*beta).filter(|_| self.compare).unwrap_or("pitch");
            let scale = AxisScale::Named(
                NAMED_PITCHES.map(|(pitch, name)| (pitch, name.to_owned())).into(),
            );
            Plot { x: x.clone(), y: Axis { scale, ..Axis::new(name, 59.0, 86.0) }, series }
        };
        Ok(Drawing::Chart(Chart::new(tunes.iter().map(plot).collect(), ramp.clone())).into())
    }

    fn exports(&self) -> Option<&dyn Exports> {
        Some(self)
    }
}

impl Animation for Music {
    fn tick(&mut self, sign: Sign, _context: &ActionContext<'_>) -> TickResult {
        self.compare = false;
        Ok(Some(Tick::sweeping(&mut self.beta, BETA, sign)))
    }
}

impl Exports for Music {
    fn numbers(&self, _job: &mut Job<'_>) -> Result<Numbers, RenderError> {
        let score = self.score();
        let column = |part: fn(&Note) -> f64| score.iter().map(part).collect();
        Ok(Numbers::Table(vec![
            ("start", column(|note| note.start)),
            ("length", column(|note| note.length)),
            ("pitch", column(|note| note.pitch.into())),
        ]))
    }

    fn sound(&self, progress: Progress<'_>) -> Result<Option<Sound>, Cancelled> {
        Sound::of_notes(&self.score(), self.tempo, progress).map(Some)
    }
}
