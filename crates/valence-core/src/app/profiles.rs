//! Finding a profile, among those saved or in the environment.

use super::Core;
use crate::profile::{Profile, StandIn, same_name};
use crate::vault::entries_of;
use crate::{Code, Error, Result};

impl Core {
    /// The saved profiles, the one last used first.
    pub fn profiles(&self) -> Result<Vec<Profile>> {
        let profiles = self.0.store.read(|db| db.profiles())?;
        Ok(profiles.into_iter().map(|profile| self.with_temporary(profile)).collect())
    }

    /// The profile with this name (in any letter case) or ID, or else the default one. Neither the
    /// keychain nor the network is touched.
    pub fn profile(&self, wanted: Option<&str>) -> Result<Profile> {
        let stand_in = match wanted {
            Some(id) => self.stand_in_for(id),
            None => self.0.stand_in.as_ref().map(|found| found.as_ref().map_err(Clone::clone)).transpose()?,
        };
        if let Some(stand_in) = stand_in {
            return self.stand_in_profile(stand_in);
        }
        let profiles = self.profiles()?;
        let Some(wanted) = wanted.map(str::trim) else {
            let message =
                "No profile is set up yet. Add one with `valence profile add`, or set VALENCE_HOST.";
            return profiles.into_iter().next().ok_or_else(|| Error::new(Code::NoProfile, message));
        };
        let found = profiles.iter().find(|profile| profile.id == wanted || same_name(&profile.name, wanted));
        found.cloned().ok_or_else(|| {
            let names = profiles.iter().map(|profile| profile.name.as_str()).collect::<Vec<_>>().join(", ");
            let others =
                if names.is_empty() { "There are none yet".into() } else { format!("There is: {names}") };
            Error::new(Code::NotFound, format!("There is no profile named “{wanted}”. {others}."))
        })
    }

    /// Makes a profile the default.
    pub fn use_profile(&self, id: &str) -> Result<()> {
        if self.profiles()?.first().is_none_or(|first| first.id == id) {
            return Ok(());
        }
        self.0.store.write(|db| db.make_default(id))
    }

    pub(crate) fn stand_in_for(&self, profile_id: &str) -> Option<&StandIn> {
        self.0.stand_in.as_ref()?.as_ref().ok().filter(|stand_in| stand_in.profile.id == profile_id)
    }

    /// Whether the variables give this profile's user, so that no sign-in or keychain is involved.
    pub(crate) fn user_is_given(&self, profile: &Profile) -> bool {
        self.stand_in_for(&profile.id).is_some_and(StandIn::has_user)
    }

    /// Without user keys in the variables, whoever signed in under them before is still signed in.
    fn stand_in_profile(&self, stand_in: &StandIn) -> Result<Profile> {
        let mut profile = stand_in.profile.clone();
        if !stand_in.has_user() {
            profile.account = self.0.store.read(|db| db.account(&profile.id))?;
        }
        Ok(self.with_temporary(profile))
    }

    fn with_temporary(&self, profile: Profile) -> Profile {
        let temporary = entries_of(&profile.id).iter().any(|name| self.0.vault.is_in_memory(name));
        Profile { temporary, ..profile }
    }
}
