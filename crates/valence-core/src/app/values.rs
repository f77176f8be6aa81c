//! JSON values kept by name: a profile's cache, and what is saved for good.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Core;
use crate::Result;

impl Core {
    /// A cached value. One that no longer has the shape of `T` is logged, and counts as absent.
    pub fn cache_get<T: DeserializeOwned>(&self, profile_id: &str, key: &str) -> Result<Option<T>> {
        Ok(self.0.store.read(|db| db.cached(profile_id, key))?.found())
    }

    /// Caches a value until the person signs out. With nobody signed in nothing is kept, so a refresh
    /// that ends after signing out leaves no trace.
    pub fn cache_put(&self, profile_id: &str, key: &str, value: &impl Serialize) -> Result<()> {
        let stands_in = self.stand_in_for(profile_id).is_some();
        self.0.store.write(|db| {
            if stands_in || db.account(profile_id)?.is_some() {
                db.put_cached(profile_id, key, value)
            } else {
                Ok(())
            }
        })
    }

    /// A value that outlasts signing out. One that does not have the shape of `T` is logged, and counts as absent.
    pub fn saved_get<T: DeserializeOwned>(&self, kind: &str, name: &str) -> Result<Option<T>> {
        Ok(self.0.store.read(|db| db.saved(kind, name))?.found())
    }

    /// Saves a value, in place of any of that kind and name.
    pub fn saved_put(&self, kind: &str, name: &str, value: &impl Serialize) -> Result<()> {
        self.0.store.write_durably(|db| db.put_saved(kind, name, value))
    }

    /// Every saved value of one kind that has the shape of `T`, by name. The others are logged.
    pub fn saved_list<T: DeserializeOwned>(&self, kind: &str) -> Result<Vec<(String, T)>> {
        let all = self.0.store.read(|db| db.all_saved(kind))?;
        Ok(all.into_iter().filter_map(|(name, value)| Some((name, value.found()?))).collect())
    }

    /// Removes a saved value, if there is one.
    pub fn saved_remove(&self, kind: &str, name: &str) -> Result<()> {
        self.0.store.write_durably(|db| db.remove_saved(kind, name))
    }
}
