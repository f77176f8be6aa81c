//! A local stand-in for Brightspace and other LMSs.
//!
//! It is a real HTTP server on loopback. It checks signatures with code of its own, because a client
//! tested against its own signer proves nothing.

mod api;
mod browse;
mod clock;
mod control;
mod feeds;
mod links;
mod lms;
mod oauth;
mod page;
mod server;
mod settings;
mod sign_in;
mod term;
mod tokens;
mod users;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

pub use oauth::{CLIENT_ID, CLIENT_SECRET, OAuthInfo};

/// The ID of the one application registered with the sandbox.
pub const APP_ID: &str = "SandboxAppId_012345678";
/// That application's key. It is public, and opens nothing but a sandbox.
pub const APP_KEY: &str = "SandboxAppKey-NoSecret";
/// The Trusted URL, unless another is configured.
pub const DEFAULT_CALLBACK: &str = "valence-desktop://auth/callback";

/// How to start a sandbox.
#[derive(Debug, Clone)]
pub struct Config {
    /// The loopback port; 0 picks a free one.
    pub port: u16,
    /// The application's Trusted URL.
    pub callback: String,
    /// Where settings, consents and revocations outlive the process. It never holds a key.
    pub state_file: Option<PathBuf>,
}

impl Default for Config {
    fn default() -> Self {
        Self { port: 0, callback: DEFAULT_CALLBACK.to_owned(), state_file: None }
    }
}

/// All that a client needs to use a sandbox.
#[derive(Debug, Clone, Serialize)]
pub struct Info {
    /// The address, with no final slash.
    pub url: String,
    /// [`APP_ID`].
    pub app_id: String,
    /// [`APP_KEY`].
    pub app_key: String,
    /// The Trusted URL now in force.
    pub callback: String,
    /// Everyone who can log in, the main learner first.
    pub users: Vec<Account>,
}

/// A fictional person, with a token that is already granted.
#[derive(Debug, Clone, Serialize)]
pub struct Account {
    /// What they type on the login page.
    pub username: String,
    /// Their password.
    pub password: String,
    /// Their full name.
    pub name: String,
    /// The token's ID, sent as `x_b`.
    pub user_id: String,
    /// The token's key.
    pub user_key: String,
}

/// A running sandbox. Dropping it stops the server and closes its connections.
pub struct Sandbox {
    lms: Arc<lms::Lms>,
    port: u16,
    _server: server::Server,
}

impl Sandbox {
    /// Starts serving. Fails if the port is taken or the callback is not a URL.
    pub async fn start(config: Config) -> io::Result<Self> {
        settings::check_trusted_url(&config.callback)
            .map_err(|problem| io::Error::new(io::ErrorKind::InvalidInput, problem))?;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, config.port))?;
        let address = listener.local_addr()?;
        let lms = Arc::new(lms::Lms::open(format!("http://{address}"), config));
        let server = server::Server::spawn(listener, lms.clone()).await?;
        Ok(Self { lms, port: address.port(), _server: server })
    }

    /// `http://127.0.0.1:PORT`, with no final slash.
    pub fn url(&self) -> &str {
        &self.lms.url
    }

    /// The port it listens on.
    pub fn port(&self) -> u16 {
        self.port
    }

    /// Its OAuth 2 client and endpoints.
    pub fn oauth(&self) -> OAuthInfo {
        OAuthInfo::new(&self.lms, &self.lms.world())
    }

    /// Its address and keys. The tokens are valid now, even if earlier ones were revoked.
    pub fn info(&self) -> Info {
        let world = self.lms.world();
        let account = |user: &users::User| {
            let token = world.grants.standing_token(user);
            Account {
                username: user.username.to_owned(),
                password: users::PASSWORD.to_owned(),
                name: user.name(),
                user_id: token.id,
                user_key: token.key,
            }
        };
        Info {
            url: self.lms.url.clone(),
            app_id: APP_ID.to_owned(),
            app_key: APP_KEY.to_owned(),
            callback: self.lms.trusted_url(&world),
            users: users::USERS.iter().map(account).collect(),
        }
    }
}

impl std::fmt::Debug for Sandbox {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Sandbox").field("url", &self.url()).finish_non_exhaustive()
    }
}
