//! A `curl` command, as browsers copy it for bash or cmd, or as people type it.

use super::shell::{self, Syntax};
use super::{Entry, Pasted, Piece};
use crate::link::address::encode;

/// Options that take a value which has no bearing on a signature.
const SKIPPED_WITH_VALUE: &str = "-A --user-agent -b --cookie -c --cookie-jar -u --user -o --output -x --proxy -m \
    --max-time -w --write-out -D --dump-header -E --cert --key --cacert --resolve --connect-to --connect-timeout \
    --max-redirs --retry --oauth2-bearer";

const UNREAD_BODY: (&str, &str) =
    ("Body", "The command takes its body from a file or sends it as multipart data, so it was not read.");

pub(super) fn read(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    // Inside bash's quotes, a caret is only a caret.
    let command = text[text.find("curl")?..].split(" '").next().unwrap_or_default();
    let is_cmd = ["^\"", " ^\n", " ^\r\n"].iter().any(|sign| command.contains(sign));
    let (format, shell) =
        if is_cmd { ("cURL for cmd", Syntax::Cmd) } else { ("cURL for bash", Syntax::Bash) };
    Some((format, shell::commands(text, &["curl", "curl.exe"], shell, request)?))
}

fn request(words: &[String]) -> Option<Piece> {
    let (mut pasted, mut data, mut as_query) = (Pasted::default(), Vec::new(), false);
    let mut words = words.iter().map(String::as_str);
    while let Some(word) = words.next() {
        let (option, attached) = split_option(word);
        let mut value = || attached.or_else(|| words.next()).unwrap_or_default();
        match &*option {
            "-X" | "--request" => pasted.method = Some(value().to_ascii_uppercase()),
            "-I" | "--head" => pasted.method = Some("HEAD".to_owned()),
            "-G" | "--get" => as_query = true,
            "-H" | "--header" => {
                pasted
                    .headers
                    .extend(value().split_once(':').map(|(name, value)| (name.to_owned(), value.to_owned())));
            }
            "-e" | "--referer" => pasted.headers.push(("referer".to_owned(), value().to_owned())),
            "--data-raw" => data.push(value().to_owned()),
            "-d" | "--data" | "--data-ascii" | "--data-binary" | "--json" => match value() {
                file if file.starts_with('@') => pasted.note = Some(UNREAD_BODY),
                text => data.push(text.to_owned()),
            },
            "--data-urlencode" => {
                let pair = value();
                data.push(
                    pair.split_once('=')
                        .map_or_else(|| encode(pair), |(name, it)| format!("{name}={}", encode(it))),
                );
            }
            "-F" | "--form" | "-T" | "--upload-file" => {
                value();
                pasted.note = Some(UNREAD_BODY);
                pasted.method =
                    pasted.method.or(matches!(&*option, "-T" | "--upload-file").then(|| "PUT".to_owned()));
            }
            "--url" => pasted.url = value().to_owned(),
            _ if SKIPPED_WITH_VALUE.split(' ').any(|known| known == option) => drop(value()),
            _ if word.starts_with('-') => {}
            _ if pasted.url.is_empty() && word.contains(['/', '.', '?']) => pasted.url = word.to_owned(),
            // A word that is no address comes from a sentence about curl.
            _ if pasted.url.is_empty() => return None,
            _ => {}
        }
    }
    // Browsers escape the brackets that curl would take for a range.
    for bracket in ["[", "]", "{", "}"] {
        pasted.url = pasted.url.replace(&format!("\\{bracket}"), bracket);
    }
    let has_body = !as_query && (!data.is_empty() || pasted.note.is_some());
    if as_query && !data.is_empty() {
        pasted.url =
            format!("{}{}{}", pasted.url, if pasted.url.contains('?') { '&' } else { '?' }, data.join("&"));
    }
    pasted.body = (has_body && !data.is_empty()).then(|| data.join("&"));
    pasted.method.get_or_insert_with(|| if has_body { "POST" } else { "GET" }.to_owned());
    // With nothing to sign, it may as well be part of a field's value, such as the title "curl 8.0".
    let has_content = pasted.url.contains('?') || has_body || !pasted.headers.is_empty();
    (!pasted.url.is_empty() && has_content).then(|| Piece::Request(Entry::of(vec![pasted])))
}

/// An option, and its value if that is in the same word. Of `-sXPOST` it is `-X` and `POST`.
fn split_option(word: &str) -> (String, Option<&str>) {
    let letters = word.strip_prefix('-').filter(|letters| !letters.starts_with('-'));
    match letters.map(|letters| letters.trim_start_matches(['s', 'S', 'v', 'i', 'k', 'L', 'f', 'g'])) {
        Some(rest) if rest.is_char_boundary(1) => {
            (format!("-{}", &rest[..1]), Some(&rest[1..]).filter(|it| !it.is_empty()))
        }
        _ => (word.to_owned(), None),
    }
}
