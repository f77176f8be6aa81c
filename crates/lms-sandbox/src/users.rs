//! The sandbox's fictional people.

/// Everyone's password.
pub(crate) const PASSWORD: &str = "sandbox";

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct User {
    pub id: i64,
    pub username: &'static str,
    pub first_name: &'static str,
    pub last_name: &'static str,
    pub teaches: bool,
}

pub(crate) static USERS: [User; 3] = [
    User { id: 201, username: "learner", first_name: "Sam", last_name: "Sandbox", teaches: false },
    User { id: 202, username: "learner2", first_name: "Zoë", last_name: "Placeholder", teaches: false },
    User { id: 101, username: "instructor", first_name: "Ira", last_name: "Example", teaches: true },
];

impl User {
    /// Like Brightspace, this ignores letter case and surrounding spaces.
    pub(crate) fn named(username: &str) -> Option<&'static Self> {
        USERS.iter().find(|user| user.username.eq_ignore_ascii_case(username.trim()))
    }

    pub(crate) fn with_id(id: i64) -> Option<&'static Self> {
        USERS.iter().find(|user| user.id == id)
    }

    pub(crate) fn name(&self) -> String {
        format!("{} {}", self.first_name, self.last_name)
    }

    pub(crate) fn role(&self) -> &'static str {
        if self.teaches { "Instructor" } else { "Learner" }
    }
}
