//! `valence standing`.

use serde_json::json;
use valence_core::Result;
use valence_core::learner::{Basis, CourseStanding, Source, Standing, Unavailable};

use super::{Groups, Listing, id_json, note_unavailable};

/// Reads `85`, `85%` or `85,5`.
pub fn parse_target(text: &str) -> Result<f64, &'static str> {
    let number = text.trim().trim_end_matches('%').trim_end().replace(',', ".").parse().ok();
    number.filter(|number| (0.0..=100.0).contains(number)).ok_or("give a percentage from 0 to 100")
}

pub async fn print(listing: &Listing, target: Option<f64>) -> Result<()> {
    if !listing.cached {
        listing.learner.refresh_rules().await?;
    }
    let courses = listing.learner.standings(target)?;
    let mut unavailable: Vec<_> = courses.iter().flat_map(|it| it.unavailable.clone()).collect();
    if listing.json {
        unavailable.extend(courses.iter().filter_map(unread_rules));
        let item = |CourseStanding { course, standing, .. }: &CourseStanding| {
            let notes: Vec<_> = standing.notes.iter().chain(&standing.target_note).cloned().collect();
            json!({
                "course_id": id_json(&course.id), "course": course.name, "brightspace": total(standing),
                "percent": standing.percent, "needed": standing.needed,
                "note": (!notes.is_empty()).then(|| notes.join(" ")), "basis": standing.basis,
                "split": standing.split,
            })
        };
        return listing.print_json(courses.iter().map(item).collect(), &unavailable);
    }
    let mut groups = Groups::default();
    for CourseStanding { course, standing, .. } in &courses {
        groups.add(&course.name, lines(standing, target));
    }
    groups.print("You have no open course.", &unavailable)?;
    note_unavailable(&unavailable, courses.iter().map(|it| &it.course));
    Ok(())
}

fn unread_rules(it: &CourseStanding) -> Option<Unavailable> {
    let reason = format!("The gradebook’s rules could not be read. {}", it.rules_problem.as_ref()?);
    Some(Unavailable { course_id: it.course.id.clone(), source: Source::Grades, reason, lasting: false })
}

fn total(standing: &Standing) -> Option<String> {
    standing.total.as_ref().map(super::lists::shown)
}

fn lines(standing: &Standing, target: Option<f64>) -> Vec<String> {
    let basis = if standing.basis == Basis::OwnWeights { ", with your own weights" } else { "" };
    let figures = [
        total(standing).map(|total| format!("Brightspace’s total: {total}")),
        standing.percent.map(|percent| format!("Estimate: {percent:.1}% on marked work{basis}")),
        standing.split.map(|it| {
            format!(
                "Of the final grade: {:.1}% earned, {:.1}% lost, {:.1}% still to play for",
                it.earned, it.lost, it.open
            )
        }),
        // Rounded up, so that scoring just this is enough.
        standing.needed.zip(target).filter(|_| standing.target_note.is_none()).map(|(needed, target)| {
            format!("For {target}%: {:.1}% on all remaining work", (needed * 10.0).ceil() / 10.0)
        }),
        standing.target_note.clone(),
    ];
    let advice = standing.doubtful.then(|| "You can enter weights on the window’s Grades page.".to_owned());
    figures.into_iter().flatten().chain(standing.notes.iter().cloned()).chain(advice).collect()
}
