//! Trying a sign-in address before a person is sent there.

use url::Url;
use valence_client::{Page, Secrets, is_loopback};

use super::{Setback, authorize};
use crate::{Code, Core, Error, Profile};

/// What the address did.
pub(super) enum Trial {
    Passed,
    /// A browser would be refused too.
    Refused(Setback),
    /// It failed here, but a browser has its own proxy, certificates and cookies, and may get through.
    Doubtful(Error),
}

impl Core {
    pub(super) async fn try_address(&self, profile: &Profile, url: &Url, sign_in: Option<&str>) -> Trial {
        let browser = self.browser_for(Some(profile), sign_in, Secrets::default());
        match browser.stay_on_origin().get(url.as_str()).await.map_err(Error::from) {
            Ok(page) => judge(profile, &page),
            // A browser has no other way to this computer.
            Err(error) if is_loopback(url) && matches!(error.code, Code::Offline | Code::Certificate) => {
                Trial::Refused(Setback::Other(error))
            }
            Err(error) => Trial::Doubtful(error),
        }
    }
}

fn judge(profile: &Profile, page: &Page) -> Trial {
    let status = page.status;
    let refusal = match (profile.oauth(), status) {
        (Some(settings), _) => authorize::setback_on(page, profile, settings),
        (None, 400 | 403 | 404) => {
            Setback::on_page(profile, &page.url, &page.body).or_else(|| Setback::at_sign_in_route(page))
        }
        _ => Setback::in_text(&page.body),
    };
    let (code, advice) = match (refusal, status) {
        (Some(setback), _) => return Trial::Refused(setback),
        (None, ..=399) => return Trial::Passed,
        (None, 401 | 403) => (Code::NotPermitted, "It may let only browsers in."),
        (None, _) => (Code::Server, "Try again later, or tell your administrator."),
    };
    Trial::Doubtful(Error::new(code, format!("The login page answers HTTP {status}. {advice}")))
}

/// What to tell a person whose sign-in goes on in spite of `doubt`.
pub(super) fn warning(doubt: &Error) -> Error {
    let remedy = match doubt.code {
        Code::Offline => {
            " To finish, the app must reach it too: if your network has a proxy, set it for this profile."
        }
        _ => "",
    };
    Error::new(
        doubt.code,
        format!("{doubt} The sign-in goes on, as a browser may still get through.{remedy}"),
    )
}
