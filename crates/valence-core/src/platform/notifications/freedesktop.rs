//! Notifications through the desktop's service on the session bus.

use std::collections::HashMap;
use std::time::Duration;

use futures_util::StreamExt;
use zbus::zvariant::Value;
use zbus::{Connection, MatchRule, Message, MessageStream};

use super::Click;
use crate::log::Cause;
use crate::{Code, Error, Result};

const SERVICE: &str = "org.freedesktop.Notifications";
const PATH: &str = "/org/freedesktop/Notifications";
/// The name of our icon and of our desktop entry.
const APP: &str = "valence-desktop";
const TIMEOUT: Duration = Duration::from_secs(20);
/// Some desktops keep a notification in a list, and never say that it has closed.
const CLICKABLE_FOR: Duration = Duration::from_secs(7 * 24 * 3600);

/// Shows notifications. Its connection is kept only while it works, so a service that starts later is found.
#[derive(Default)]
pub(crate) struct Notifier(tokio::sync::Mutex<Option<Connection>>);

impl Notifier {
    /// Returns once the desktop has the notification. `title` and `body` are plain text.
    pub async fn show(&self, title: &str, body: &str, click: Option<Click>) -> Result<()> {
        let mut kept = self.0.lock().await;
        let showing = async {
            let bus = match kept.take() {
                Some(bus) => bus,
                None => Connection::session().await?,
            };
            notify(&bus, title, body, click).await.map(|()| *kept = Some(bus))
        };
        let failed = || {
            Error::new(
                Code::System,
                "Notifications cannot be shown, since no service for them answers on this desktop.",
            )
        };
        let shown = tokio::time::timeout(TIMEOUT, showing).await.map_err(|_| failed())?;
        shown.map_err(|cause| failed().because(&cause))
    }
}

/// Clicks arrive by themselves here.
pub(crate) fn pass_on_clicks() {}

async fn notify(bus: &Connection, title: &str, body: &str, click: Option<Click>) -> zbus::Result<()> {
    let abilities = bus.call_method(Some(SERVICE), PATH, Some(SERVICE), "GetCapabilities", &()).await?;
    let reads_markup = abilities.body().deserialize::<Vec<String>>()?.iter().any(|it| it == "body-markup");
    let body = if reads_markup { html_escape::encode_text(body) } else { body.into() };
    let rule =
        MatchRule::builder().msg_type(zbus::message::Type::Signal).interface(SERVICE)?.path(PATH)?.build();
    let signals = MessageStream::for_match_rule(rule, bus, None).await?;

    let (mut actions, mut hints) = (Vec::new(), HashMap::new());
    // GNOME withdraws an application's notifications when it ends, so one that will not stay names no application.
    if click.is_some() {
        actions.extend(["default", "Open"]);
        hints.insert("desktop-entry", Value::from(APP));
    }
    let arguments = ("Valence Desktop", 0_u32, APP, title, &*body, actions, hints, -1_i32);
    let reply = bus.call_method(Some(SERVICE), PATH, Some(SERVICE), "Notify", &arguments).await?;
    let id: u32 = reply.body().deserialize()?;
    if let Some(click) = click {
        tokio::spawn(async move {
            if tokio::time::timeout(CLICKABLE_FOR, is_clicked(signals, &reply, id)).await == Ok(true) {
                click();
            }
        });
    }
    Ok(())
}

/// Waits until the notification is clicked or closed. A service that was started again numbers its
/// notifications afresh, so only the sender of `reply` is heard.
async fn is_clicked(mut signals: MessageStream, reply: &Message, id: u32) -> bool {
    while let Some(Ok(signal)) = signals.next().await {
        let (header, body) = (signal.header(), signal.body());
        if header.sender() != reply.header().sender() {
            continue;
        }
        match header.member().map(|name| name.as_str()) {
            Some("ActionInvoked") if body.deserialize::<(u32, &str)>().is_ok_and(|it| it.0 == id) => {
                return true;
            }
            Some("NotificationClosed") if body.deserialize::<(u32, u32)>().is_ok_and(|it| it.0 == id) => {
                break;
            }
            _ => {}
        }
    }
    false
}

/// A service's own message could quote the notification.
impl Cause for zbus::Error {
    fn for_log(&self) -> String {
        match self {
            Self::MethodError(name, ..) => name.to_string(),
            _ => "the session bus could not be used".to_owned(),
        }
    }
}
