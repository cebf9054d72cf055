//! Small pictures of many scenes, which a thread of their own renders and lays out.

mod request;
mod sheet;
mod store;

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

pub use request::{SheetRequest, ThumbnailLayout, ThumbnailSlot};
pub use sheet::ContactSheet;

use crate::base::threads::{self, OutOfThreads};
use crate::base::{Cancel, Cancelled, Generation};
use crate::term;
use store::ThumbnailStore;

/// The longest that the screen waits for the thumbnails that it had to move to their new places.
const SCREEN_WAIT: Duration = Duration::from_millis(40);
/// Each thumbnail gets the first of these times, and those that are not finished then get the next. So
/// a slow scene does not hold up the others.
const TIME_LIMITS: [Duration; 3] =
    [Duration::from_millis(200), Duration::from_secs(1), Duration::from_secs(5)];
/// After this time on one page, no thumbnail gets a second try.
const PAGE_TIME: Duration = Duration::from_secs(20);
/// Thumbnails that are finished within this time arrive together.
const SHEET_INTERVAL: Duration = Duration::from_millis(60);
/// Its images are numbered from here, beyond any of the canvas.
const FIRST_NUMBER: u64 = 1 << 48;

type SheetJob = (Arc<SheetRequest>, Cancel);

pub struct Thumbnails {
    notify: Arc<dyn Fn(ContactSheet) + Send + Sync>,
    /// The thread is started when it is first needed.
    jobs: Option<Result<Sender<SheetJob>, OutOfThreads>>,
    generation: Generation,
    wanted: Option<(Arc<SheetRequest>, Instant)>,
    sheet: Option<ContactSheet>,
}

impl Thumbnails {
    /// The caller must pass what `notify` gets to `receive`.
    pub fn new(notify: impl Fn(ContactSheet) + Send + Sync + 'static) -> Self {
        Self {
            notify: Arc::new(notify),
            jobs: None,
            generation: Generation::default(),
            wanted: None,
            sheet: None,
        }
    }

    /// Nothing happens for a request that equals the last.
    pub fn want(
        &mut self,
        request: Option<SheetRequest>,
        now: Instant,
    ) -> Result<(), OutOfThreads> {
        if self.request() == request.as_ref() {
            return Ok(());
        }
        let cancel = self.generation.advance();
        self.sheet = None;
        self.wanted = request.map(|request| (Arc::new(request), now));
        let Some((request, _)) = &self.wanted else { return Ok(()) };
        let jobs = self.jobs.get_or_insert_with(|| {
            let (jobs, inbox) = mpsc::channel();
            let notify = Arc::clone(&self.notify);
            threads::spawn(move || serve(&inbox, &*notify)).map(|_| jobs)
        });
        // Sending fails only if the thread has panicked, which ends the program anyway.
        let _ = jobs.as_ref().map_err(|&error| error)?.send((Arc::clone(request), cancel));
        Ok(())
    }

    pub fn receive(&mut self, sheet: ContactSheet) {
        if self.wanted.as_ref().is_some_and(|(wanted, _)| Arc::ptr_eq(wanted, &sheet.request)) {
            self.sheet = Some(sheet);
        }
    }

    pub fn request(&self) -> Option<&SheetRequest> {
        self.wanted.as_ref().map(|(request, _)| &**request)
    }

    /// The thumbnails that have arrived for the request.
    pub fn sheet(&self) -> Option<&ContactSheet> {
        self.sheet.as_ref()
    }

    pub fn screen_waits_until(&self, now: Instant) -> Option<Instant> {
        let (_, asked) = self.wanted.as_ref().filter(|_| self.sheet.is_none())?;
        Some(*asked + SCREEN_WAIT).filter(|&until| now < until)
    }
}

impl Drop for Thumbnails {
    fn drop(&mut self) {
        self.generation.advance();
    }
}

fn serve(inbox: &Receiver<SheetJob>, notify: &(dyn Fn(ContactSheet) + Sync)) {
    term::lower_priority();
    // With a pool of their own, thumbnails do not queue behind a slow picture.
    let pool = threads::separate_pool(term::lower_priority);
    let mut renderer =
        SheetRenderer { store: ThumbnailStore::default(), number: FIRST_NUMBER, notify };
    while let Ok(first) = inbox.recv() {
        let (request, cancel) = inbox.try_iter().last().unwrap_or(first);
        let mut work = || _ = renderer.fill(&request, &cancel);
        match &pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}

struct SheetRenderer<'a> {
    store: ThumbnailStore,
    /// That of the last sheet.
    number: u64,
    notify: &'a (dyn Fn(ContactSheet) + Sync),
}

impl SheetRenderer<'_> {
    /// Sends a sheet with what it has, and a better one whenever it has more.
    fn fill(&mut self, request: &Arc<SheetRequest>, cancel: &Cancel) -> Result<(), Cancelled> {
        let started = Instant::now();
        self.store.begin_page();
        let subject = self.number + 1;
        let mut send = |store: &mut ThumbnailStore| {
            self.number += 1;
            (self.notify)(ContactSheet::new(Arc::clone(request), store, subject, self.number));
            Instant::now()
        };
        let mut last_sheet = send(&mut self.store);
        let (in_view, ahead): (Vec<_>, Vec<_>) =
            request.layout.slots.iter().partition(|slot| slot.area.intersects(request.layout.area));
        let mut rounds: Vec<_> = TIME_LIMITS.iter().map(|&limit| (&in_view, limit)).collect();
        rounds.insert(2, (&ahead, TIME_LIMITS[0]));
        for (slots, limit) in rounds {
            let mut has_news = false;
            for (scene, frame) in request
                .pictures(slots)
                .take_while(|_| limit == TIME_LIMITS[0] || started.elapsed() < PAGE_TIME)
            {
                if has_news && (last_sheet.elapsed() > SHEET_INTERVAL || limit > TIME_LIMITS[0]) {
                    last_sheet = send(&mut self.store);
                    has_news = false;
                }
                has_news |= self.store.render(scene, frame, limit, cancel)?
                    && std::ptr::eq(slots, &raw const in_view);
            }
            if has_news {
                last_sheet = send(&mut self.store);
            }
        }
        Ok(())
    }
}
