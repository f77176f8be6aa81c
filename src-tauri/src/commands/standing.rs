//! The Grades page.

use jiff::Timestamp;
use tauri::State;
use tauri::ipc::Invoke;
use valence_core::learner::{CourseStanding, Entered, Learner};
use valence_core::{Core, Result};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![standing_all, standing_course, standing_refresh, standing_set_weights]
}

#[tauri::command]
async fn standing_all(core: State<'_, Core>, profile: String) -> Result<Vec<CourseStanding>> {
    Learner::new(&core, Some(&profile))?.standings(None)
}

#[tauri::command]
async fn standing_course(
    core: State<'_, Core>,
    profile: String,
    course: String,
    supposed: Entered,
    target: Option<f64>,
) -> Result<CourseStanding> {
    Learner::new(&core, Some(&profile))?.standing(&course, &supposed, target)
}

/// Fetches the gradebooks' rules: `all` of them, or only the old ones.
#[tauri::command]
async fn standing_refresh(core: State<'_, Core>, profile: String, all: bool) -> Result<()> {
    let learner = Learner::new(&core, Some(&profile))?;
    if all { learner.refresh_rules().await } else { learner.refresh_old_rules(Timestamp::now()).await }
}

#[tauri::command]
async fn standing_set_weights(
    core: State<'_, Core>,
    profile: String,
    course: String,
    weights: Entered,
) -> Result<()> {
    Learner::new(&core, Some(&profile))?.set_weights(&course, weights)
}
