//! A learner's courses: what is due, grades, news and files.
//!
//! [`Learner::refresh`] fetches and stores. Every page is then read from the store, at once and offline.

mod feeds;
mod fetch;
mod files;
mod plan;
mod refresh;
pub mod reminders;
mod routes;
mod schedule;
mod standing;
mod stored;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use jiff::{Timestamp, ZonedDateTime};
pub use lms_coursework::changes::{Change, ChangeKind};
pub use lms_coursework::deadlines::Deadline;
pub use lms_coursework::files::{CourseFile, LeftOut, Omission};
pub use lms_coursework::model::{
    Announcement, Assignment, Course, CourseState, DeadlineKind, Grade, GradeKind, Module, RemoteFile,
    RichText, Submission, Topic, Work, WorkStatus,
};
pub use lms_coursework::pages::{CoursePage, FilesPage};
pub use lms_coursework::plan::{CourseChoices, Plan, Task};
pub use lms_coursework::search::{Hit, HitKind, SearchResults};
pub use lms_coursework::sources::{Source, Unavailable};
pub use lms_coursework::standing::{Basis, Entered, Split, Standing, StandingGroup, StandingItem};
pub use lms_coursework::today::{Agenda, AgendaItem, DueItem, Today};
pub use lms_coursework::when::{Period, When};
use lms_coursework::{ics, names, pages, read, search};

pub use self::files::{
    FailedFile, FileList, KeptFile, MirrorOptions, MirrorOutcome, MirrorProgress, MirrorReport, MirroredFile,
};
pub use self::refresh::idle_wait;
use self::routes::Routes;
pub use self::schedule::{Round, RoundOutcome};
pub use self::standing::CourseStanding;
use self::stored::{LAST_VISIT, TICKED};
use crate::{Code, Core, Error, Profile, Result, Session};

const MIRROR_FOLDER: &str = "mirror-folder";

/// The learner who is signed in to one profile.
#[derive(Clone)]
pub struct Learner {
    core: Core,
    profile: Profile,
}

impl Learner {
    /// For the named profile, or the one last used. This touches neither the keychain nor the network.
    pub fn new(core: &Core, profile: Option<&str>) -> Result<Self> {
        Ok(Self { core: core.clone(), profile: core.profile(profile)? })
    }

    /// The Today page, as of `now` and in its time zone.
    pub fn agenda(&self, now: &ZonedDateTime) -> Result<Agenda> {
        Ok(self.overview()?.at(now, self.plan()?, &self.own(TICKED)?, self.own(LAST_VISIT)?))
    }

    /// What is due and what is new, as of `now` and in its time zone.
    pub fn today(&self, now: &ZonedDateTime) -> Result<Today> {
        self.agenda(now).map(Today::from)
    }

    /// The deadlines as an iCalendar file.
    pub fn calendar(&self, now: &ZonedDateTime) -> Result<String> {
        Ok(ics::export(&self.today(now)?, self.profile.host.host_str().unwrap_or_default(), now.timestamp()))
    }

    /// Writes [`Self::calendar`] to `path`.
    pub fn export_calendar(&self, now: &ZonedDateTime, path: &Path) -> Result<()> {
        crate::write_private_file(path, self.calendar(now)?.as_bytes())
    }

    /// Every course, current ones first.
    pub fn courses(&self) -> Result<Vec<CoursePage>> {
        let snapshot = self.snapshot()?;
        let organisation = snapshot.organisation().cloned();
        Ok(pages::courses(snapshot)
            .into_iter()
            .filter(|page| Some(&page.course) != organisation.as_ref())
            .collect())
    }

    /// Every course, and the institution's own page of announcements.
    pub fn courses_and_organisation(&self) -> Result<Vec<CoursePage>> {
        Ok(pages::courses(self.snapshot()?))
    }

    /// One course, or the institution, by its org unit ID.
    pub fn course(&self, id: &str) -> Result<CoursePage> {
        let page = self.courses_and_organisation()?.into_iter().find(|page| page.course.id == id);
        page.ok_or_else(|| Error::new(Code::NotFound, "You are no longer enrolled in that course."))
    }

    /// Every file of every open course.
    pub fn files(&self) -> Result<FilesPage> {
        self.profile.require_api()?;
        Ok(pages::files(&self.snapshot()?))
    }

    /// Whatever holds all the words of `query`, in any case and with or without accents.
    pub fn search(&self, query: &str) -> Result<SearchResults> {
        Ok(search::search(&self.snapshot()?, &self.plan()?, query))
    }

    /// When the oldest of what is stored from `sources` was fetched. With no sources, the list of courses.
    pub fn updated(&self, sources: &[Source]) -> Result<Option<Timestamp>> {
        Ok(self.snapshot()?.updated(sources))
    }

