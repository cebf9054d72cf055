//! Decides what is rendered and shown when. It only maps times to times, and reads no clock.

use std::time::Duration;

use crate::term::{IN_MOTION, LinkSpeed, MovingPicture};

/// Work that is done sooner than this shows no progress bar.
pub const PROGRESS_AFTER: Duration = Duration::from_millis(200);
/// A job for cells ignores cancellation for this long, which is enough for a first draft.
pub const CELL_GRACE: Duration = Duration::from_millis(16);
/// The time in which a preview should be rendered, and for which it cannot be cancelled.
pub const PREVIEW_TIME: Duration = Duration::from_millis(22);
pub const PREVIEW_GRACE: Duration = Duration::from_millis(50);
/// The pixels of a kind's first preview, and the most of any.
pub const FIRST_PREVIEW_PIXELS: f64 = 120_000.0;
const MOST_PREVIEW_PIXELS: f64 = 400_000.0;
/// A full picture that takes less than this needs no preview, unless changes come in a stream.
const QUICK: Duration = Duration::from_millis(90);
/// In a stream of changes, the full picture is begun this long after the last preview.
const SETTLE: Duration = Duration::from_millis(200);
/// A full picture's first draft waits this long, since each draft is sent to the terminal whole.
const FIRST_DRAFT: Duration = Duration::from_millis(300);
/// After a move it is mostly the old picture in the new colours, and is due as the glide ends. On a slow
/// link it is only worth sending if the finished picture is far off.
const FIRST_MOVED_DRAFT: Duration = Duration::from_millis(70);
const FIRST_SLOW_DRAFT: Duration = Duration::from_secs(2);
/// A view is near a picture that has to be enlarged or shrunk by this much at most.
pub const NEAR: f64 = 4.0;
/// Cells that take less than this are rendered for each frame of a glide. Others are resampled.
pub const QUICK_CELLS: Duration = Duration::from_millis(30);

/// What led to a request. A key must be answered at once, and an animation can wait.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Key,
    Tick,
}

/// A short wait for a new picture avoids flicker and saves bandwidth.
pub struct Waits {
    /// Before the screen shows older cells, reprojected, and before the worker sends a draft of new ones.
    pub screen: Duration,
    pub cell_draft: Duration,
    /// Both of those, for an image.
    image: Duration,
    /// Before an older image is moved to a view that is not near, or to the next of an animation.
    pub stay: Duration,
    /// On a slow link, before an image is begun. A slow animation must not show tiles between its steps.
    rest: Duration,
}

impl Cause {
    pub fn waits(self) -> Waits {
        let [screen, cell_draft, image, stay, rest] = match self {
            Self::Key => [3, 10, 35, 80, 300],
            Self::Tick => [160, 150, 160, 400, 1500],
        }
        .map(Duration::from_millis);
        Waits { screen, cell_draft, image, stay, rest }
    }
}

