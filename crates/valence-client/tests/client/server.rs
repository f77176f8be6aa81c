//! An HTTP server that keeps what it is sent and answers byte for byte as a test says.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::{JoinHandle, JoinSet};
use url::{Url, form_urlencoded};

/// A request as it arrived.
#[derive(Debug, Clone)]
pub struct Seen {
    pub method: String,
    pub target: String,
    pub headers: Vec<(String, String)>,
    pub body: Vec<u8>,
    pub at: Instant,
}

impl Seen {
    /// Reads up to the body. `None` if the connection ends first.
    pub async fn head(stream: &mut (impl AsyncBufRead + Unpin)) -> Option<Self> {
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") {
            stream.read_line(&mut head).await.ok().filter(|length| *length > 0)?;
        }
        let mut words = head.split(' ').map(str::to_owned);
        let headers = head.lines().filter_map(|line| line.split_once(": "));
        let headers = headers.map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
        Some(Self {
            method: words.next()?,
            target: words.next()?,
            headers,
            body: Vec::new(),
            at: Instant::now(),
        })
    }

    pub async fn with_body(mut self, stream: &mut (impl AsyncBufRead + Unpin)) -> Option<Self> {
        self.body = vec![0; self.header("content-length").map_or(0, |length| length.parse().unwrap())];
        stream.read_exact(&mut self.body).await.ok()?;
        Some(self)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| &**value)
    }

    pub fn query(&self, name: &str) -> Option<String> {
        let mut pairs = form_urlencoded::parse(self.target.split_once('?')?.1.as_bytes());
        pairs.find(|(key, _)| key == name).map(|(_, value)| value.into_owned())
    }

    /// The target up to where its signatures begin.
    pub fn unsigned(&self) -> &str {
        self.target.find("x_a=").map_or(&self.target, |at| &self.target[..at - 1])
    }
}

#[derive(Clone)]
pub enum Step {
    Send(Vec<u8>),
    /// Waits for a permit.
    Gate(Arc<Semaphore>),
    /// Sends this for ever, with a pause each time.
    Repeat(Vec<u8>, Duration),
    /// Says nothing until the client hangs up.
    Stall,
    Close,
}

pub type Reply = Vec<Step>;

/// A status line and headers, which are separated by line feeds.
pub fn head(status: u16, headers: &str) -> Step {
    let headers: String = headers.lines().map(|line| format!("{line}\r\n")).collect();
    Step::Send(format!("HTTP/1.1 {status} Scripted\r\n{headers}\r\n").into())
}

pub fn reply(status: u16, headers: &str, body: impl AsRef<[u8]>) -> Reply {
    let body = body.as_ref();
    vec![head(status, &format!("Content-Length: {}\n{headers}", body.len())), Step::Send(body.into())]
}

pub fn ok(body: impl ToString) -> Reply {
    reply(200, "", body.to_string())
}

pub fn redirect(status: u16, location: impl std::fmt::Display) -> Reply {
    reply(status, &format!("Location: {location}"), "Moved")
}

/// Promises 100 bytes, sends 6, and then does `last`.
pub fn unfinished(last: Step) -> Reply {
    vec![head(200, "Content-Length: 100"), Step::Send(b"[1,2,3".into()), last]
}

#[derive(Default)]
pub struct Log {
    pub requests: Vec<Seen>,
    pub opened: usize,
    pub closed: usize,
}

pub struct Server {
    pub url: Url,
    pub log: Arc<Mutex<Log>>,
    task: JoinHandle<()>,
}

impl Server {
    /// `answer` is given each request and how many came before it.
    pub async fn start(answer: impl Fn(&Seen, usize) -> Reply + Send + Sync + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap()).parse().unwrap();
        let (answer, log) = (Arc::new(answer), Arc::new(Mutex::new(Log::default())));
        let shared = log.clone();
        let task = tokio::spawn(async move {
            let mut connections = JoinSet::new();
            while let Ok((stream, _)) = listener.accept().await {
                let (answer, log) = (answer.clone(), shared.clone());
                log.lock().unwrap().opened += 1;
                connections.spawn(async move {
                    serve(stream, &*answer, &log).await;
                    log.lock().unwrap().closed += 1;
                });
            }
        });
        Self { url, log, task }
    }

    /// Gives these replies in turn, and the last from then on.
    pub async fn script<const N: usize>(replies: [Reply; N]) -> Self {
        Self::start(move |_, before| replies[before.min(N - 1)].clone()).await
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.log.lock().unwrap().requests.clone()
    }

    pub fn targets(&self) -> Vec<String> {
        self.seen().iter().map(|seen| seen.unsigned().to_owned()).collect()
    }

    /// The time between each request and the next.
    pub fn gaps(&self) -> Vec<Duration> {
        self.seen().windows(2).map(|pair| pair[1].at - pair[0].at).collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.task.abort();
    }
}

async fn serve(stream: TcpStream, answer: &impl Fn(&Seen, usize) -> Reply, log: &Mutex<Log>) -> Option<()> {
    stream.set_nodelay(true).ok()?;
    let mut stream = BufReader::new(stream);
    loop {
        let seen = Seen::head(&mut stream).await?.with_body(&mut stream).await?;
        let reply = {
            let requests = &mut log.lock().unwrap().requests;
            let reply = answer(&seen, requests.len());
            requests.push(seen);
            reply
        };
        for step in reply {
            match step {
                Step::Send(bytes) => stream.write_all(&bytes).await.ok()?,
                Step::Gate(gate) => gate.acquire().await.ok()?.forget(),
                Step::Repeat(bytes, pause) => loop {
                    stream.write_all(&bytes).await.ok()?;
                    tokio::time::sleep(pause).await;
                },
                Step::Stall => return stream.read_u8().await.ok().map(drop),
                Step::Close => return None,
            }
        }
    }
}
