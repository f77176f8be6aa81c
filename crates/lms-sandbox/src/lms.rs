//! The state that all requests share, and the part of it that is kept in a file.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::Deserialize;

use crate::Config;
use crate::api::Traffic;
use crate::clock::Clock;
use crate::settings::Settings;
use crate::term::Term;
use crate::tokens::Grants;
use crate::users::User;

pub(crate) struct Lms {
    pub url: String,
    pub clock: Clock,
    callback: String,
    state_file: Option<PathBuf>,
    world: Mutex<World>,
}

/// Everything that changes.
#[derive(Default)]
pub(crate) struct World {
    pub settings: Settings,
    pub grants: Grants,
    /// Who each session cookie belongs to.
    pub sessions: HashMap<String, &'static User>,
    pub traffic: Traffic,
    pub term: Term,
    /// The locale that each user has chosen, as an index.
    pub locales: HashMap<i64, usize>,
}

#[derive(Default, Deserialize)]
struct Saved {
    settings: Settings,
    grants: Grants,
}

impl Lms {
    /// A state file that is missing or damaged gives a fresh sandbox.
    pub(crate) fn open(url: String, config: Config) -> Self {
        let Saved { settings, grants } = config.state_file.as_deref().and_then(read).unwrap_or_default();
        let clock = Clock::default();
        clock.set_offset(settings.clock_offset);
        let world = Mutex::new(World { settings, grants, term: Term::usual(&url), ..World::default() });
        Self { url, clock, callback: config.callback, state_file: config.state_file, world }
    }

    pub(crate) fn world(&self) -> MutexGuard<'_, World> {
        self.world.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn trusted_url(&self, world: &World) -> String {
        world.settings.trusted_url.as_ref().unwrap_or(&self.callback).clone()
    }

    /// Replaces the state file, if there is one, in a single step.
    pub(crate) fn save(&self, world: &World) -> io::Result<()> {
        let Some(path) = &self.state_file else { return Ok(()) };
        let path = std::path::absolute(path)?;
        let folder = path.parent().unwrap_or(&path);
        std::fs::create_dir_all(folder)?;
        let mut file = tempfile::NamedTempFile::new_in(folder)?;
        let saved = serde_json::json!({ "settings": world.settings, "grants": world.grants });
        file.write_all(format!("{saved:#}\n").as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(&path)?;
        Ok(())
    }
}

fn read(path: &Path) -> Option<Saved> {
    let saved: Saved = serde_json::from_slice(&std::fs::read(path).ok()?).ok()?;
    saved.settings.check().is_ok().then_some(saved)
}
