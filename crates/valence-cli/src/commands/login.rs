//! `valence login` and `valence logout`.

use std::io::BufRead;
use std::time::Duration;

use tokio::sync::mpsc;
use valence_core::sign_in::{Confirmation, Outcome, Progress, Setback, SignIn, Via};
use valence_core::{Code, Core, Error, Profile, Result, open_in_browser};

use crate::{Context, terminal};

/// Lines that arrive this close together are one paste.
const PASTE_GAP: Duration = Duration::from_millis(50);
/// More than any callback; core refuses what is this long.
const MAX_PASTE: usize = 16 * 1024;

#[derive(clap::Args)]
pub struct Arguments {
    /// Only print the sign-in URL
    #[arg(long)]
    no_browser: bool,
    /// Answer yes to "continue as this person?"
    #[arg(long, short)]
    yes: bool,
}

pub async fn run(context: &Context, arguments: Arguments) -> Result<()> {
    let core = context.prepare(Core::from_environment_without_user()?)?;
    let mut sign_in = core.begin_sign_in(context.profile()).await?;
    terminal::line(sign_in.url())?;
    if let Some(doubt) = sign_in.check().await? {
        terminal::note(format!("warning: {doubt}"));
    }
    sign_in.profile().hosts_notice().into_iter().for_each(terminal::note);
    if !arguments.no_browser
        && let Err(error) = open_in_browser(sign_in.url().as_str())
    {
        terminal::note(error.message);
    }
    terminal::note(format!(
        "Log in at that address. If the browser cannot open {} afterwards, paste the address that it was sent to here.",
        sign_in.profile().callback
    ));
    let ending = wait(&core, &mut sign_in, arguments.yes).await;
    sign_in.close().await;

    let profile = ending?;
    let name = profile.account.as_ref().map_or("", |account| &account.name);
    terminal::line(format!("Signed in as {name}."))?;
    if let Some(cause) = core.keychain_problem().filter(|_| profile.temporary) {
        terminal::note(format!(
            "warning: the key was not saved, so this sign-in ends with the command. {cause}"
        ));
    }
    still_given(context).into_iter().for_each(terminal::note);
    Ok(())
}

/// What to say when variables outrank a sign-in.
fn still_given(context: &Context) -> Option<&'static str> {
    if context.token_is_given() {
        return Some("VALENCE_ACCESS_TOKEN is still used for every call, until it is unset.");
    }
    if context.links_are_given() && !context.variables_set(["VALENCE_HOST"]) {
        return Some("VALENCE_FEED_URL is still used, until it is unset.");
    }
    context
        .user_is_given()
        .then_some("VALENCE_USER_ID and VALENCE_USER_KEY still sign every call, until they are unset.")
}

/// A bad callback does not end the wait, unless it was pasted and the input has ended.
async fn wait(core: &Core, sign_in: &mut SignIn, yes: bool) -> Result<Profile> {
    let mut input = Input::start();
    let (mut input_open, mut refused) = (true, None::<Error>);
    loop {
        let (outcome, pasted) = tokio::select! {
            progress = sign_in.progress() => match progress {
                Progress::Ended(ending) => return ending.map(|profile| *profile),
                Progress::Callback(outcome) => (outcome, false),
            },
            paste = input.paste(), if input_open => match (paste, refused.take()) {
                (Some(text), _) => (core.receive_callback(&text, Via::Pasted).await, true),
                (None, Some(error)) => {
                    let why = Error::new(Code::Cancelled, format!("Not signed in. {error}"));
                    return Err(core.abandon_sign_in(sign_in.id(), Setback::Other(why)));
                }
                (None, None) => {
                    terminal::note("The input has ended, so only the browser can bring the callback. Waiting for it.");
                    input_open = false;
                    continue;
                }
            },
        };
        match outcome {
            Ok(Outcome::SignedIn(profile)) => return Ok(*profile),
            Ok(Outcome::Confirm(confirmation)) => {
                let is_theirs = yes || ask(&confirmation, &mut input).await;
                return core.confirm_sign_in(*confirmation, is_theirs).await;
            }
            // The server's own refusal, which no other callback will mend.
            Err(error) if matches!(error.code, Code::ConsentDenied | Code::AppNotAllowed) => {
                return Err(core.abandon_sign_in(sign_in.id(), Setback::Other(error)));
            }
            Err(error) => {
                terminal::note(&error.message);
                refused = pasted.then_some(error).or(refused);
            }
        }
    }
}

async fn ask(confirmation: &Confirmation, input: &mut Input) -> bool {
    let account = confirmation.account();
    terminal::note(format!(
        "The server did not say which sign-in this callback answers. It is for {} ({}).",
        account.name, account.username
    ));
    if !terminal::is_interactive() {
        terminal::note("To continue as this person, run the command again with --yes.");
        return false;
    }
    eprint!("Continue as this person? [y/N] ");
    input.lines.recv().await.is_some_and(|answer| terminal::is_yes(&answer))
}

/// Standard input, read on a thread of its own.
struct Input {
    lines: mpsc::Receiver<String>,
    paste: String,
}

impl Input {
    fn start() -> Self {
        let (sender, lines) = mpsc::channel(16);
        std::thread::spawn(move || {
            let mut stdin = std::io::stdin().lock();
            loop {
                let mut line = Vec::new();
                let read = std::io::Read::take(&mut stdin, MAX_PASTE as u64).read_until(b'\n', &mut line);
                if read.unwrap_or(0) == 0
                    || sender.blocking_send(String::from_utf8_lossy(&line).into_owned()).is_err()
                {
                    break;
                }
            }
        });
        Self { lines, paste: String::new() }
    }

    /// The next paste, which may be wrapped over lines. It is safe to drop and call again.
    async fn paste(&mut self) -> Option<String> {
        while self.paste.trim().is_empty() {
            self.paste = self.lines.recv().await?;
        }
        while self.paste.len() < MAX_PASTE
            && let Ok(Some(line)) = tokio::time::timeout(PASTE_GAP, self.lines.recv()).await
        {
            if line.contains("://") {
                return Some(std::mem::replace(&mut self.paste, line));
            }
            // A script may send an answer after the callback, but only a terminal is asked.
            if !matches!(line.trim(), "y" | "yes" | "n" | "no") {
                self.paste += &line;
            }
        }
        Some(std::mem::take(&mut self.paste))
    }
}

pub async fn logout(context: &Context) -> Result<()> {
    let core = context.core()?;
    let profile = core.profile(context.profile())?;
    core.sign_out(&profile).await?;
    let outcome = match (still_given(context), core.keychain_problem()) {
        (Some(given), _) => format!("the cached data is removed. {given}"),
        (None, Some(_)) => {
            "the cached data is removed, but no keychain could be reached. If one holds the key, run \
                    this again where it can be."
                .to_owned()
        }
        (None, None) if !profile.has_api() => "the links and cached data are removed.".to_owned(),
        (None, None) => "the user's key and cached data are removed.".to_owned(),
    };
    terminal::note(format!("Signed out of “{}”: {outcome}", profile.name));
    Ok(())
}
