//! One frame of a film, and the small pictures that an animation steers by.

use super::Player;
use crate::base::{Cancel, ProgressSink};
use crate::picture::{Frame, Raster};
use crate::scene::{
    Cache, Job, RenderError, RenderObserver, RenderStats, Scene, Steering, Unsupported, Zoom,
};

/// The autopilot steers by pictures of this height, so it takes the same path at every size.
const AUTOPILOT_HEIGHT: usize = 72;

/// Asks for the statistics that the autopilot steers by.
struct TargetObserver;

impl ProgressSink for TargetObserver {}

impl RenderObserver for TargetObserver {
    fn wants_facts(&self) -> bool {
        true
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Shot {
    /// What a picture file of it carries.
    pub scene: Scene,
    picture: ShotPicture,
}

#[derive(Clone, Debug, PartialEq)]
enum ShotPicture {
    /// That of this scene, which may have a dive's colours.
    Still(Scene),
    /// A part of a zoom, at this depth.
    Zoom(Zoom, f64),
}

impl Shot {
    pub fn still(scene: &Scene, player: Option<&Player>, frame: Frame) -> Self {
        let shown = scene.with_colors(player.and_then(|player| player.colors(scene, frame)));
        Self { scene: scene.clone(), picture: ShotPicture::Still(shown) }
    }

    pub fn of_zoom(scene: &Scene, zoom: &Zoom, index: usize) -> Self {
        let depth = zoom.depth(index);
        Self {
            scene: scene.placed(zoom.view(depth)),
            picture: ShotPicture::Zoom(zoom.clone(), depth),
        }
    }

    /// The same, without the pictures that a zoom shares among its frames.
    pub fn alone(self) -> Self {
        if let ShotPicture::Zoom(..) = self.picture {
            Self { picture: ShotPicture::Still(self.scene.clone()), ..self }
        } else {
            self
        }
    }

    pub fn raster(&self, job: &mut Job<'_>) -> Result<Raster, RenderError> {
        let drawing = match &self.picture {
            ShotPicture::Still(scene) => scene.render(job)?.drawing,
            ShotPicture::Zoom(zoom, depth) => {
                let ramp = self.scene.palette().ramp();
                self.scene
                    .clone()
                    .dive()
                    .ok_or(Unsupported::Animation)?
                    .zoom_frame(zoom, *depth, &ramp, job)?
            }
        };
        Ok(drawing.into_raster(job.frame))
    }
}

/// Renders the small pictures that an animation steers by.
pub struct SteeringRenderer<'a> {
    pub frame: Frame,
    cancel: &'a Cancel,
    cache: Cache,
}

impl<'a> SteeringRenderer<'a> {
    pub fn new(film: Frame, cancel: &'a Cancel) -> Self {
        let width = (AUTOPILOT_HEIGHT * film.width / film.height).clamp(1, 8 * AUTOPILOT_HEIGHT);
        Self { frame: Frame::square(width, AUTOPILOT_HEIGHT), cancel, cache: Cache::default() }
    }

    /// What the player's next tick needs to know of the scene.
    pub fn stats(
        &mut self,
        scene: &Scene,
        player: Option<&Player>,
    ) -> Result<RenderStats, RenderError> {
        self.cancel.check()?;
        if scene.steering() == Steering::None {
            return Ok(RenderStats::default());
        }
        let shown = scene.with_colors(player.and_then(|player| player.colors(scene, self.frame)));
        let mut stats = shown
            .render(&mut Job::new(self.frame, self.cancel, &mut self.cache, &TargetObserver))?
            .stats;
        if player.is_some_and(|player| player.wants_waypoints(scene, self.frame)) {
            scene.find_waypoints(&mut stats, self.cancel)?;
        }
        Ok(stats)
    }
}
