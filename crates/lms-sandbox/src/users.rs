//! The sandbox's fictional people.

/// Everyone's password.
pub(crate) const PASSWORD: &str = "sandbox";

/// The user IDs. The usual term is the first learner's.
pub(crate) const LEARNER: i64 = 201;
pub(crate) const SECOND_LEARNER: i64 = 202;
pub(crate) const INSTRUCTOR: i64 = 101;

/// Each role's ID and name.
pub(crate) const INSTRUCTOR_ROLE: (i64, &str) = (109, "Instructor");
pub(crate) const LEARNER_ROLE: (i64, &str) = (110, "Learner");

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct User {
    pub id: i64,
    pub username: &'static str,
    pub first_name: &'static str,
    pub last_name: &'static str,
    pub teaches: bool,
}

pub(crate) static USERS: [User; 3] = [
    User { id: LEARNER, username: "learner", first_name: "Sam", last_name: "Sandbox", teaches: false },
    User {
        id: SECOND_LEARNER,
        username: "learner2",
        first_name: "Zoë",
        last_name: "Placeholder",
        teaches: false,
    },
    User { id: INSTRUCTOR, username: "instructor", first_name: "Ira", last_name: "Example", teaches: true },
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

    pub(crate) fn role(&self) -> (i64, &'static str) {
        if self.teaches { INSTRUCTOR_ROLE } else { LEARNER_ROLE }
    }

    pub(crate) fn email(&self) -> String {
        format!("{}@sandbox.example", self.username)
    }

    pub(crate) fn profile_identifier(&self) -> String {
        format!("Profile{}", self.id)
    }
}
