//! Standing, against examples worked on paper.
//!
//! "Article N" is community.d2l.com/brightspace/kb/articles/N, in D2L's own help.

use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

fn weight(weight: f64) -> Value {
    json!({ "Weight": weight })
}

fn within(category: u32, weight: f64) -> Value {
    json!({ "CategoryId": category, "Weight": weight })
}

fn earned(book: &Book) -> f64 {
    book.standing(None).split.unwrap().earned
}

fn item_weights(book: &Book) -> Vec<f64> {
    let items = book.standing(None).groups.into_iter().flat_map(|group| group.items);
    items.map(|item| (item.weight.unwrap() * 100.0).round() / 100.0).collect()
}

/// Article 5192: 8 out of 10 on a quiz that weighs 20% contributes 16%.
#[test]
fn an_item_contributes_its_score_times_its_weight() {
    let book = Book::new("Weighted").item(8.0, 10.0, weight(20.0)).item(None, 100.0, weight(80.0));
    let (standing, split) = (book.standing(76.0), book.standing(None).split.unwrap());
    assert_eq!((split.earned, split.lost, split.open), (16.0, 4.0, 80.0));
    // (76 - 16) / 80
    assert_eq!((standing.percent, standing.needed), (Some(80.0), Some(75.0)));
    assert_eq!((standing.notes.len(), standing.doubtful), (0, false));
}

/// Articles 3521 and 5192: two equal items in a category worth 10% are 5% each, and three items weighted
/// 25% are 33% each.
#[test]
fn weights_are_relative_to_their_category_and_are_scaled_to_100() {
    // A server may give them as parts of the category, or of the final grade.
    for each in [50.0, 5.0] {
        let book = Book::new("Weighted").category(100, weight(10.0));
        let book = book.item(20.0, 20.0, within(100, each)).item(None, 7.0, within(100, each));
        let book = book.item(None, 50.0, weight(90.0));
        assert_eq!((item_weights(&book), earned(&book)), (vec![5.0, 5.0, 90.0], 5.0));
    }
    let book =
        [9.0, 6.0, 3.0].into_iter().fold(Book::new("Weighted"), |book, it| book.item(it, 10.0, weight(25.0)));
    assert_eq!((item_weights(&book), book.percent()), (vec![33.33; 3], Some(60.0)));
    assert!(book.standing(None).notes[0].contains("add up to 75%"));
}

/// Article 3521: points earned over points possible, without what is excluded.
#[test]
fn points_are_added_up_without_excluded_items_and_categories() {
    let book = Book::new("Points")
        .category(100, json!({ "ExcludeFromFinalGrade": true }))
        .item(45.0, 50.0, json!({}))
        .item(15.0, 30.0, json!({}))
        .item(None, 120.0, json!({}))
        .item(0.0, 500.0, json!({ "ExcludeFromFinalGradeCalculation": true }))
        .item(0.0, 500.0, json!({ "CategoryId": 100 }))
        .item(60.0, 80.0, json!({ "GradeType": "Calculated" }));
    // 60 / 80 so far, and (150 - 60) / 120 to end on 150 / 200.
    assert_eq!((book.percent(), book.standing(75.0).needed), (Some(75.0), Some(75.0)));
    assert_eq!(item_weights(&book), [0.0, 25.0, 15.0, 60.0, 0.0, 0.0]);
}

/// Article 3536: the items of a category that have a score are scaled up to fill it, and one with none
/// has no score.
#[test]
fn a_category_that_is_partly_marked_has_its_whole_weight() {
    let book = Book::new("Weighted")
        .category(100, weight(60.0))
        .category(200, weight(30.0))
        .category(300, weight(10.0));
    let book = book.item(9.0, 10.0, within(100, 25.0)).item(None, 10.0, within(100, 75.0));
    let book = book.item(6.0, 10.0, within(200, 100.0));
    // (60 × 0.9 + 30 × 0.6) / 90. Then 13.5 + 18 is earned, and 45 + 10 is open: the empty category too.
    assert_eq!((book.percent(), earned(&book), book.standing(59.0).needed), (Some(80.0), 31.5, Some(50.0)));
}

