//! What is kept beside a course's content tree: its overview, and where each topic leads.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::model::Module;
use crate::sources::{Fetched, Problem};

/// Where a topic leads.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Target {
    /// Into the media library.
    Media,
    Address(String),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct Extras {
    /// By topic ID.
    pub targets: BTreeMap<String, Target>,
    pub overview: Option<Module>,
    /// Why the overview could not be read last time.
    pub problem: Option<Problem>,
}

/// What one refresh of the content brought.
pub struct ExtrasUpdate {
    /// `None` if the table of contents could not be read.
    pub(crate) targets: Option<BTreeMap<String, Target>>,
    pub(crate) overview: Fetched<Module>,
}

impl Extras {
    /// What could not be read stays as it was.
    pub fn update(&mut self, update: Option<ExtrasUpdate>) {
        let Some(ExtrasUpdate { targets, mut overview }) = update else { return };
        if let Some(targets) = targets {
            self.targets = targets;
        }
        if overview.problem.is_none() {
            self.overview = overview.items.pop();
        }
        self.problem = overview.problem;
    }
}
