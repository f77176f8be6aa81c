//! A recorded request as a curl command for a POSIX shell or PowerShell.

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

    /// The same for PowerShell. Its versions differ in how they pass quotes to a program, so curl is given
    /// its options on standard input, where each takes one line.
    pub fn curl_for_powershell(&self, url: &str) -> String {
        let mut options = vec!["globoff".to_owned(), option("url", url)];
        options.push(if self.method == "HEAD" { "head".to_owned() } else { option("request", &self.method) });
        let header = |wanted| self.request_headers.iter().find(|(name, _)| name == wanted);
        let body = self.request_body.as_deref();
        let (mut before, mut arguments, mut after) = (String::new(), String::new(), "");
        if self.bearer().is_some() {
            arguments += r#" --header "Authorization: Bearer $env:VALENCE_ACCESS_TOKEN""#;
        }
        match header("content-type") {
            None if header("content-length").is_some() => options.push(option("header", "Content-Length: 0")),
            None => {}
            Some((_, kind)) => {
                options.push(option("header", &format!("Content-Type: {kind}")));
                if let (Some(file), Some((_, boundary))) = (&self.attachment, kind.split_once("boundary=")) {
                    let head = lines_before_file(boundary, body, Path::new(file)).join("\r\n") + "\r\n";
                    let [head, file, tail] =
                        [&head, file, &format!("\r\n--{boundary}--")].map(|text| powershell_text(text));
                    before = format!(
                        "$file = [IO.File]::ReadAllBytes({file}); $body = [IO.Path]::GetTempFileName()\n\
                         [IO.File]::WriteAllBytes($body, $OutputEncoding.GetBytes({head}) + $file + \
                         $OutputEncoding.GetBytes({tail}))\n"
                    );
                    arguments += r#" --data-binary "@$body""#;
                    after = "\nRemove-Item $body";
                } else {
                    options.push(option("data-raw", body.unwrap_or_default()));
                }
            }
        }
        format!(
            "& {{\n$ErrorActionPreference = 'Stop'; $global:OutputEncoding = [Text.UTF8Encoding]::new($false)\n\
             {before}@'\n{}\n'@ | curl.exe --config -{arguments}{after}\n}}",
            options.join("\n")
        )
    }
}

/// One line of a curl configuration.
fn option(name: &str, value: &str) -> String {
    let value = value.replace('\\', r"\\").replace('"', "\\\"").replace('\n', r"\n").replace('\r', r"\r");
    format!("{name} = \"{value}\"")
}

/// PowerShell takes curly quotes for quotes too.
fn powershell_text(text: &str) -> String {
    let escape = |character| match character {
        '\r' => "`r".to_owned(),
        '\n' => "`n".to_owned(),
        '`' | '$' | '"' | '“' | '”' | '„' => format!("`{character}"),
        _ => character.to_string(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

fn quote(text: &str) -> String {
    format!("'{}'", text.replace('\'', r"'\''"))
}
