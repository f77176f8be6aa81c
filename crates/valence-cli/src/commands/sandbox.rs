//! `valence sandbox`.

use valence_core::lms_sandbox::{Config, DEFAULT_CALLBACK, Sandbox};
use valence_core::{Code, Error, Result};

use crate::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    /// The port on 127.0.0.1; 0 picks a free one
    #[arg(long, value_name = "N", default_value_t = 8573)]
    port: u16,
    /// The app's Trusted URL
    #[arg(long, value_name = "URL", default_value = DEFAULT_CALLBACK)]
    callback: String,
    /// Print the address, keys and accounts as one line of JSON
    #[arg(long)]
    json: bool,
}

pub async fn run(Arguments { port, callback, json }: Arguments) -> Result<()> {
    let sandbox = Sandbox::start(Config { port, callback, state_file: None }).await.map_err(|cause| {
        if cause.kind() == std::io::ErrorKind::InvalidInput {
            return Error::new(Code::Invalid, cause.to_string());
        }
        Error::new(
            Code::System,
            format!("Could not listen on port {port}: {cause}. Use --port 0 for a free one."),
        )
    })?;
    let info = sandbox.info();
    if json {
        let mut line = serde_json::json!(info);
        line["oauth"] = serde_json::json!(sandbox.oauth());
        terminal::line(line.to_string())?;
    } else {
        terminal::line(format!("The sandbox LMS is at {0}, and its controls at {0}/sandbox", info.url))?;
        terminal::line(format!("Trusted URL: {}", info.callback))?;
        for user in &info.users {
            terminal::line(format!("Account: {} / {} ({})", user.username, user.password, user.name))?;
        }
        let mut variables = vec![("HOST", &info.url), ("APP_ID", &info.app_id), ("APP_KEY", &info.app_key)];
        variables.extend(
            info.users
                .iter()
                .take(1)
                .flat_map(|user| [("USER_ID", &user.user_id), ("USER_KEY", &user.user_key)]),
        );
        terminal::line("\nTo call it as the first account, in another terminal:")?;
        variables
            .iter()
            .try_for_each(|(name, value)| terminal::line(format!("  export VALENCE_{name}={value}")))?;
    }
    terminal::note("Serving until Ctrl-C.");
    std::future::pending().await
}
