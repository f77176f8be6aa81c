//! Signs Valence requests, for comparison with D2L's own SDKs.
//!
//! Each line of standard input is a JSON object: `{app_id, app_key, user_id?, user_key?}` and either
//! `{method, path, time}` for a call or `{callback}` for a sign-in. Each line of output is the signed URL.
//!
//! With `--bench SECONDS` it signs the calls over and over for that long, and prints how many URLs it
//! made a second.

use std::error::Error;
use std::fmt::Write;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lms_signing::valence::{
    AppCredentials, AppId, AppKey, BaseString, CallSignature, UserCredentials, UserId, UserKey, sign_in_url,
};
use serde::Deserialize;

const HOST: &str = "https://lms.example";

type Result<T> = std::result::Result<T, Box<dyn Error>>;

#[derive(Deserialize)]
struct Line {
    app_id: String,
    app_key: String,
    user_id: Option<String>,
    user_key: Option<String>,
    #[serde(flatten)]
    subject: Subject,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Subject {
    Call { method: String, path: String, time: i64 },
    SignIn { callback: String },
}

struct Request {
    app: AppCredentials,
    user: Option<UserCredentials>,
    subject: Subject,
}

impl Request {
    fn read(line: &str) -> Result<Self> {
        let line: Line = serde_json::from_str(line)?;
        let app = AppCredentials { id: AppId::parse(&line.app_id)?, key: AppKey::parse(&line.app_key)? };
        let user = match line.user_id.zip(line.user_key) {
            Some((id, key)) => Some(UserCredentials { id: UserId::parse(&id)?, key: UserKey::parse(&key)? }),
            None => None,
        };
        Ok(Self { app, user, subject: line.subject })
    }

    fn signed_url(&self) -> Result<String> {
        Ok(match &self.subject {
            Subject::Call { method, path, time } => {
                let base = BaseString::new(method, path, *time);
                let mut url = String::with_capacity(256 + path.len());
                write!(url, "{HOST}{path}?{}", CallSignature::new(&base, &self.app, self.user.as_ref()))?;
                url
            }
            Subject::SignIn { callback } => sign_in_url(&HOST.parse()?, &self.app, callback, None).into(),
        })
    }
}

fn urls_a_second(requests: &[Request], duration: Duration) -> Result<f64> {
    let (start, mut made) = (Instant::now(), 0);
    while start.elapsed() < duration {
        for request in requests {
            black_box(black_box(request).signed_url()?);
        }
        made += requests.len();
    }
    Ok(made as f64 / start.elapsed().as_secs_f64())
}

fn main() -> Result<()> {
    let requests = std::io::stdin().lines().map(|line| Request::read(&line?)).collect::<Result<Vec<_>>>()?;
    match &std::env::args().skip(1).collect::<Vec<_>>()[..] {
        [] => {
            for request in &requests {
                println!("{}", request.signed_url()?);
            }
        }
        [flag, seconds] if flag == "--bench" => {
            println!("{}", urls_a_second(&requests, Duration::try_from_secs_f64(seconds.parse()?)?)?);
        }
        _ => return Err("usage: sign [--bench SECONDS] < requests".into()),
    }
    Ok(())
}
