//! The course that refuses its list of assignments, and has no grades yet.

use crate::term::building::Today;
use crate::term::model::*;

pub(super) fn course(today: Today, ids: &Ids) -> Course {
    let mut course = Course::current(6609, "JAPN-1100", "日本語 I: Beginning Japanese", today, ids);
    course.quirks.refuses_dropbox = true;
    course.announce(
        today.at(-1, 8, 15),
        "会話テーブル: conversation table this week",
        "<p>みなさん、こんにちは！ Join us in the language lounge at lunchtime. All levels are welcome. 🍵</p>",
        Vec::new(),
    );
    let dates = Dates::due(today.at(7, 18, 0)).on_calendar();
    course.folder(Folder::new("作文: My daily routine", 20.0, "<p>About 200 characters.</p>", dates));
    course.quiz("Kanji quiz 5", Dates::due(today.at(0, 21, 0)).on_calendar());
    course.quiz("Kanji quiz 6", Dates::due(today.at(14, 21, 0)).opens(today.at(12, 9, 0)).on_calendar());
    course.event(
        "Oral interview",
        "<p>Ten minutes, in pairs.</p>",
        "Language Lounge",
        today.hour_from(23, 14),
    );

    let lesson = course.module(None, "第5課: Daily life");
    let words = "朝,あさ,morning\n学校,がっこう,school\n食べる,たべる,to eat\n";
    course.file(lesson, "単語リスト (vocabulary)", File::text("単語リスト.csv", words));
    course.file(lesson, "Headphone check", File::wav("headphone check.wav", 120));
    let page = "<!doctype html><html lang=\"en\"><meta charset=\"utf-8\"><title>Telling the time</title>\
        <h1>Telling the time</h1><p lang=\"ja\">今、何時ですか。</p>\
        <img src=\"/content/enforced/6609-JAPN-1100/時計.png\" alt=\"A clock face\"></html>\n";
    course.file(lesson, "Telling the time", File::text("Telling the time.html", page));
    course.file(lesson, "時計", File::png("時計.png", [190, 40, 60]));
    course
}
