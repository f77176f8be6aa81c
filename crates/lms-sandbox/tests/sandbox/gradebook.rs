//! The routes that say how grades add up.

use crate::support::{Lms, list, named};

#[tokio::test]
async fn a_learner_reads_the_rules_with_the_work_that_has_no_mark() {
    let lms = Lms::start().await;
    for (course, system) in [(6606, "Weighted"), (6607, "Points"), (6610, "Formula")] {
        assert_eq!(lms.le(&format!("{course}/grades/setup/")).await.json()["GradingSystem"], system);
    }
    let (items, categories) =
        (lms.le("6606/grades/").await.json(), lms.le("6606/grades/categories/").await.json());
    let quizzes = named(&categories, "Name", "Quizzes");
    assert_eq!((quizzes["Weight"].as_f64(), quizzes["NumberOfLowestToDrop"].as_u64()), (Some(10.0), Some(1)));
    assert_eq!(list(&quizzes["Grades"]).len(), 3);
    assert_eq!(named(&items, "Name", "Quiz 3: Enzymes")["CategoryId"], quizzes["Id"]);
    assert_eq!(named(&items, "Name", "Final exam")["Weight"], 30.0);
    assert_eq!(named(&items, "Name", "Seminar summary")["IsBonus"], true);
    assert!(!lms.le("6606/grades/values/myGradeValues/").await.text().contains("Final exam"));
}

#[tokio::test]
async fn one_course_shows_its_rules_only_to_the_instructor() {
    let mut lms = Lms::start().await;
    for (username, status) in [("learner", 403), ("instructor", 200)] {
        lms.act_as(username);
        for route in ["", "setup/", "categories/"] {
            assert_eq!(lms.le(&format!("6608/grades/{route}")).await.status, status, "{username} {route}");
        }
    }
}
