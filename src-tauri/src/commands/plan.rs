//! The learner's own tasks, and how they want each course.

use jiff::tz::TimeZone;
use tauri::State;
use tauri::ipc::Invoke;
use valence_core::learner::{CourseChoices, Learner, Task};
use valence_core::{Core, Result};

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![plan_save_task, plan_remove_task, plan_choose_for_course]
}

#[tauri::command]
async fn plan_save_task(
    core: State<'_, Core>,
    profile: String,
    id: Option<String>,
    title: String,
    when: String,
    course: Option<String>,
) -> Result<Task> {
    Learner::new(&core, Some(&profile))?.save_task(
        id.as_deref(),
        &title,
        &when,
        course.as_deref(),
        &TimeZone::system(),
    )
}

#[tauri::command]
async fn plan_remove_task(core: State<'_, Core>, profile: String, id: String) -> Result<Task> {
    Learner::new(&core, Some(&profile))?.remove_task(&id)
}

#[tauri::command]
async fn plan_choose_for_course(
    core: State<'_, Core>,
    profile: String,
    course: String,
    choices: CourseChoices,
) -> Result<()> {
    Learner::new(&core, Some(&profile))?.choose_for_course(&course, choices)
}