    /// Ticks a deadline off, or back on. Brightspace is not told.
    pub fn tick(&self, deadline: &str, done: bool) -> Result<()> {
        self.change_own(TICKED, |ticked: &mut BTreeSet<String>| {
            ticked.remove(deadline);
            ticked.extend(done.then(|| deadline.to_owned()));
            Ok(())
        })
    }

    /// Notes that the learner has seen what was found up to `now`.
    pub fn record_visit(&self, now: Timestamp) -> Result<()> {
        self.change_own(LAST_VISIT, |visit| {
            *visit = Some(now);
            Ok(())
        })
    }

    /// Downloads the file with that route into `folder`, overwriting nothing, and says where it is.
    /// `progress` hears the bytes so far and, if known, in all.
    pub async fn download(
        &self,
        route: &str,
        folder: &Path,
        progress: impl FnMut(u64, Option<u64>) + Send,
    ) -> Result<PathBuf> {
        let listing = lms_coursework::files::list(&self.snapshot()?);
        let listed = listing.files.into_iter().find(|listed| listed.found.file.route == route);
        let listed =
            listed.ok_or_else(|| Error::new(Code::NotFound, "That file is no longer in the course."))?;
        files::download(&Routes::new(&self.session().await?).await?, &listed, folder, progress).await
    }

    /// Refreshes the listings, then brings `folder` in step with them. Dropping the future cancels it.
    pub async fn mirror(
        &self,
        folder: &Path,
        progress: impl FnMut(&MirrorProgress) + Send,
    ) -> Result<MirrorReport> {
        Ok(self.mirror_with(folder, &MirrorOptions::default(), progress).await?.report)
    }

    /// [`Self::mirror`] with options, which also names all that it leaves out.
    pub async fn mirror_with(
        &self,
        folder: &Path,
        options: &MirrorOptions,
        progress: impl FnMut(&MirrorProgress) + Send,
    ) -> Result<MirrorOutcome> {
        let routes = Routes::new(&self.session().await?).await?;
        let mirror = files::Mirror::open(folder, options.largest_file)?;
        if !options.skip_refresh {
            self.refresh(&Source::FILES).await?;
        }
        let listing = lms_coursework::files::list(&self.snapshot()?).without_switched_off(&self.plan()?);
        mirror.run(&routes, listing, progress).await
    }

    /// The folder last chosen for a mirror, or else one named after the profile.
    pub fn mirror_folder(&self) -> Result<PathBuf> {
        let suggested = || {
            user_folder(dirs::document_dir(), "Documents")
                .join("Brightspace")
                .join(names::safe_folder_name(&self.profile.name))
        };
        Ok(self.core.saved_get(MIRROR_FOLDER, &self.profile.id)?.unwrap_or_else(suggested))
    }

    /// Remembers a folder as typed, and gives its full path. `~` is the home folder.
    pub fn set_mirror_folder(&self, typed: &str) -> Result<PathBuf> {
        let folder = Path::new(typed.trim().trim_matches('"'));
        let in_home = folder.strip_prefix("~").ok().zip(dirs::home_dir()).map(|(rest, home)| home.join(rest));
        let folder = in_home.unwrap_or_else(|| folder.to_owned());
        if !folder.is_absolute() {
            return Err(Error::new(Code::Invalid, "Give the folder’s full path, or choose it."));
        }
        self.core.saved_put(MIRROR_FOLDER, &self.profile.id, &folder)?;
        Ok(folder)
    }

    /// Opens a web or mail link from a course in the browser. Any other kind is refused.
    pub fn open_link(&self, link: &str) -> Result<()> {
        let refused = || Error::new(Code::Invalid, "Only web and mail links can be opened.");
        crate::open_in_browser(&read::web_address(&self.profile.host, link).ok_or_else(refused)?)
    }

    async fn session(&self) -> Result<Session> {
        self.core.session(Some(&self.profile.id)).await
    }
}

/// Where single downloads go.
pub fn downloads_folder() -> PathBuf {
    user_folder(dirs::download_dir(), "Downloads")
}

/// Opens a folder in the system's file manager.
pub fn show_folder(folder: &Path) -> Result<()> {
    if !folder.is_dir() {
        return Err(Error::file("open", folder, "there is no such folder yet"));
    }
    crate::platform::open(folder.as_os_str()).map_err(|cause| Error::file("open", folder, cause))
}

fn user_folder(configured: Option<PathBuf>, usual_name: &str) -> PathBuf {
    configured.unwrap_or_else(|| dirs::home_dir().unwrap_or_default().join(usual_name))
}
