//! What a key or a name can ask of the explorer.

use crate::app::prompt_command::PromptCommand;
use crate::base::Sign;
use crate::scene::{Direction, Scene, SceneAction, StepSize};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Pan(Direction, StepSize),
    /// Zoom by this power of two.
    ZoomBy(Sign, u32),
    Scene(SceneAction),
    Palette(Sign),
    Glyphs,
    /// Switch between real pixels and cells.
    Graphics,
    Tab(Sign),
    Undo,
    Redo,
    Reset,
    /// Go back or forward to a place where the view has rested.
    Place(Sign),
    /// Show or hide the map.
    Map,
    /// Go back to the page of the last tour or lesson.
    Return,
    Gallery,
    Settings,
    Colors,
    Terminal,
    Prompt,
    /// Open the command line with this command in it.
    Ask(PromptCommand),
    /// The same with the name of a video to save.
    ExportVideo,
    Copy,
    Help,
    Redraw,
    Suspend,
    Quit,
}

impl Action {
    /// The dozen that a new user needs first: those that a scene hints at, and some that always work.
    pub fn foremost(scene: &Scene) -> Vec<Self> {
        let always = [
            Self::Prompt,
            Self::Gallery,
            Self::Colors,
            Self::Place(Sign::Minus),
            Self::Undo,
            Self::Ask(PromptCommand::Save),
        ];
        let spare = [
            Self::Settings,
            Self::Tab(Sign::Plus),
            Self::Palette(Sign::Plus),
            Self::Reset,
            Self::Copy,
            Self::Quit,
        ];
        let own = Self::hinted_by(scene).into_iter().take(spare.len());
        own.chain(always).chain(spare).take(always.len() + spare.len()).collect()
    }

    /// Those that matter most in a scene, in order. One that hints at zooming hints at panning too.
    pub fn hinted_by(scene: &Scene) -> Vec<Self> {
        let with_pan = |action: SceneAction| {
            let pan = Self::Pan(Direction::Left, StepSize::Normal);
            matches!(action, SceneAction::Zoom(_))
                .then_some(pan)
                .into_iter()
                .chain([Self::Scene(action)])
        };
        scene.hints().into_iter().flat_map(with_pan).collect()
    }
}