#[test]
fn a_category_spreads_its_weight_by_hand_evenly_or_by_points() {
    // 10 / 10 and 15 / 30: 0.2 × 1 + 0.8 × 0.5, the mean of 1 and 0.5, and 25 / 40.
    for (spread, percent) in [(0, 60.0), (1, 75.0), (2, 62.5)] {
        let book =
            Book::new("Weighted").category(100, json!({ "Weight": 100, "WeightDistributionType": spread }));
        assert_eq!(
            book.item(10.0, 10.0, within(100, 20.0)).item(15.0, 30.0, within(100, 80.0)).percent(),
            Some(percent)
        );
    }
}

/// Articles 6109 and 3536: the lowest items that are not bonuses are dropped, after exempt ones are set aside.
#[test]
fn the_lowest_and_highest_are_dropped() {
    let quizzes = |system, lowest, highest, marks: &[Option<f64>]| {
        let rules = json!({ "Weight": 100, "WeightDistributionType": 1, "NumberOfLowestToDrop": lowest, "NumberOfHighestToDrop": highest });
        marks.iter().fold(Book::new(system).category(100, rules), |book, it| {
            book.item(*it, 10.0, json!({ "CategoryId": 100 }))
        })
    };
    for system in ["Points", "Weighted"] {
        let marks = [Some(7.0), Some(2.0), Some(10.0), Some(4.0)];
        assert_eq!(quizzes(system, 1, 0, &marks).percent(), Some(70.0));
        assert_eq!(quizzes(system, 1, 1, &marks).percent(), Some(55.0));
        assert_eq!(quizzes(system, 2, 0, &[Some(4.0), None, None]).percent(), Some(40.0));
        let exempt = quizzes(system, 1, 0, &[Some(8.0), Some(6.0), None])
            .value(3, json!({ "DisplayedGrade": "Exempt" }));
        assert_eq!((exempt.percent(), earned(&exempt)), (Some(80.0), 80.0));

        // With 9 and 5 in hand, the best two of three average 8 only if the third is a 7, and drops the 5.
        let standing = quizzes(system, 1, 0, &[Some(9.0), Some(5.0), None]).standing(80.0);
        let dropped: Vec<_> = standing.groups[0].items.iter().map(|item| item.dropped).collect();
        assert_eq!((standing.needed, dropped), (Some(70.0), vec![false, true, false]));
    }
}

/// The figures are from the Brightspace guides of UT Rio Grande Valley (95 and a bonus of 5 make 100 / 100),
/// the University of Victoria (79.17% and a bonus of 1% make 80.17%) and Stony Brook (a bonus of weight 20
/// makes up for one of five discussions).
#[test]
fn a_bonus_adds_to_the_grade_and_not_to_what_is_possible() {
    let bonus = |weight: f64| json!({ "IsBonus": true, "Weight": weight });
    assert_eq!(
        Book::new("Points").item(95.0, 100.0, json!({})).item(5.0, 5.0, bonus(0.0)).percent(),
        Some(100.0)
    );
    let book = Book::new("Weighted").item(79.17, 100.0, weight(100.0));
    assert_eq!(book.clone().item(3.0, 3.0, bonus(1.0)).percent(), Some(80.17));
    let untaken = book.item(None, 3.0, bonus(1.0)).standing(80.0);
    assert_eq!((untaken.percent, untaken.needed), (Some(79.17), None));

    let discussions = |first: f64, can_exceed: bool| {
        let book = Book::new("Weighted").category(100, json!({ "Weight": 15, "CanExceedMax": can_exceed }));
        let book = [first, 5.0, 5.0, 5.0, 5.0]
            .into_iter()
            .fold(book, |book, it| book.item(it, 5.0, within(100, 20.0)));
        let extra = json!({ "CategoryId": 100, "IsBonus": true, "Weight": 20 });
        earned(&book.item(2.0, 2.0, extra).item(None, 100.0, weight(85.0)))
    };
    assert_eq!(
        [discussions(0.0, false), discussions(5.0, false), discussions(5.0, true)],
        [15.0, 15.0, 18.0]
    );
}

