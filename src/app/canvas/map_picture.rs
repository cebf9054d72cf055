//! Renders the map, on a worker that exists only while the map is shown.

use std::sync::Arc;
use std::time::Instant;

use super::map::OverviewMap;
use super::policy;
use super::progressive::{Arrival, ProgressivePicture};
use super::request::Request;
use super::worker::{Worker, WorkerMessage};
use crate::base::threads::OutOfThreads;
use crate::picture::{Drawing, Frame};

#[derive(Default)]
pub struct MapPicture {
    picture: Option<ProgressivePicture>,
    /// The newest that fits the wanted frame.
    pub map: Option<Arc<OverviewMap>>,
}

impl MapPicture {
    pub fn want(
        &mut self,
        request: Option<Request>,
        now: Instant,
        notify: impl Fn(WorkerMessage) + Send + Sync + 'static,
    ) -> Result<(), OutOfThreads> {
        let Some(request) = request else {
            *self = Self::default();
            return Ok(());
        };
        let picture = match &mut self.picture {
            Some(picture) => picture,
            none => none
                .insert(ProgressivePicture::new(Worker::start(policy::CELL_GRACE, notify)?, now)),
        };
        let form = |request: &Request| (request.frame, request.scene.info().name);
        if picture.wanted().is_none_or(|wanted| **wanted != request) {
            self.map
                .take_if(|_| picture.wanted().is_none_or(|wanted| form(wanted) != form(&request)));
            picture.want(Some(request), now);
            picture.start(None, None);
        }
        Ok(())
    }

    pub fn receive(&mut self, message: WorkerMessage) -> Option<()> {
        let picture = self.picture.as_mut()?;
        let Arrival::Picture(rendered) = picture.receive(message)? else { return None };
        let Request { scene, frame, .. } = &*rendered.request;
        let (Drawing::Raster(raster, _) | Drawing::Beside(raster, ..)) =
            &rendered.rendering.drawing
        else {
            return None;
        };
        picture.wanted().filter(|wanted| wanted.frame == *frame)?;
        self.map = Some(Arc::new(OverviewMap {
            raster: raster.clone(),
            frame: Frame { width: raster.pixels.width(), ..*frame },
            whole: scene.view(*frame)?,
            marker: scene.palette().ramp().marker(),
        }));
        Some(())
    }
}
