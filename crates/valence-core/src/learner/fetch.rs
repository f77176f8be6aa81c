//! Fetching courses. Everything is asked for at once, and the client decides how much is in flight.

use std::collections::HashMap;

use futures_util::future::try_join_all;
use futures_util::try_join;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use tokio::sync::OnceCell;

use super::routes::Routes;
use crate::{Result, Session};
use lms_coursework::deadlines::{Activity, Dated};
use lms_coursework::model::{Assignment, Course, GradeKind, Work};
use lms_coursework::read::{
    Lenient, Reader, discussion_status, identified, is_handed_in_online, is_server_id,
};
use lms_coursework::sources::{CourseUpdate, Fetched, Problem, Source};

/// The most org units that a cross-course route takes.
const COURSES_A_CALL: usize = 100;
const YEAR: SignedDuration = SignedDuration::from_hours(366 * 24);
const FINAL_GRADES: &str = "/grades/final/values/myGradeValues/";

type ByCourse = HashMap<String, Fetched<Value>>;

pub(super) struct Fetcher {
    routes: Routes,
    reader: Reader,
    /// The learner's own user ID, to find their posts.
    me: OnceCell<Option<String>>,
}

impl Fetcher {
    pub(super) async fn new(session: &Session) -> Result<Self> {
        let profile = session.profile();
        // An account that comes from environment variables is known only by its token.
        let me = profile
            .account
            .as_ref()
            .map(|account| account.identifier.clone())
            .filter(|id| is_server_id(id))
            .map(Some);
        Ok(Self {
            routes: Routes::new(session).await?,
            reader: Reader::new(&profile.host),
            me: OnceCell::new_with(me),
        })
    }

    /// Not filtered by type on the server: that hides courses whose type is the institution's own.
    pub(super) async fn courses(&self, now: Timestamp) -> Result<Vec<Course>> {
        let enrollments =
            self.routes.client().get_all(&self.routes.lp("/enrollments/myenrollments/")).await?;
        Ok(self.reader.courses(&enrollments, now))
    }

    /// An update for each of `courses`, in their order.
    pub(super) async fn updates(
        &self,
        courses: &[&str],
        sources: &[Source],
        now: Timestamp,
    ) -> Result<Vec<CourseUpdate>> {
        let date = |instant: Timestamp| instant.strftime("%Y-%m-%dT%H:%M:%S.000Z");
        let window = format!("startDateTime={}&endDateTime={}", date(now - YEAR), date(now + YEAR * 2));
        let own = courses.iter().map(|course| self.course(course, sources));
        let (calendar, schedule, final_grades, mut updates) = try_join!(
            wanted(sources, Source::Calendar, self.across(courses, "/calendar/events/myEvents/", &window)),
            wanted(sources, Source::Schedule, self.across(courses, "/content/myItems/", "completion=1")),
            wanted(sources, Source::FinalGrade, self.across(courses, FINAL_GRADES, "")),
            try_join_all(own),
        )?;
        let mut shared = [calendar, schedule, final_grades];
        for (course, update) in courses.iter().zip(&mut updates) {
            let [calendar, schedule, final_grade] =
                shared.each_mut().map(|all| all.as_mut()?.remove(*course));
            update.calendar = calendar.map(|it| it.map(|items| self.reader.events(course, items)));
            update.schedule = schedule.map(|it| it.map(|items| self.reader.scheduled(course, items)));
            update.final_grade = final_grade.map(|it| it.map(|items| self.reader.grades(course, items)));
            let final_grades = update.final_grade.iter_mut().flat_map(|fetched| &mut fetched.items);
            final_grades.for_each(|grade| grade.kind = GradeKind::Final);
        }
        Ok(updates)
    }

    /// Calls a cross-course route, and sorts its items by course.
    async fn across(&self, courses: &[&str], route: &str, query: &str) -> Result<ByCourse> {
        let batches = courses.chunks(COURSES_A_CALL).map(|batch| self.batch(batch, route, query));
        Ok(try_join_all(batches).await?.into_iter().flatten().collect())
    }

    async fn batch(&self, courses: &[&str], route: &str, query: &str) -> Result<ByCourse> {
        let target = format!("{route}?orgUnitIdsCSV={}&{query}", courses.join(","));
        let Fetched { items, mut problem } = self.routes.list(target.trim_end_matches('&')).await?;
        let mut sorted: HashMap<_, Vec<Value>> = HashMap::new();
        for item in items.into_iter().filter(Value::is_object) {
            match item.field("OrgUnitId").id().or_else(|| (courses.len() == 1).then(|| courses[0].to_owned()))
            {
                Some(course) => sorted.entry(course).or_default().push(item),
                None => {
                    let reason = "Brightspace listed something without naming its course.".to_owned();
                    problem = Some(Problem { reason, refused: false });
                }
            }
        }
        // One course can spoil the call for all, so each is then asked on its own.
        let alone = courses.iter().map(|course| {
            let (items, problem) = (sorted.remove(*course).unwrap_or_default(), problem.clone());
            async move {
                let retried = match (&problem, route) {
                    (None, _) => None,
                    (_, FINAL_GRADES) => Some(
                        self.routes
                            .object_or_none(&format!("/{course}/grades/final/values/myGradeValue"))
                            .await?,
                    ),
                    _ => Some(self.routes.list(&format!("/{course}{route}?{query}")).await?),
                };
                let fetched = retried.filter(|it| it.problem.is_none()).unwrap_or(Fetched { items, problem });
                Result::<_>::Ok(((*course).to_owned(), fetched))
            }
        });
        Ok(try_join_all(alone).await?.into_iter().collect())
    }

