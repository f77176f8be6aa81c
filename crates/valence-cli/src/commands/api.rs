//! `valence api`.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};

use valence_core::client::{Identity, MAX_BODY, Request, Response, Secrets, save_bytes};
use valence_core::console::{Document, join_counting};
use valence_core::{Code, Error, Result, read_text_file};

use crate::{Context, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The HTTP method; GET by default, or POST with a body
    #[arg(short = 'X', long)]
    method: Option<String>,
    /// The path and query; {lp} and {le} stand for the agreed versions
    path: String,
    /// A JSON body; @FILE reads it from a file, and @- from standard input
    #[arg(short, long, value_name = "JSON|@FILE", allow_hyphen_values = true)]
    data: Option<String>,
    /// Send a file after the body, as multipart/mixed
    #[arg(long, value_name = "FILE")]
    attach: Option<PathBuf>,
    /// Save the body to a file, which appears only once it is whole
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Follow every page and print one JSON array of all items
    #[arg(long)]
    paginate: bool,
    /// Show how each request was signed or authorised, and what its answer means
    #[arg(long)]
    explain: bool,
    /// Call as the application alone, with no user
    #[arg(long)]
    app: bool,
    /// Do not ask before changing data on a real host
    #[arg(long, short)]
    yes: bool,
}

impl Arguments {
    fn request(&self, target: &str, body: Option<&str>) -> Result<Request> {
        let implied = if body.is_some() || self.attach.is_some() { "POST" } else { "GET" };
        let identity = if self.app { Identity::App } else { Identity::User };
        let mut request = Request::new(self.method.as_deref().unwrap_or(implied), target)?.identity(identity);
        if let Some(body) = body {
            request = request.json(body)?;
        }
        Ok(self.attach.iter().fold(request, Request::attach))
    }
}

pub async fn run(context: &Context, arguments: Arguments) -> Result<()> {
    let body = match arguments.data.as_deref().map(|data| (data, data.strip_prefix('@'))) {
        Some((_, Some(file))) => Some(read_text_file(Path::new(file), MAX_BODY)?),
        other => other.map(|(data, _)| data.to_owned()),
    };
    let is_write = arguments.request(&arguments.path, body.as_deref())?.is_write();
    let output = arguments.output.as_deref().filter(|file| *file != "-");
    // Found out afterwards, this would lose the answer to a change that was made.
    if let Some(file) = output
        && file.parent().is_some_and(|folder| folder != "" && !folder.is_dir())
    {
        return Err(Error::file("write", file, "its folder does not exist, so nothing was sent"));
    }

    let core = context.core()?;
    if arguments.explain {
        core.watch_history(|record| terminal::note(record.to_string()));
    }
    let session = match arguments.app {
        true => core.app_session(context.profile()).await?,
        false => core.session(context.profile()).await?,
    };
    if is_write && session.profile().real && !arguments.yes && terminal::is_interactive() {
        let question = format!("This may change data on {}. Send it?", session.profile().origin());
        if !terminal::confirm(&question).await {
            return Err(Error::new(Code::Cancelled, "Nothing was sent."));
        }
    }

    let request = arguments.request(&session.with_versions(&arguments.path).await?, body.as_deref())?;
    if arguments.paginate {
        // It shows only on a terminal, and is cleared when it is dropped.
        let spinner = indicatif::ProgressBar::new_spinner();
        let count = |pages, items| spinner.set_message(format!("Pages: {pages}. Items: {items}."));
        let (items, _) = join_counting(&mut session.client().pages(&request)?, count).await?;
        drop(spinner);
        return match output {
            Some(file) => Ok(save_bytes(file, &items)?),
            None => print(items),
        };
    }
    let mut reply = session.client().send(&request).await?;
    match output {
        Some(file) => save(reply.success().await?, file).await,
        None => {
            print_reply(&mut reply).await?;
            Ok(reply.success().await.map(drop)?)
        }
    }
}

async fn save(mut reply: Response, file: &Path) -> Result<()> {
    let bar = terminal::byte_progress(reply.content_length());
    let saved = reply.save(file, |size| bar.set_position(size)).await;
    bar.finish_and_clear();
    terminal::note(format!("Saved {} bytes to {}.", saved?, file.display()));
    valence_core::os::mark_as_downloaded(file);
    Ok(())
}

/// A body that is known to end streams into a pipe. Any other is held to the limits on one in memory.
async fn print_reply(reply: &mut Response) -> Result<()> {
    if reply.content_length().is_some() && !std::io::stdout().is_terminal() {
        while let Some(chunk) = reply.chunk().await?
            && terminal::offer(&chunk)?
        {}
        return Ok(());
    }
    let mut body = Vec::new();
    reply.read_into(&mut body).await?;
    print(body)
}

/// A pipe gets the exact bytes. A terminal gets indented JSON, and no binary.
fn print(body: Vec<u8>) -> Result<()> {
    if body.is_empty() || !std::io::stdout().is_terminal() {
        return terminal::raw(&body);
    }
    let document = Document::new(body, &Secrets::default());
    if document.row_count() == 0 {
        terminal::note(format!(
            "The body is {} bytes of binary data. Save it with -o FILE.",
            document.bytes().len()
        ));
        return Ok(());
    }
    terminal::line(document.formatted().trim_end())
}
