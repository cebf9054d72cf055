//! Plays a scene's animation. It owns all the state that is no setting of the scene.

use std::time::Duration;

use super::autopilot::{Autopilot, DiveStride};
use crate::picture::{Frame, View};
use crate::scene::{ActionContext, Scene, SceneError, Steering, Tick};

/// The explorer, the demo and the films differ only in when they ask it for the next tick.
#[derive(Clone, Debug)]
pub struct Player {
    /// How long the present scene is shown, and the direction of a sweep.
    tick: Tick,
    /// The time since the start at which the next tick is due.
    due: Duration,
    autopilot: Option<Autopilot>,
}

impl Player {
    /// Rewinds the scene if it has nothing left to play. A rewound scene is shown for `lead_in` before it
    /// starts to move, and any other for `least`.
    pub fn start(
        scene: &mut Scene,
        context: &ActionContext<'_>,
        least: Duration,
        lead_in: Duration,
    ) -> Self {
        let cued = scene.cued(context);
        let delay = if cued == *scene { least } else { lead_in };
        *scene = cued;
        Self { tick: Tick::after(delay), due: delay, autopilot: None }
    }

    pub fn tick(&self) -> Tick {
        self.tick
    }

    pub fn due(&self) -> Duration {
        self.due
    }

    /// Moves the scene on by one tick. Returns `false` at the end. The end and an error leave the scene as it is.
    pub fn advance(
        &mut self,
        scene: &mut Scene,
        context: &ActionContext<'_>,
    ) -> Result<bool, SceneError> {
        let next =
            match scene.view(context.frame).filter(|_| scene.steering() == Steering::Autopilot) {
                Some(view) => Some((
                    self.dived(DiveStride::TICK, scene, view, context)?,
                    Tick::after(Tick::FRAME_TIME),
                )),
                None => scene.played(self.tick.sign, context)?,
            };
        let Some((next, tick)) = next else { return Ok(false) };
        *scene = next;
        self.tick = tick;
        self.due += tick.delay;
        Ok(true)
    }

    /// Takes all the ticks that are due by this time since the start. Returns `false` at the end.
    pub fn advance_to(
        &mut self,
        time: Duration,
        scene: &mut Scene,
        context: &ActionContext<'_>,
    ) -> bool {
        while self.due <= time {
            if !self.advance(scene, context).unwrap_or(false) {
                return false;
            }
        }
        true
    }

    /// The scene, which has this view, one stride further into its dive.
    pub fn dived(
        &mut self,
        stride: DiveStride,
        scene: &Scene,
        view: View,
        context: &ActionContext<'_>,
    ) -> Result<Scene, SceneError> {
        let details = context.stats.details();
        let known = self.autopilot.take().filter(|autopilot| autopilot.view == view);
        let autopilot =
            self.autopilot.insert(known.unwrap_or_else(|| Autopilot::new(view, details)));
        autopilot.advance(stride, details, context.frame)?;
        let next = scene.placed(autopilot.view.clone());
        next.check_frame(context.frame).map(|()| next)
    }

    /// Lets the picture have its view's own colours, as it must at rest.
    pub fn pause(&mut self) {
        if let Some(autopilot) = &mut self.autopilot {
            autopilot.color_range = None;
        }
    }

    fn autopilot_at(&self, scene: &Scene, frame: Frame) -> Option<&Autopilot> {
        self.autopilot
            .as_ref()
            .filter(|autopilot| scene.view(frame).as_ref() == Some(&autopilot.view))
    }

    /// The range of colours that a dive gives to the scene.
    pub fn colors(&self, scene: &Scene, frame: Frame) -> Option<[f64; 2]> {
        Some(self.autopilot_at(scene, frame)?.color_range?.ends())
    }

    /// Whether the next tick needs `Scene::find_waypoints`.
    pub fn wants_waypoints(&self, scene: &Scene, frame: Frame) -> bool {
        self.autopilot_at(scene, frame).is_some_and(Autopilot::wants_waypoints)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kinds::tests::{in_context, scenes};
    use crate::scene::{Job, RenderStats};

    const FRAME: Duration = Tick::FRAME_TIME;

    #[test]
    fn every_animation_moves() {
        for opened in scenes() {
            let mut scene = opened.clone();
            in_context(&opened, |context| {
                let mut player = Player::start(&mut scene, context, Duration::ZERO, Duration::ZERO);
                let cued = scene.clone();
                let has_moved = player.advance(&mut scene, context).unwrap() && scene != cued;
                assert!(has_moved, "{}", scene.title());
            });
        }
    }

    #[test]
    fn a_rewound_scene_waits_and_then_takes_the_ticks_that_are_due() {
        let opened = crate::kinds::default_scene("tree").unwrap();
        let stats = RenderStats::default();
        let context = ActionContext::new(Frame::square(48, 32), &stats, &opened);
        let mut scene = opened.clone();
        let mut player =
            Player::start(&mut scene, &context, Duration::ZERO, Duration::from_secs(1));
        // A step of a tree lasts 450 ms.
        for (milliseconds, step, goes_on) in
            [(999, 0, true), (1000, 1, true), (1900, 3, true), (9000, 9, false)]
        {
            assert_eq!(
                player.advance_to(Duration::from_millis(milliseconds), &mut scene, &context),
                goes_on
            );
            assert_eq!(scene.status(context.frame, &stats)[0], format!("step {step}"));
        }
    }

    #[test]
    fn a_dive_changes_only_the_view_and_shows_its_colours_until_it_pauses() {
        let opened = crate::kinds::default_scene("mandelbrot").unwrap();
        let frame = Frame::square(96, 72);
        let stats = Job::standalone(frame, &(), |job| opened.render(job)).unwrap().stats;
        let context = ActionContext::new(frame, &stats, &opened);
        let mut scene = opened.clone();
        let mut player = Player::start(&mut scene, &context, FRAME, FRAME);
        assert!(player.advance(&mut scene, &context).unwrap());
        assert!(scene != opened && scene.shows_same_as(&opened));
        assert_ne!(scene.with_colors(player.colors(&scene, frame)), scene);
        assert_eq!(player.colors(&opened, frame), None);
        player.pause();
        assert_eq!(player.colors(&scene, frame), None);
    }
}