/// community.d2l.com/brightspace/discussion/comment/14390: each of three bonus items in a category of 5% adds 1.67%.
#[test]
fn a_category_of_bonuses_is_on_top_of_the_100() {
    let book = Book::new("Weighted").category(100, weight(5.0)).item(70.0, 100.0, weight(100.0));
    let extra = json!({ "CategoryId": 100, "IsBonus": true, "Weight": 33.33 });
    let book = [Some(1.0), None, None].into_iter().fold(book, |book, it| book.item(it, 1.0, extra.clone()));
    assert_eq!((book.percent(), item_weights(&book)), (Some(71.6667), vec![1.67, 1.67, 1.67, 100.0]));
}

/// Radboud University's guide: 11 and 9 out of 10 count as two tens only if the first can exceed.
#[test]
fn a_mark_passes_its_maximum_only_where_that_is_allowed() {
    for (allowed, percent) in [(true, 100.0), (false, 95.0)] {
        let book = Book::new("Points").item(11.0, 10.0, json!({ "CanExceedMaxPoints": allowed }));
        assert_eq!(book.item(9.0, 10.0, json!({})).percent(), Some(percent));
    }
}

#[test]
fn a_supposed_mark_changes_what_follows_but_not_the_estimate() {
    let book = Book::new("Weighted").item(8.0, 10.0, weight(20.0)).item(None, 50.0, weight(30.0));
    let book = Book { supposed: entered(&[(2, 25.0)]), ..book.item(None, 100.0, weight(50.0)).total("80 %") };
    let standing = book.standing(71.0);
    // (16 + 15) / 50, and (71 - 31) / 50.
    assert_eq!((standing.percent, standing.supposed, standing.needed), (Some(80.0), Some(62.0), Some(80.0)));
    assert!(!standing.doubtful);
}

#[test]
fn a_target_can_be_reached_already_or_out_of_reach() {
    let book = Book::new("Weighted").category(100, json!({ "Weight": 40, "CanExceedMax": false }));
    let book = book.item(None, 10.0, within(100, 100.0)).item(5.0, 10.0, weight(60.0));
    let outlook =
        |target| (book.standing(target).needed, book.standing(target).target_note.unwrap_or_default());
    assert_eq!(outlook(30.0), (Some(0.0), "30% is already reached, whatever else is scored.".to_owned()));
    assert_eq!(outlook(70.0), (Some(100.0), String::new()));
    assert_eq!(
        outlook(80.0),
        (Some(125.0), "80% is out of reach: full marks on all that is left give 70%.".to_owned())
    );
}

#[test]
fn a_gradebook_of_points_with_nothing_left_in_it_is_not_taken_for_the_whole_course() {
    let book = Book::new("Points").item(0.0, 10.0, json!({}));
    assert_eq!(book.standing(None).notes, ["This is all the work listed so far. More may be added."]);
    assert_eq!(book.item(None, 90.0, json!({})).standing(None).notes, [""; 0]);
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn scoring_what_is_needed_on_all_that_is_left_reaches_the_target(
        items in prop::collection::vec((prop::option::of(0.0..1.0), 1..50_u32, 0..3_u32), 1..12),
        system in prop::sample::select(vec!["Points", "Weighted"]),
        (drop, target) in (0..3_u32, 0.0..100.0),
    ) {
        let mut book = Book::new(system)
            .category(100, json!({ "Weight": 30, "WeightDistributionType": 1, "NumberOfLowestToDrop": drop }))
            .category(200, json!({ "Weight": 20, "WeightDistributionType": 2 }));
        let mut unmarked = Vec::new();
        for ((score, out_of, place), id) in items.into_iter().chain([(None, 1, 1), (None, 1, 2)]).zip(1..) {
            let out_of = if place == 1 { 10.0 } else { f64::from(out_of) };
            book = book.item(score.map(|score| score * out_of), out_of, within(place * 100, 10.0));
            unmarked.extend(score.is_none().then_some((id, out_of)));
        }
        let standing = book.standing(target);
        let (needed, split) = (standing.needed.unwrap(), standing.split.unwrap());
        prop_assert!((split.earned + split.lost + split.open - 100.0).abs() < 0.001);
        book.supposed = entered(&unmarked.into_iter().map(|(id, out_of)| (id, out_of * needed / 100.0)).collect::<Vec<_>>());
        let reached = book.standing(None).supposed.unwrap();
        prop_assert!((reached - f64::max(target, split.earned)).abs() < 0.001, "{reached} for {target}");
    }
}
