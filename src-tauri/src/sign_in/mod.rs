//! Seeing one sign-in through, in the login window or the browser.

mod login_window;

use tauri::async_runtime::JoinHandle;
use tauri::{AppHandle, Manager};
use tokio::sync::{Mutex, mpsc};
use url::Url;
use valence_core::sign_in::{Outcome, Progress, Setback, SignIn, Via};
use valence_core::{Code, Core, Error, Result, open_in_browser};

use crate::failure::OrLogged;
use crate::overview::{self, Place, Waiting};
use crate::{deep_link, main_window};

/// What can happen to a waiting sign-in, apart from a callback that comes from outside.
pub enum Event {
    /// The person wants to log in here.
    Open(Place),
    /// The login window was sent to the callback.
    Callback(Url),
    /// The login window shows this address and text.
    Page(Url, String),
    Stop(Setback),
}

/// Where a sign-in's events are sent.
#[derive(Clone)]
struct Events(mpsc::UnboundedSender<Event>);

impl Events {
    fn send(&self, event: Event) {
        if self.0.send(event).is_err() {
            tracing::debug!("an event came after its sign-in had ended");
        }
    }
}

/// The sign-in that this process is seeing through, if any.
#[derive(Default)]
pub struct Flow(Mutex<Option<(Events, JoinHandle<()>)>>);

impl Flow {
    /// Starts a sign-in, in place of any other.
    pub async fn start(&self, app: &AppHandle, profile: &str, place: Place) -> Result<()> {
        let mut current = self.0.lock().await;
        if let Some((events, task)) = current.take() {
            events.send(Event::Stop(Setback::Cancelled));
            // It may hold the loopback port.
            task.await.or_logged("end the earlier sign-in");
        }
        let sign_in = app.state::<Core>().begin_sign_in(Some(profile)).await?;
        let waiting = Waiting {
            profile: sign_in.profile().clone(),
            url: sign_in.url().to_string(),
            place: Place::Nowhere,
        };
        overview::change(app, |notes| {
            (notes.waiting, notes.confirmation, notes.setback) = (Some(waiting), None, None)
        });
        let (events, inbox) = mpsc::unbounded_channel();
        let events = Events(events);
        let driver = Driver { app: app.clone(), sign_in, events: events.clone() };
        *current = Some((events, tauri::async_runtime::spawn(driver.run(place, inbox))));
        Ok(())
    }

    /// Does nothing if no sign-in is waiting.
    pub async fn tell(&self, event: Event) {
        if let Some((events, _)) = &*self.0.lock().await {
            events.send(event);
        }
    }
}

/// Shows what came of a callback. A refused one leaves the sign-in waiting.
pub fn show_outcome(app: &AppHandle, outcome: Result<Outcome>) {
    overview::change(app, |notes| match outcome {
        Ok(Outcome::SignedIn(_)) => notes.setback = None,
        Ok(Outcome::Confirm(confirmation)) => {
            (notes.confirmation, notes.setback) = (Some(*confirmation), None)
        }
        Err(error) => notes.setback = Some(error),
    });
    main_window::raise(app);
}

struct Driver {
    app: AppHandle,
    sign_in: SignIn,
    events: Events,
}

impl Driver {
    async fn run(mut self, place: Place, mut inbox: mpsc::UnboundedReceiver<Event>) {
        let ending = self.wait(place, &mut inbox).await;
        login_window::close(&self.app);
        self.sign_in.close().await;
        overview::change(&self.app, |notes| {
            (notes.waiting, notes.confirmation) = (None, None);
            notes.setback = ending.err().filter(|error| error.code != Code::Cancelled);
        });
        main_window::raise(&self.app);
    }

    async fn wait(&mut self, place: Place, inbox: &mut mpsc::UnboundedReceiver<Event>) -> Result<()> {
        let doubt = tokio::select! {
            checked = self.sign_in.check() => checked?,
            Some(event) = inbox.recv() => self.handle(event).await.map(|()| None)?,
        };
        self.handle(Event::Open(place)).await?;
        if doubt.is_some() {
            overview::change(&self.app, |notes| notes.setback = notes.setback.take().or(doubt));
        }
        loop {
            tokio::select! {
                progress = self.sign_in.progress() => match progress {
                    Progress::Callback(outcome) => show_outcome(&self.app, outcome),
                    Progress::Ended(ending) => return ending.map(drop),
                },
                Some(event) = inbox.recv() => self.handle(event).await?,
            }
        }
    }

    /// An error ends the sign-in.
    async fn handle(&self, event: Event) -> Result<()> {
        let (core, id, profile) = (self.app.state::<Core>(), self.sign_in.id(), self.sign_in.profile());
        let setback = match event {
            Event::Open(place) => self.open(place).await.err().map(Setback::Other),
            Event::Callback(url) => core
                .receive_callback(url.as_str(), Via::LoginWindow(id.to_owned()))
                .await
                .err()
                .map(Setback::Other),
            Event::Page(url, text) => {
                core.note_login_page(id, profile, &url);
                Setback::on_page(profile, &url, &text)
            }
            Event::Stop(setback) => Some(setback),
        };
        setback.map_or(Ok(()), |setback| Err(core.abandon_sign_in(id, setback)))
    }

    async fn open(&self, place: Place) -> Result<()> {
        login_window::close(&self.app);
        // With no browser or no scheme, the address can still be copied out and the callback pasted in.
        let mut hindrance = None;
        if let Place::Browser = place {
            let registered = deep_link::register(&self.sign_in.profile().callback).await;
            hindrance = open_in_browser(self.sign_in.url().as_str()).and(registered).err();
        } else {
            login_window::open(&self.app, &self.sign_in, self.events.clone()).map_err(|cause| {
                Error::new(Code::System, format!("Could not open the login window: {cause}."))
            })?;
        }
        overview::change(&self.app, |notes| {
            notes.setback = hindrance;
            notes.waiting.iter_mut().for_each(|waiting| waiting.place = place);
        });
        Ok(())
    }
}
