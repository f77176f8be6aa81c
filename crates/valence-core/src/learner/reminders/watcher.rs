//! The watcher: it keeps the data fresh, and gives notices.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use jiff::{Timestamp, ZonedDateTime};
use lms_coursework::notices::{Notice, messages};
use tokio::sync::Notify;
use tokio::time::{sleep, timeout};

use super::lock::Lock;
use super::mirroring::LastMirror;
use super::switch::{LOOK_EVERY, Switch};
use crate::learner::{Learner, Round};
use crate::log::OrLog;
use crate::platform::{Notifier, pass_on_clicks};
use crate::{Code, Core, Error, Result};

/// How often the clock is read. No longer wait is ever set, since a timer knows nothing of sleep or of a new time.
const TICK: Duration = Duration::from_secs(15);
/// How long notices wait for a round that is under way, which may find that the work has been done.
const HEAD_START: Duration = Duration::from_secs(10);

/// Where notices go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outlet {
    /// To the desktop, and then to the listener.
    Desktop,
    /// To the listener alone.
    Listener,
}

/// What a watcher tells its listener.
#[non_exhaustive]
pub enum Event<'a> {
    /// A notice is given. If the listener fails, the watcher ends, and what nobody got is still owed.
    Notice(&'a Notice),
    /// The scheduled mirror has run.
    Mirrored(&'a LastMirror),
    /// Something failed that will be tried again. It is told once for as long as it lasts.
    Trouble(&'a Error),
}

/// Watches every profile of the data folder `home` that is signed in, for as long as the [`Switch`] wants this
/// process to. While a watcher runs in a terminal, it waits.
pub async fn run_in_background(home: &Path) -> Result<()> {
    let switch = Switch::of(home);
    let Some(mark) = switch.claim()? else { return Ok(()) };
    crate::log::start(home);
    let watcher = Watcher::new(&Core::open(home)?, None, Outlet::Desktop, &|_| Ok(()));
    let watcher = Watcher { is_background: true, ..watcher };
    let released = async {
        while switch.is_claimed_by(&mark) {
            sleep(LOOK_EVERY).await;
        }
    };
    let watching = async {
        loop {
            match Lock::take(home)? {
                Some(_lock) => return watcher.watch().await,
                None => sleep(LOOK_EVERY).await,
            }
        }
    };
    tokio::select! {
        () = released => Ok(()),
        ended = watching => ended,
    }
}

/// Keeps a data folder fresh and gives its notices.
pub struct Watcher<'a> {
    core: Core,
    profile: Option<String>,
    is_background: bool,
    minutes_before: Option<Vec<u32>>,
    show_grades: bool,
    /// A folder and a limit for one file.
    mirror: Option<(PathBuf, Option<u64>)>,
    notifier: Option<Notifier>,
    listener: &'a dyn Fn(Event) -> Result<()>,
    /// What last went wrong with each piece of work, by profile ID and the work's name.
    troubles: RefCell<HashMap<(String, &'static str), Error>>,
}

impl<'a> Watcher<'a> {
    /// For the named profile, or else whichever was last used.
    pub fn new(
        core: &Core,
        profile: Option<&str>,
        outlet: Outlet,
        listener: &'a dyn Fn(Event) -> Result<()>,
    ) -> Self {
        Self {
            core: core.clone(),
            profile: profile.map(str::to_owned),
            is_background: false,
            minutes_before: None,
            show_grades: false,
            mirror: None,
            notifier: (outlet == Outlet::Desktop).then(Notifier::default),
            listener,
            troubles: RefCell::default(),
        }
    }

    /// Reminds at these times, if any are given, and with `show_grades` shows grades, whatever is saved.
    pub fn overriding(self, minutes_before: Option<Vec<u32>>, show_grades: bool) -> Result<Self> {
        super::check(minutes_before.as_deref().unwrap_or_default())?;
        Ok(Self { minutes_before, show_grades, ..self })
    }

    /// Keeps `folder` in step with the course files of at most `largest_file` bytes, whatever is saved.
    #[must_use]
    pub fn mirroring(self, folder: PathBuf, largest_file: Option<u64>) -> Self {
        Self { mirror: Some((folder, largest_file)), ..self }
    }

    /// Refreshes everything and gives what is owed, which it does even if the refresh fails. It may run beside
    /// another watcher. Its notifications take no click, as nothing stays to hear one.
    pub async fn run_once(&self) -> Result<()> {
        let learner = Learner::new(&self.core, self.profile.as_deref())?;
        learner.start_noticing(&ZonedDateTime::now()).or_log("start noticing");
        let failure = learner.run_round(Round::Full, Timestamp::now()).await.failure;
        let shown = self.give(&learner, false).await?;
        match failure {
            // Reminders need no network.
            Some(error) if error.code == Code::Offline && learner.updated(&[])?.is_some() => {
                (self.listener)(Event::Trouble(&error))?;
            }
            Some(error) => return Err(error),
            None => self.mirror(&learner).await?,
        }
        shown
    }

    /// Watches until the future is dropped. It fails if another watcher runs for the data folder.
    pub async fn run(&self) -> Result<()> {
        self.core.profile(self.profile.as_deref())?;
        // Whoever asks whether the lock is held holds it for an instant.
        for _ in 0..5 {
            if let Some(_lock) = Lock::take(self.core.home())? {
                return self.watch().await;
            }
            sleep(LOOK_EVERY / 10).await;
        }
        let message = "A watcher is already running for this data folder, in another terminal or because \
                       Reminders are on in the window.";
        Err(Error::new(Code::System, message))
    }

    /// Fetching and giving go on side by side, so that no slow server or long download holds a reminder back.
    async fn watch(&self) -> Result<()> {
        let (tick, refreshed) = (Notify::new(), Notify::new());
        let fetching = async {
            for ticks in 0_u64.. {
                tick.notified().await;
                let learners = self.learners();
                for learner in &learners {
                    self.refresh(learner, ticks == 0).await;
                }
                refreshed.notify_waiters();
                for learner in learners {
                    self.report(&learner.profile.id, "mirror", self.mirror(&learner).await);
                }
            }
        };
        let giving = async {
            loop {
                let round = refreshed.notified();
                tick.notify_one();
                // A round that is slower than this is not waited for.
                let _ = timeout(HEAD_START, round).await;
                for learner in self.learners() {
                    self.report(&learner.profile.id, "notices", self.give(&learner, true).await?);
                }
                for _ in 0..TICK.as_secs() {
                    sleep(Duration::from_secs(1)).await;
                    pass_on_clicks();
                }
            }
        };
        tokio::select! {
            () = fetching => Ok(()),
            ended = giving => ended,
        }
    }

    /// They are found afresh each time, as another process may have signed in or out. The built-in sandbox's
    /// made-up deadlines are of interest only while it is the profile in use.
    fn learners(&self) -> Vec<Learner> {
        let profiles = if self.is_background {
            self.core.profiles().map(|all| {
                let wanted = all
                    .into_iter()
                    .enumerate()
                    .filter(|(place, it)| it.account.is_some() && (*place == 0 || !it.sandbox));
                wanted.map(|(_, profile)| profile).collect()
            })
        } else {
            self.core.profile(self.profile.as_deref()).map(|profile| vec![profile])
        };
        let profiles = self.report("", "profiles", profiles).unwrap_or_default();
        profiles.into_iter().map(|profile| Learner { core: self.core.clone(), profile }).collect()
    }

    /// Does a round if one is due, or `at_once`.
    async fn refresh(&self, learner: &Learner, at_once: bool) {
        learner.start_noticing(&ZonedDateTime::now()).or_log("start noticing");
        if let Some(outcome) = learner.run_idle_round_if_due(at_once, Timestamp::now()).await {
            self.report(&learner.profile.id, "refresh", outcome);
        }
    }

    async fn mirror(&self, learner: &Learner) -> Result<()> {
        let Some(choices) = self.mirror.clone().or(learner.saved_mirror_choices()?) else { return Ok(()) };
        let report = learner.mirror_if_due(choices, Timestamp::now()).await?;
        report.map_or(Ok(()), |report| (self.listener)(Event::Mirrored(&report)))
    }

    /// Gives what is owed. The outer failure is the listener's, and the inner one may pass.
    async fn give(&self, learner: &Learner, clickable: bool) -> Result<Result<()>> {
        let owed = super::preferences(&self.core).and_then(|mut preferences| {
            preferences.minutes_before = self.minutes_before.clone().unwrap_or(preferences.minutes_before);
            preferences.show_grades |= self.show_grades;
            learner.take_notices(&preferences, &ZonedDateTime::now())
        });
        let owed = match owed {
            Ok(owed) => owed,
            Err(error) => return Ok(Err(error)),
        };
        let put_back = |notices: &[Notice]| learner.put_back(notices).or_log("put notices back");
        let Some(notifier) = &self.notifier else {
            for (place, notice) in owed.iter().enumerate() {
                (self.listener)(Event::Notice(notice)).inspect_err(|_| {
                    put_back(&owed[place..]);
                })?;
            }
            return Ok(Ok(()));
        };
        let (mut shown, mut outcome) = (Vec::new(), Ok(()));
        for message in messages(owed) {
            if outcome.is_ok() {
                let click = clickable.then(|| learner.click_for(&message)).flatten();
                outcome = notifier.show(&message.title, &message.body, click).await;
            }
            if outcome.is_ok() {
                shown.extend(message.notices);
            } else {
                put_back(&message.notices);
            }
        }
        learner.set_notice_trouble(outcome.as_ref().err()).or_log("note whether notices can be shown");
        shown.iter().try_for_each(|notice| (self.listener)(Event::Notice(notice)))?;
        Ok(outcome)
    }

    /// Tells the listener of a failure, unless `work` failed in the same way last time.
    fn report<T>(&self, profile: &str, work: &'static str, outcome: Result<T>) -> Option<T> {
        let key = (profile.to_owned(), work);
        let before = self.troubles.borrow_mut().remove(&key);
        outcome
            .map_err(|error| {
                if before.as_ref() != Some(&error) {
                    (self.listener)(Event::Trouble(&error)).or_log("report trouble");
                }
                self.troubles.borrow_mut().insert(key, error);
            })
            .ok()
    }
}
