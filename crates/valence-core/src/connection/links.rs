//! Profiles of links alone. The links take the place of a sign-in, and of its keychain entry.

use jiff::{Timestamp, ZonedDateTime};

use super::feeds::Feeds;
use crate::log::OrLog;
use crate::profile::{CALENDAR_DIRECTIONS, Links};
use crate::support::random_id;
use crate::vault::user_entry;
use crate::{Code, Core, Error, LinksForm, Profile, Result};

impl Core {
    /// Adds a profile of links as the default, or gives new links to the one with the ID `editing`, which
    /// keeps what was fetched and ticked.
    ///
    /// The links are tried first, and one that Brightspace refuses is not saved. If they could not be
    /// tried, as when offline, they are saved, and the reason is returned with the profile.
    pub async fn save_links(
        &self,
        editing: Option<&str>,
        form: &LinksForm,
    ) -> Result<(Profile, Option<Error>)> {
        let old = editing.map(|id| self.profile(Some(id))).transpose()?;
        let stored = match &old {
            Some(old) if old.has_api() || self.stand_in_for(&old.id).is_some() => {
                return Err(Error::new(
                    Code::Invalid,
                    format!("“{}” is not a saved profile of links.", old.name),
                ));
            }
            Some(old) => self.stored_links(old).await?,
            None => None,
        };
        let links = Links::parse(&form.calendar, &form.news, stored)?;
        let id = old.as_ref().map_or_else(random_id, |old| old.id.clone());
        let mut name = links.row(&form.name)?.name;
        if old.is_none() && form.name.trim().is_empty() {
            name = self.free_name(&name)?;
        }
        self.refuse_taken_name(&name, &id)?;

        let mut feeds = Feeds::new(links, old.as_ref().and_then(|old| old.proxy.clone()));
        let doubt = try_links(&mut feeds, form).await?;
        let (row, account) =
            (feeds.links.row(&name)?, feeds.links.account(Timestamp::now().as_millisecond()));
        // A failure leaves the links in memory, which `temporary` reports.
        self.0.vault.set(&user_entry(&id), feeds.links.entry()).await.or_log("store a profile's links");
        let saved = self.0.store.write_durably(|db| {
            if old.is_some() {
                db.update_profile(&id, &row)?
            } else {
                db.insert_profile(&id, &row, false)?
            }
            db.set_account(&id, &account)
        });
        if saved.is_err() && old.is_none() {
            self.0.vault.remove(&user_entry(&id)).await.or_log("remove unused links");
        }
        saved?;
        Ok((self.profile(Some(&id))?, doubt))
    }

    /// The feeds of a profile of links.
    pub(crate) async fn feeds(&self, profile: &Profile) -> Result<Feeds> {
        let links = self.stored_links(profile).await?.ok_or_else(|| {
            Error::new(
                Code::LinkNeeded,
                format!("“{}” has no calendar link. {CALENDAR_DIRECTIONS}", profile.name),
            )
        })?;
        Ok(Feeds::new(links, profile.proxy.clone()))
    }

    pub(super) async fn stored_links(&self, profile: &Profile) -> Result<Option<Links>> {
        match self.stand_in_for(&profile.id) {
            Some(stand_in) => Ok(stand_in.links.clone()),
            None => Ok(self.user_entry_of(profile).await?.as_ref().and_then(Links::from_entry)),
        }
    }
}

/// Fails for a dead link, and returns any other fault. A stored announcements link that has died is dropped.
async fn try_links(feeds: &mut Feeds, form: &LinksForm) -> Result<Option<Error>> {
    let calendar = match feeds.calendar(&ZonedDateTime::now()).await {
        Ok(calendar) => calendar,
        Err(error) if error.code == Code::LinkNeeded => return Err(error),
        Err(error) => return Ok(Some(error)),
    };
    let dead = feeds.announcements(&calendar).await.dead_link();
    match dead {
        Some(error) if !form.news.trim().is_empty() => return Err(error),
        Some(_) => feeds.links.news = None,
        None => {}
    }
    Ok(dead)
}
