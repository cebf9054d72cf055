//! Pictures standing in for each other. The tests make the worker's messages themselves.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::progressive::{ProgressivePicture, RenderState};
use super::rendered::Rendered;
use super::worker::{RenderUpdate, Worker, WorkerMessage};
use super::{RenderTask, Request, stand_in};
use crate::picture::{DraftLevel, Drawing, Frame, Grid, Offset, Output, Pixel, Raster, Rgb};
use crate::term::{CellStyle, ColorDepth, Glyphs};

/// For the Mandelbrot set in 4 by 4 pixels, panned to the right by some.
fn request(panned: i32) -> Request {
    let frame = Frame { output: Output::Glyphs, ..Frame::square(4, 4) };
    let scene = crate::kinds::default_scene("mandelbrot")
        .unwrap()
        .panned(Offset { x: panned, y: 0 }, frame)
        .unwrap();
    let cell_style = CellStyle { glyphs: Glyphs::Half, depth: ColorDepth::True, cell_aspect: 2.0 };
    Request { scene, colors: None, frame, cell_style, wants_facts: false, task: RenderTask::Render }
}

/// A picture whose ink rises from `first` by one in each column.
fn rendered(request: Arc<Request>, first: u8, draft_level: DraftLevel) -> Rendered {
    let pixels = Grid::from_fn(4, 4, |x, _| Pixel {
        draft_level,
        ..Pixel::new(Rgb::WHITE, first + x as u8)
    });
    let rendering = Raster::figure(pixels, Rgb::BLACK).into();
    Rendered {
        request,
        rendering,
        is_finished: draft_level == DraftLevel::FINISHED,
        age: Duration::ZERO,
        made: Instant::now(),
        detail: Vec::new(),
    }
}

fn top_row(drawing: &Drawing) -> Vec<u8> {
    let Drawing::Raster(raster, _) = drawing else { unreachable!() };
    raster.pixels.row(0).iter().map(|pixel| pixel.ink).collect()
}

#[test]
fn a_late_picture_stands_in_but_only_the_wanted_one_finishes() {
    let now = Instant::now();
    let mut picture = ProgressivePicture::new(Worker::start(Duration::ZERO, drop).unwrap(), now);
    let [old, new] = [0, 1].map(|panned| {
        picture.want(Some(request(panned)), now);
        Arc::clone(picture.wanted().unwrap())
    });
    let finished = |request: &Arc<Request>| WorkerMessage {
        request: Arc::clone(request),
        update: RenderUpdate::Picture(Arc::new(rendered(
            Arc::clone(request),
            1,
            DraftLevel::FINISHED,
        ))),
    };
    picture.receive(WorkerMessage { request: Arc::clone(&old), update: RenderUpdate::Progress(3) });
    picture.receive(finished(&old));
    assert_eq!(picture.progress(), Some(0));
    assert_eq!(
        top_row(&stand_in::best_of(picture.pictures(), &new, new.frame).unwrap().0),
        [2, 3, 4, 0]
    );
    picture.receive(finished(&new));
    picture.want(Some(request(1)), now);
    assert_eq!((picture.state(), picture.progress()), (RenderState::Finished, None));
}

#[test]
fn a_draft_replaces_only_what_it_improves_and_a_finished_picture_everything() {
    let older = rendered(Arc::new(request(0)), 1, DraftLevel::FINISHED);
    for (draft_level, expected) in
        [(DraftLevel::of_block(4), [2, 3, 4, 13]), (DraftLevel::FINISHED, [10, 11, 12, 13])]
    {
        let mut newer = rendered(Arc::new(request(1)), 10, draft_level);
        newer.inherit(&older);
        assert_eq!(top_row(&newer.rendering.drawing), expected);
    }
}
