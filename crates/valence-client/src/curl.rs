//! A recorded request as a curl command for a POSIX shell.

use std::path::Path;

use crate::Exchange;
use crate::upload::lines_before_file;

/// Linux refuses to start a program with an argument over 128 KB. The shell's own `printf` has no limit.
const LONGEST_ARGUMENT: usize = 64 * 1024;

impl Exchange {
    /// The command that sends this request to `url`. Everything is quoted, so text stays text.
    /// A record holds no bearer token, so the command takes one from `VALENCE_ACCESS_TOKEN`.
    pub fn curl(&self, url: &str) -> String {
        let mut command = match self.method.as_str() {
            "GET" if self.request_body.is_none() && self.attachment.is_none() => "curl".to_owned(),
            "HEAD" => "curl --head".to_owned(),
            method => format!("curl --request {}", quote(method)),
        };
        command += &format!(" --globoff --compressed {}", quote(url));
        if self.bearer().is_some() {
            command += r#" --header "Authorization: Bearer ${VALENCE_ACCESS_TOKEN:?}""#;
        }
        let kind = self.request_headers.iter().find(|(name, _)| name == "content-type").map(|(_, kind)| kind);
        let Some(kind) = kind else {
            let stated = self.request_headers.iter().any(|(name, _)| name == "content-length");
            return if stated { command + " --header 'Content-Length: 0'" } else { command };
        };
        command += &format!(" \\\n  --header {}", quote(&format!("Content-Type: {kind}")));
        let body = self.request_body.as_deref();
        match (&self.attachment, kind.split_once("boundary=")) {
            // curl's own multipart writer cannot produce the part headers that Brightspace insists on.
            (Some(file), Some((_, boundary))) => {
                let head =
                    lines_before_file(boundary, body, Path::new(file)).map(|line| quote(&line)).join(" ");
                let (file, tail) = (quote(file), quote(&format!("--{boundary}--")));
                // Without the first read, a file that has since been moved would be sent as an empty one.
                format!(
                    "head -c 1 {file} >/dev/null &&\n{{ printf '%s\\r\\n' {head}; cat {file}; printf '\\r\\n%s' {tail}; }} |\n{command} --data-binary @-"
                )
            }
            _ => match quote(body.unwrap_or_default()) {
                body if body.len() <= LONGEST_ARGUMENT => format!("{command} \\\n  --data-raw {body}"),
                body => format!("printf '%s' {body} |\n{command} --data-binary @-"),
            },
        }
    }
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
