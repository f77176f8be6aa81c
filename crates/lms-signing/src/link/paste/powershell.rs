//! `Invoke-WebRequest`, as browsers copy it for PowerShell.

use super::shell::{self, Syntax};
use super::{Entry, Pasted, Piece};
use crate::link::address::encode;

pub(super) fn read(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let programs = ["Invoke-WebRequest", "Invoke-RestMethod"];
    let mut pieces = shell::commands(text, &programs, Syntax::PowerShell, request)?;
    // The lines that set up the session hold cookies, which may look like links.
    for piece in &mut pieces {
        if let Piece::Around(text) = piece {
            *text = text
                .split_inclusive('\n')
                .filter(|line| !line.trim_start().starts_with("$session"))
                .collect();
        }
    }
    Some(("PowerShell", pieces))
}

fn request(words: &[String]) -> Option<Piece> {
    let mut pasted = Pasted::get("");
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        match word.to_ascii_lowercase().as_str() {
            "-uri" => pasted.url = words.next()?.to_owned(),
            "-method" => pasted.method = Some(words.next()?.to_ascii_uppercase()),
            "-contenttype" => pasted.headers.push(("content-type".to_owned(), words.next()?.to_owned())),
            "-headers" => pasted
                .headers
                .extend(words.next().filter(|it| *it == "@").map(|_| table(&mut words)).unwrap_or_default()),
            "-body" => match words.next()? {
                "@" => {
                    let pair =
                        |(name, value): &(String, String)| format!("{}={}", encode(name), encode(value));
                    pasted.body = Some(table(&mut words).iter().map(pair).collect::<Vec<_>>().join("&"));
                }
                // Text that is not ASCII is written as ([System.Text.Encoding]::UTF8.GetBytes("…")).
                "(" => pasted.body = words.by_ref().skip_while(|word| *word != "(").nth(1).map(str::to_owned),
                variable if variable.starts_with('$') => {
                    pasted.note =
                        Some(("Body", "The command takes its body from a variable, so it was not read."));
                }
                body => pasted.body = Some(body.to_owned()),
            },
            _ if pasted.url.is_empty() && word.contains("://") => pasted.url = word.to_owned(),
            _ => {}
        }
    }
    (!pasted.url.is_empty()).then(|| Piece::Request(Entry::of(vec![pasted])))
}

/// The names and values between the braces that come next.
fn table<'a>(words: &mut impl Iterator<Item = &'a str>) -> Vec<(String, String)> {
    let inside: Vec<_> = words.skip(1).take_while(|word| *word != "}").collect();
    inside.chunks_exact(2).map(|pair| (pair[0].to_owned(), pair[1].to_owned())).collect()
}
