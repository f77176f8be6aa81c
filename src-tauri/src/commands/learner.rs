//! The learner's pages. Only refreshing and downloading touch the keychain or the network.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use jiff::{Timestamp, ZonedDateTime};
use tauri::State;
use tauri::ipc::{Channel, Invoke, IpcResponse};
use valence_core::learner::{
    self, Agenda, CoursePage, FileList, Learner, MirrorOptions, MirrorOutcome, MirrorProgress, MirroredFile,
    Round, RoundOutcome, SearchResults,
};
use valence_core::{Core, Result};

use crate::failure::OrLogged;
use crate::jobs::Jobs;

const PROGRESS_EVERY: Duration = Duration::from_millis(100);

pub fn handler() -> impl Fn(Invoke) -> bool {
    tauri::generate_handler![
        learner_today,
        learner_course,
        learner_files,
        learner_search,
        learner_refresh,
        learner_needs_full_round,
        learner_tick,
        learner_record_visit,
        learner_export_calendar,
        learner_open_link,
        learner_download,
        learner_show_downloads,
        learner_mirror_folder,
        learner_mirror,
        learner_show_mirror,
        learner_mirrored,
        learner_open_mirrored,
    ]
}

fn of(core: &Core, profile: &str) -> Result<Learner> {
    Learner::new(core, Some(profile))
}

/// Passes on no more reports than the eye can follow, but every one that begins a new `step`: the
/// last before a stall would otherwise never be seen.
fn throttled<T: IpcResponse>(channel: Channel<T>) -> impl FnMut(usize, T) {
    let mut sent: Option<(usize, Instant)> = None;
    move |step, report| {
        if sent.is_none_or(|(last_step, at)| step != last_step || at.elapsed() >= PROGRESS_EVERY) {
            sent = Some((step, Instant::now()));
            channel.send(report).or_logged("report progress");
        }
    }
}

#[tauri::command]
async fn learner_today(core: State<'_, Core>, profile: String) -> Result<Agenda> {
    of(&core, &profile)?.agenda(&ZonedDateTime::now())
}

#[tauri::command]
async fn learner_course(core: State<'_, Core>, profile: String, course: String) -> Result<CoursePage> {
    of(&core, &profile)?.course(&course)
}

#[tauri::command]
async fn learner_files(core: State<'_, Core>, profile: String) -> Result<FileList> {
    of(&core, &profile)?.file_list()
}

#[tauri::command]
async fn learner_search(core: State<'_, Core>, profile: String, query: String) -> Result<SearchResults> {
    of(&core, &profile)?.search(&query)
}

#[tauri::command]
async fn learner_refresh(
    core: State<'_, Core>,
    jobs: State<'_, Jobs>,
    job: String,
    profile: String,
    round: Round,
) -> Result<RoundOutcome> {
    let learner = of(&core, &profile)?;
    jobs.run(&job, async { Ok(learner.run_round(round, Timestamp::now()).await) }).await
}

#[tauri::command]
async fn learner_needs_full_round(core: State<'_, Core>, profile: String) -> Result<bool> {
    of(&core, &profile)?.needs_full_round(Timestamp::now())
}

#[tauri::command]
async fn learner_tick(core: State<'_, Core>, profile: String, deadline: String, done: bool) -> Result<()> {
    of(&core, &profile)?.tick(&deadline, done)
}

#[tauri::command]
async fn learner_record_visit(core: State<'_, Core>, profile: String, seen: Timestamp) -> Result<()> {
    of(&core, &profile)?.record_visit(seen)
}

#[tauri::command]
async fn learner_export_calendar(core: State<'_, Core>, profile: String, path: PathBuf) -> Result<()> {
    of(&core, &profile)?.export_calendar(&ZonedDateTime::now(), &path)
}

#[tauri::command]
async fn learner_open_link(core: State<'_, Core>, profile: String, link: String) -> Result<()> {
    of(&core, &profile)?.open_link(&link)
}

#[tauri::command]
async fn learner_download(
    core: State<'_, Core>,
    jobs: State<'_, Jobs>,
    job: String,
    profile: String,
    route: String,
    progress: Channel<(u64, Option<u64>)>,
) -> Result<PathBuf> {
    let (mut report, folder) = (throttled(progress), learner::downloads_folder());
    jobs.run(&job, of(&core, &profile)?.download(&route, &folder, |bytes, total| report(0, (bytes, total))))
        .await
}

#[tauri::command]
async fn learner_show_downloads() -> Result<()> {
    learner::show_folder(&learner::downloads_folder())
}

#[tauri::command]
async fn learner_mirror_folder(core: State<'_, Core>, profile: String) -> Result<PathBuf> {
    of(&core, &profile)?.mirror_folder()
}

#[tauri::command]
async fn learner_mirror(
    core: State<'_, Core>,
    jobs: State<'_, Jobs>,
    job: String,
    profile: String,
    folder: String,
    progress: Channel<MirrorProgress>,
) -> Result<MirrorOutcome> {
    let (learner, mut report) = (of(&core, &profile)?, throttled(progress));
    let folder = learner.set_mirror_folder(&folder)?;
    jobs.run(
        &job,
        learner.mirror_with(&folder, &MirrorOptions::default(), |progress| {
            report(progress.done, progress.clone())
        }),
    )
    .await
}

#[tauri::command]
async fn learner_show_mirror(core: State<'_, Core>, profile: String) -> Result<()> {
    learner::show_folder(&of(&core, &profile)?.mirror_folder()?)
}

#[tauri::command]
async fn learner_mirrored(core: State<'_, Core>, profile: String) -> Result<BTreeMap<String, MirroredFile>> {
    of(&core, &profile)?.mirrored()
}

#[tauri::command]
async fn learner_open_mirrored(core: State<'_, Core>, profile: String, route: String) -> Result<()> {
    of(&core, &profile)?.open_mirrored(&route)
}
