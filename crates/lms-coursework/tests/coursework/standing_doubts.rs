//! What standing says when it cannot be worked out, or cannot be trusted.

use serde_json::json;

use crate::support::*;

/// 80% on a fifth of the course.
fn started(system: &str) -> Book {
    Book::new(system).item(16.0, 20.0, json!({ "Weight": 20 })).item(None, 80.0, json!({ "Weight": 80 }))
}

fn note(book: &Book) -> String {
    book.standing(None).notes.join(" ")
}

#[test]
fn rules_that_are_refused_or_not_understood_give_no_figure() {
    for (book, reason) in [
        (Book { refused: true, ..started("Points") }, "could not be read. It was refused."),
        (started("Formula"), "formula"),
        (started("Mastery"), "incomplete"),
        (started("Weighted").item(None, 10.0, json!({})), "incomplete"),
        (started("Points").item(None, 10.0, json!({ "CategoryId": 55 })), "incomplete"),
        (started("Points").item(None, 10.0, json!({ "Id": null })), "incomplete"),
    ] {
        let standing = book.clone().total("B+").standing(70.0);
        assert_eq!(
            (standing.percent, standing.needed, standing.split, standing.doubtful),
            (None, None, None, true)
        );
        assert!(note(&book).contains(reason), "{}", note(&book));
        assert_eq!(standing.total.unwrap().displayed.unwrap(), "B+");
        assert_eq!((standing.groups[0].items[0].points, standing.groups[0].weight), (Some(16.0), None));
    }
}

#[test]
fn the_learners_weights_take_their_place_and_what_they_leave_is_still_to_come() {
    for book in [
        Book { refused: true, ..started("Points") },
        started("Formula"),
        started("Points"),
        started("Weighted"),
    ] {
        let book = Book { own_weights: entered(&[(1, 30.0), (3, 10.0)]), ..book.item(4.0, 10.0, json!({})) };
        let standing = book.standing(70.0);
        // (24 + 4) / 40, and (70 - 28) / 60.
        assert_eq!((standing.percent, standing.needed, standing.notes), (Some(70.0), Some(70.0), vec![]));
    }
}

#[test]
fn another_total_than_brightspaces_is_said() {
    for agreed in ["80 %", "80,3%", "A-"] {
        assert_eq!(note(&started("Points").total(agreed)), "");
    }
    let in_points = json!({ "GradeObjectType": 8, "DisplayedGrade": "C", "PointsNumerator": 13, "PointsDenominator": 20 });
    for book in [started("Points").total("65 %"), started("Points").value(999, in_points)] {
        assert!(note(&book).starts_with("Brightspace’s total is 65%, but these rules give 80%."));
        assert!(book.standing(None).doubtful);
    }
    let mut zeroes = started("Weighted").total("16 %");
    zeroes.setup["IsNullGradeZero"] = true.into();
    assert!(note(&zeroes).contains("counts work with no mark as zero"));
    assert_eq!((zeroes.percent(), zeroes.standing(None).doubtful), (Some(80.0), false));
}

#[test]
fn marks_that_cannot_be_counted_are_named() {
    let unlisted = started("Points").value(9, json!({ "PointsNumerator": 0, "PointsDenominator": 50 }));
    assert_eq!((unlisted.percent(), unlisted.standing(None).doubtful), (Some(80.0), true));
    assert!(note(&unlisted).contains("do not list “Item 9”"));

    let letter = started("Weighted").value(2, json!({ "DisplayedGrade": "B" }));
    assert_eq!((letter.percent(), letter.standing(70.0).needed), (Some(80.0), None));
    assert!(note(&letter).contains("no points for “Item 2”"));
    let comment_only = started("Weighted").value(2, json!({ "DisplayedGrade": "-%" }));
    assert_eq!(comment_only.standing(76.0).needed, Some(75.0));
}

#[test]
fn with_no_marks_there_is_no_estimate_but_a_target_has_its_answer() {
    let standing = Book::new("Points").item(None, 10.0, json!({ "IsHidden": true })).standing(65.0);
    assert_eq!((standing.percent, standing.needed), (None, Some(65.0)));
    assert_eq!(standing.notes, ["No work that counts has a mark yet."]);
    assert_eq!(standing.groups[0].name, "Hidden by the instructor");
    assert_eq!(Book::new("Weighted").standing(65.0).needed, None);
}

#[test]
fn an_item_may_be_listed_only_under_its_category() {
    let nested = json!([{ "Id": "1", "Name": "Quiz", "MaxPoints": "10" }, { "Id": 2, "MaxPoints": 30 }]);
    let book = Book::new(" points ").category(100, json!({ "Grades": nested }));
    let standing = book.value(1, json!({ "PointsNumerator": 5 })).standing(50.0);
    assert_eq!((standing.percent, standing.needed, standing.groups.len()), (Some(50.0), Some(50.0), 1));
}