    /// The sources with most calls in a row go first, so that their later calls overlap with the rest.
    async fn course(&self, course: &str, sources: &[Source]) -> Result<CourseUpdate> {
        let (routes, reader) = (&self.routes, &self.reader);
        let [quizzes, content, overview, news, grades] =
            ["quizzes/", "content/toc", "overview", "news/", "grades/values/myGradeValues/"]
                .map(|route| format!("/{course}/{route}"));
        let (discussions, assignments, quizzes, content, overview, news, grades) = try_join!(
            wanted(sources, Source::Discussions, self.discussions(course)),
            wanted(sources, Source::Assignments, self.assignments(course)),
            wanted(sources, Source::Quizzes, routes.list(&quizzes)),
            wanted(sources, Source::Content, routes.contents(&content)),
            wanted(sources, Source::Content, routes.object_or_none(&overview)),
            wanted(sources, Source::News, routes.list(&news)),
            wanted(sources, Source::Grades, routes.list_or_none(&grades)),
        )?;
        Ok(CourseUpdate {
            discussions,
            assignments,
            quizzes: quizzes.map(|it| it.map(|items| reader.quizzes(course, items))),
            extras: content
                .as_ref()
                .zip(overview)
                .map(|(toc, overview)| reader.content_extras(course, toc, overview)),
            content: content
                .map(|it| it.map(|toc| toc.iter().flat_map(|toc| reader.modules(course, toc)).collect())),
            news: news.map(|it| it.map(|items| reader.news(course, items))),
            grades: grades.map(|it| it.map(|items| reader.grades(course, items))),
            ..CourseUpdate::default()
        })
    }

    async fn assignments(&self, course: &str) -> Result<Fetched<(Assignment, Dated)>> {
        let folders = self.routes.list(&format!("/{course}/dropbox/folders/")).await?;
        let each: Vec<_> =
            identified(&folders.items, &["Id"]).map(|(id, it)| self.assignment(course, id, it)).collect();
        Ok(Fetched::joined(try_join_all(each).await?, folders.problem))
    }

    async fn assignment(
        &self,
        course: &str,
        id: String,
        folder: &Value,
    ) -> Result<Fetched<(Assignment, Dated)>> {
        let dated = self.reader.dated(course, Activity::Assignment, &id, folder);
        let (mut work, mut problem) = (Work::UNKNOWN, None);
        if is_server_id(&id) {
            let route = format!("/{course}/dropbox/folders/{id}/submissions/mysubmissions/");
            match self.routes.list(&route).await? {
                Fetched { items, problem: None } => {
                    work = self.reader.work(course, &id, &items, is_handed_in_online(folder));
                }
                // Closed and group folders refuse as a matter of course.
                Fetched { problem: Some(Problem { refused: true, .. }), .. } => {}
                Fetched { problem: Some(Problem { reason, .. }), .. } => {
                    let reason =
                        format!("What you handed in to “{}” could not be read. {reason}", dated.title);
                    problem = Some(Problem { reason, refused: false });
                }
            }
        }
        Ok(Fetched { items: vec![(self.reader.assignment(course, &id, folder, work), dated)], problem })
    }

    async fn discussions(&self, course: &str) -> Result<Fetched<Dated>> {
        let forums = self.routes.list(&format!("/{course}/discussions/forums/")).await?;
        let each: Vec<_> = identified(&forums.items, &["ForumId", "Id"])
            .map(|(id, it)| self.forum(course, id, it))
            .collect();
        Ok(Fetched::joined(try_join_all(each).await?, forums.problem))
    }

    async fn forum(&self, course: &str, id: String, forum: &Value) -> Result<Fetched<Dated>> {
        if !is_server_id(&id) {
            let reason = "Brightspace listed a forum without its ID.".to_owned();
            return Ok(Fetched { items: Vec::new(), problem: Some(Problem { reason, refused: false }) });
        }
        let route = format!("/{course}/discussions/forums/{id}/topics/");
        let topics = self.routes.list(&route).await?;
        let dated = identified(&topics.items, &["TopicId", "Id"]).map(|(id, topic)| {
            let mut dated = self.reader.dated(course, Activity::Discussion, &id, topic);
            dated.closes = dated.closes.or(forum.field("EndDate").when());
            dated
        });
        let each: Vec<_> = dated.map(|topic| self.with_status(&route, topic)).collect();
        Ok(Fetched { items: try_join_all(each).await?, problem: topics.problem })
    }

    /// Posts are read only where something is due.
    async fn with_status(&self, topics: &str, mut topic: Dated) -> Result<Dated> {
        let id = &topic.identity.1;
        if topic.deadline().is_some()
            && is_server_id(id)
            && let Some(me) = self.me.get_or_init(|| self.whoami()).await
            && let Fetched { items, problem: None } =
                self.routes.list(&format!("{topics}{id}/posts/?pageSize=1000&pageNumber=1")).await?
        {
            topic.status = discussion_status(&items, me);
        }
        Ok(topic)
    }

    async fn whoami(&self) -> Option<String> {
        self.routes.client().get_json(&self.routes.lp("/users/whoami")).await.ok()?.field("Identifier").id()
    }
}

async fn wanted<T>(
    sources: &[Source],
    source: Source,
    fetch: impl Future<Output = Result<T>>,
) -> Result<Option<T>> {
    if sources.contains(&source) { fetch.await.map(Some) } else { Ok(None) }
}