/// All that the plan for an image depends on.
#[derive(Clone, Copy)]
pub struct Situation {
    pub moving_picture: MovingPicture,
    pub link_speed: LinkSpeed,
    pub cause: Cause,
    /// The time since the image before was asked for, if there was one.
    pub since_last: Option<Duration>,
    /// How long that one took, if it was finished and of the same kind.
    pub last_full_time: Option<Duration>,
    /// Whether a finished picture of the same scene is at hand.
    pub is_known: bool,
    /// Whether a picture of another view is, and whether it shows all of this one better than a preview.
    pub is_moved: bool,
    pub is_covered: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ImagePlan {
    /// Whether a preview is rendered first, and when its first draft is due.
    pub preview: Option<Duration>,
    /// The pause before the full picture: from the preview's end if there is one, and else from now.
    pub full_after: Duration,
    pub first_full_draft: Option<Duration>,
    /// When to show the annotations over an older picture, if no newer one has come.
    pub stand_in_after: Option<Duration>,
}

impl Situation {
    pub fn plan(self) -> ImagePlan {
        let waits = self.cause.waits();
        if self.moving_picture == MovingPicture::Glyphs {
            let full_after = self.since_last.map_or(Duration::ZERO, |_| waits.rest);
            return ImagePlan {
                preview: None,
                full_after,
                first_full_draft: None,
                stand_in_after: None,
            };
        }
        let is_in_motion = self.since_last.is_some_and(|time| time < IN_MOTION);
        let limit = if is_in_motion { PREVIEW_TIME } else { QUICK };
        let is_quick = self.last_full_time.is_some_and(|time| time < limit);
        // An animation steers by the picture of each tick.
        let is_covered = self.is_covered && self.cause == Cause::Key;
        let preview = (!is_quick && !self.is_known && !is_covered).then_some(waits.image);
        ImagePlan {
            preview,
            full_after: if is_in_motion && preview.is_some() { SETTLE } else { Duration::ZERO },
            first_full_draft: Some(match self.link_speed {
                LinkSpeed::Slow => FIRST_SLOW_DRAFT,
                LinkSpeed::Fast if self.is_moved => FIRST_MOVED_DRAFT,
                LinkSpeed::Fast => FIRST_DRAFT,
            }),
            stand_in_after: Some(if is_quick { waits.image.max(limit) } else { waits.image }),
        }
    }
}

/// The pixels that previews should have, after one of so many `pixels` took this `time`. The number falls
/// at once and rises slowly, and stays as it is within a wide band, since a new size empties the cache.
pub fn preview_pixels(before: f64, pixels: f64, time: Duration) -> f64 {
    match PREVIEW_TIME.div_duration_f64(time) {
        speed @ ..0.7 => before.min(pixels * speed.max(0.3)),
        1.6.. => (1.2 * before).min(MOST_PREVIEW_PIXELS),
        _ => before,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const AT_REST: Situation = Situation {
        moving_picture: MovingPicture::Image,
        link_speed: LinkSpeed::Fast,
        cause: Cause::Key,
        since_last: Some(Duration::from_secs(5)),
        last_full_time: None,
        is_known: false,
        is_moved: false,
        is_covered: false,
    };

    fn after(milliseconds: u64) -> Duration {
        Duration::from_millis(milliseconds)
    }

    #[test]
    fn a_slow_link_gets_only_the_finished_image_and_only_at_rest() {
        let slow = Situation { moving_picture: MovingPicture::Glyphs, ..AT_REST };
        let [first, key, tick] = [
            Situation { since_last: None, ..slow },
            slow,
            Situation { cause: Cause::Tick, ..slow },
        ]
        .map(Situation::plan);
        assert!(
            first.full_after.is_zero()
                && key.full_after > IN_MOTION
                && tick.full_after > after(1000)
        );
        assert_eq!((key.preview, key.stand_in_after, key.first_full_draft), (None, None, None));
    }

    #[test]
    fn a_preview_is_left_out_where_the_full_picture_is_quick_enough_or_known() {
        let quick = Situation { last_full_time: Some(after(60)), ..AT_REST };
        let held = Situation { since_last: Some(after(30)), ..quick };
        let situations = [AT_REST, quick, held, Situation { is_known: true, ..held }];
        assert_eq!(
            situations.map(|situation| situation.plan().preview.is_some()),
            [true, false, true, false]
        );
        assert!(quick.plan().stand_in_after > quick.last_full_time);
    }

    #[test]
    fn a_key_that_zooms_in_needs_no_preview_but_a_tick_does() {
        let zoomed = Situation { is_moved: true, is_covered: true, ..AT_REST };
        assert!(zoomed.plan().preview.is_none() && zoomed.plan().full_after.is_zero());
        assert!(Situation { cause: Cause::Tick, ..zoomed }.plan().preview.is_some());
    }

    #[test]
    fn a_stream_of_changes_does_not_start_full_pictures_between_them() {
        assert!(Situation { since_last: Some(after(30)), ..AT_REST }.plan().full_after > after(30));
        assert!(AT_REST.plan().full_after.is_zero());
    }

    #[test]
    fn previews_settle_on_a_size_that_takes_about_their_time() {
        for pixels_per_second in [3e5, 4e6, 1e9] {
            let time = |pixels: f64| Duration::from_secs_f64(pixels / pixels_per_second);
            let next = |pixels: f64| preview_pixels(pixels, pixels, time(pixels));
            let settled = (0..20).fold(FIRST_PREVIEW_PIXELS, |pixels, _| next(pixels));
            assert!((next(settled) - settled).abs() < 1.0 && time(settled) < after(33));
            assert!(time(settled) > after(13) || settled >= MOST_PREVIEW_PIXELS);
        }
    }
}
