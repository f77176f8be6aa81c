//! Fetching courses. Everything is asked for at once, and the client decides how much is in flight.

use std::collections::{HashMap, HashSet};

use futures_util::future::try_join_all;
use futures_util::try_join;
use jiff::{SignedDuration, Timestamp};
use serde_json::Value;
use tokio::sync::OnceCell;

use super::routes::Routes;
use crate::log::OrLog;
use crate::{Result, Session};
use lms_coursework::deadlines::{Activity, Dated};
use lms_coursework::model::{Announcement, Assignment, Course, DeadlineKind, GradeKind, Module, Work};
use lms_coursework::read::{
    Enrollments, Lenient, Reader, Replacements, discussion_status, identified, is_series, is_server_id,
    with_occurrences,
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
    pub enrollments: Enrollments,
    /// The learner's user ID. An account that comes from environment variables is known only by its token.
    user_id: Option<String>,
    whoami: OnceCell<Value>,
}

impl Fetcher {
    /// Reads the enrollments. They are not filtered by type on the server, which would hide courses whose
    /// type is the institution's own.
    pub(super) async fn new(session: &Session, now: Timestamp) -> Result<Self> {
        let (profile, routes) = (session.profile(), Routes::new(session).await?);
        let reader = Reader::new(&profile.host);
        let enrollments = routes.client().get_all(&routes.lp("/enrollments/myenrollments/")).await?;
        Ok(Self {
            enrollments: reader.enrollments(&enrollments, now),
            routes,
            reader,
            user_id: profile
                .account
                .as_ref()
                .map(|account| account.identifier.clone())
                .filter(|id| is_server_id(id)),
            whoami: OnceCell::new(),
        })
    }

    /// Finds the institution if the enrollments do not name it: as it was `known`, or else by asking.
    pub(super) async fn find_organisation(&mut self, known: Option<&Course>, may_ask: bool) {
        let found = &mut self.enrollments.organisation;
        *found = found.take().or(known.cloned());
        if found.is_none() && may_ask {
            let info = self.routes.client().get_json(self.routes.lp("/organization/info")).await;
            *found = info.or_log("find the institution").and_then(|info| self.reader.organisation(&info));
        }
    }

    /// The institution's ID and its announcements, if they are among `sources`. It has nothing else.
    pub(super) async fn organisation(&self, sources: &[Source]) -> Result<Option<(&str, CourseUpdate)>> {
        let Some(Course { id, .. }) = &self.enrollments.organisation else { return Ok(None) };
        let Some(news) = wanted(sources, Source::News, self.news(id)).await? else { return Ok(None) };
        Ok(Some((id, CourseUpdate { news: Some(news), ..CourseUpdate::default() })))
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
            wanted(sources, Source::Calendar, self.calendar(courses, &window)),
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

    /// The calendar gives a series once, so its occurrences are asked for where there is one. A server that
    /// cannot give them leaves the series as it came, which the page then says.
    async fn calendar(&self, courses: &[&str], window: &str) -> Result<ByCourse> {
        let mut events = self.across(courses, "/calendar/events/myEvents/", window).await?;
        let has_series = |course: &&str| events.get(*course).is_some_and(|it| it.items.iter().any(is_series));
        let with_series: Vec<_> = courses.iter().copied().filter(has_series).collect();
        for batch in with_series.chunks(COURSES_A_CALL) {
            let route = format!(
                "/calendar/events/myEventsWithOccurrences/?orgUnitIdsCSV={}&{window}",
                batch.join(",")
            );
            let Fetched { items: expanded, problem } = self.routes.list_or_none(&route).await?;
            for (_, fetched) in events.iter_mut().filter(|(course, _)| batch.contains(&course.as_str())) {
                fetched.items = with_occurrences(std::mem::take(&mut fetched.items), &expanded);
                fetched.problem = fetched.problem.take().or(problem.clone());
            }
        }
        Ok(events)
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
                Result::<_>::Ok(((*course).to_owned(), self.filled(course, fetched).await))
            }
        });
        Ok(try_join_all(alone).await?.into_iter().collect())
    }

    /// The sources with most calls in a row go first, so that their later calls overlap with the rest.
    async fn course(&self, course: &str, sources: &[Source]) -> Result<CourseUpdate> {
        let grades = async {
            let route = format!("/{course}/grades/values/myGradeValues/");
            let values = self.filled(course, self.routes.list_or_none(&route).await?).await;
            Ok(values.map(|items| self.reader.grades(course, items)))
        };
        let (discussions, assignments, content_and_quizzes, news, grades) = try_join!(
            wanted(sources, Source::Discussions, self.discussions(course)),
            wanted(sources, Source::Assignments, self.assignments(course)),
            self.content_and_quizzes(course, sources),
            wanted(sources, Source::News, self.news(course)),
            wanted(sources, Source::Grades, grades),
        )?;
        Ok(CourseUpdate { discussions, assignments, news, grades, ..content_and_quizzes })
    }

    async fn news(&self, course: &str) -> Result<Fetched<Announcement>> {
        Ok(self.list(course, "news/").await?.map(|items| self.reader.news(course, items)))
    }

    /// The list of quizzes can leave out one that the content links to, so the two are read together.
    async fn content_and_quizzes(&self, course: &str, sources: &[Source]) -> Result<CourseUpdate> {
        if !sources.contains(&Source::Content) && !sources.contains(&Source::Quizzes) {
            return Ok(CourseUpdate::default());
        }
        let [toc, overview] = ["content/toc", "overview"].map(|route| format!("/{course}/{route}"));
        let (toc, overview, listed) = try_join!(
            self.routes.contents(&toc),
            self.routes.object_or_none(&overview),
            wanted(sources, Source::Quizzes, self.list(course, "quizzes/"))
        )?;
        let toc = self.filled(course, toc).await;
        let extras = Some(self.reader.content_extras(course, &toc, self.filled(course, overview).await));
        let content = toc.map(|toc| toc.iter().flat_map(|toc| self.reader.modules(course, toc)).collect());
        let quizzes = match listed {
            Some(listed) => Some(self.with_linked_quizzes(course, listed, &content).await?),
            None => None,
        };
        Ok(CourseUpdate { content: Some(content), extras, quizzes, ..CourseUpdate::default() })
    }

    async fn with_linked_quizzes(
        &self,
        course: &str,
        listed: Fetched<Value>,
        content: &Fetched<Module>,
    ) -> Result<Fetched<Dated>> {
        let mut known: HashSet<_> =
            listed.items.iter().filter_map(|quiz| quiz.any_field(&["QuizId", "Id"]).id()).collect();
        let mut only_linked = Vec::new();
        for module in content.items.iter().filter(|_| listed.problem.is_none()) {
            module.walk(&mut |_, module| {
                let links =
                    module.topics.iter().filter(|it| it.leads_to == Some(DeadlineKind::Quiz) && !it.broken);
                let links = links.filter_map(|it| Some((it.activity_id.clone()?, it.title.clone())));
                only_linked.extend(links.filter(|(id, _)| known.insert(id.clone())));
            });
        }
        let each = only_linked.into_iter().map(|(id, title)| async move {
            let quiz = self.routes.object(&format!("/{course}/quizzes/{id}")).await?;
            let quiz = quiz.explained(&format!(
                "The content links to the quiz “{title}”, whose dates could not be read."
            ));
            Result::<_>::Ok(self.filled(course, quiz).await)
        });
        let unread = Fetched { items: Vec::new(), problem: content.problem.clone() };
        let mut parts =
            vec![listed, unread.explained("The content, which may link to more quizzes, could not be read.")];
        parts.extend(try_join_all(each).await?);
        Ok(Fetched::joined(parts, None).map(|items| self.reader.quizzes(course, items)))
    }

    async fn assignments(&self, course: &str) -> Result<Fetched<(Assignment, Dated)>> {
        let folders = self.list(course, "dropbox/folders/").await?;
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
                fetched @ Fetched { problem: None, .. } => {
                    work = self.reader.work(course, &id, folder, &self.filled(course, fetched).await.items);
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
        let topics = self.filled(course, self.routes.list(&route).await?).await;
        let dated = identified(&topics.items, &["TopicId", "Id"]).map(|(id, topic)| {
            let mut dated = self.reader.dated(course, Activity::Discussion, &id, topic);
            dated.closes =
                dated.closes.or(forum.field("PostEndDate").when()).or(forum.field("EndDate").when());
            dated
        });
        let each: Vec<_> = dated.map(|topic| self.with_status(&route, topic)).collect();
        Ok(Fetched::joined(try_join_all(each).await?, topics.problem))
    }

    /// Posts are read only where something is due.
    async fn with_status(&self, topics: &str, mut topic: Dated) -> Result<Fetched<Dated>> {
        let (id, mut problem) = (&topic.identity.1, None);
        if topic.deadline().is_some()
            && is_server_id(id)
            && let Some(me) = self.user_id().await
            && let Some(posts) =
                self.routes.list_if_given(&format!("{topics}{id}/posts/?pageSize=1000&pageNumber=1")).await?
        {
            match posts.problem {
                None => topic.status = discussion_status(&posts.items, &me),
                Some(_) => problem = posts.explained("Whether you have posted could not be read.").problem,
            }
        }
        Ok(Fetched { items: vec![topic], problem })
    }

    /// A list of the course's own, with its replacement strings filled in.
    async fn list(&self, course: &str, route: &str) -> Result<Fetched<Value>> {
        Ok(self.filled(course, self.routes.list(&format!("/{course}/{route}")).await?).await)
    }

    /// Fills in replacement strings. The server is asked who the learner is only if one needs that.
    async fn filled(&self, course: &str, mut fetched: Fetched<Value>) -> Fetched<Value> {
        let organisation = self.enrollments.organisation.as_ref();
        let enrollment = self.enrollments.courses.iter().find(|it| it.course.id == course);
        let Some(unit) = enrollment.map(|it| &it.course).or(organisation) else { return fetched };
        let replacements = Replacements::of(unit, enrollment.and_then(|it| it.role.as_deref()), organisation);
        for item in &mut fetched.items {
            if replacements.fill(item) {
                Replacements::of_person(self.whoami().await).fill(item);
            }
        }
        fetched
    }

    async fn user_id(&self) -> Option<String> {
        if self.user_id.is_some() {
            self.user_id.clone()
        } else {
            self.whoami().await.field("Identifier").id()
        }
    }

    /// Null if the server will not say.
    async fn whoami(&self) -> &Value {
        let ask = || async {
            let reply = self.routes.client().get_json(self.routes.lp("/users/whoami")).await;
            reply.or_log("ask who the learner is").unwrap_or_default()
        };
        self.whoami.get_or_init(|| Box::pin(ask())).await
    }
}

async fn wanted<T>(
    sources: &[Source],
    source: Source,
    fetch: impl Future<Output = Result<T>>,
) -> Result<Option<T>> {
    if sources.contains(&source) { fetch.await.map(Some) } else { Ok(None) }
}
