//! HTML forms, as a browser would submit them.

use std::cell::RefCell;

use html5ever::tokenizer::states::RawKind;
use html5ever::tokenizer::{BufferQueue, Tag, TagKind, Token, TokenSink, TokenSinkResult, Tokenizer};

use super::{Entry, Pasted, Piece, carriers};
use crate::link::address::encode;
use crate::link::diagnose::line_ends;

pub(super) fn forms(text: &str) -> Option<(&'static str, Vec<Piece>)> {
    let has_input = text
        .match_indices('<')
        .any(|(at, _)| text.get(at + 1..at + 6).is_some_and(|it| it.eq_ignore_ascii_case("input")));
    if !has_input {
        return None;
    }
    let (input, tokenizer) = (BufferQueue::default(), Tokenizer::new(Sink::default(), Default::default()));
    input.push_back(text.into());
    // Feeding stops early only if the sink asks it to, which this one never does.
    let _ = tokenizer.feed(&input);
    tokenizer.end();
    let Page { forms, outside, .. } = tokenizer.sink.0.take();
    let mut pieces: Vec<_> = forms.iter().filter(|form| !form.fields.is_empty()).map(Form::request).collect();
    if pieces.is_empty() {
        return None;
    }
    pieces.extend(carriers::anchor_targets(text).into_iter().map(|(_, url)| Piece::Around(url)));
    pieces.push(Piece::Around(outside));
    Some(("an HTML form", pieces))
}

#[derive(Default)]
struct Form {
    action: String,
    is_posted: bool,
    fields: Vec<(String, String)>,
    /// The first submit button that has a name. It is sent only if it is pressed.
    button: Option<(String, String)>,
}

impl Form {
    fn request(&self) -> Piece {
        let submitted = |button: Option<&(String, String)>| {
            let write = |text: &str| encode(line_ends(text, "\r\n"));
            let pairs = self
                .fields
                .iter()
                .chain(button)
                .map(|(name, value)| format!("{}={}", write(name), write(value)));
            let (encoded, action) =
                (pairs.collect::<Vec<_>>().join("&"), self.action.replace(['\n', '\r', '\t'], ""));
            match self.is_posted {
                true => Pasted {
                    method: Some("POST".to_owned()),
                    body: Some(encoded),
                    ..Pasted::get(action.trim())
                },
                false => Pasted::get(&format!(
                    "{}?{encoded}",
                    action.trim().split(['?', '#']).next().unwrap_or_default()
                )),
            }
        };
        let note =
            Some(("Button", "The form is read with its submit button, which is sent only if it is pressed."));
        let pressed = self.button.as_ref().map(|button| Pasted { note, ..submitted(Some(button)) });
        Piece::Request(Entry::of([submitted(None)].into_iter().chain(pressed).collect()))
    }
}

/// What the text that is read belongs to.
#[derive(Default, Clone, Copy, PartialEq, Eq)]
enum Within {
    #[default]
    Page,
    /// The value of the last field.
    Field,
    Script,
}

#[derive(Default)]
struct Page {
    forms: Vec<Form>,
    is_in_form: bool,
    within: Within,
    /// Whether the last field is a `<select>` that is being read, and if so whether it has had an option.
    select: Option<bool>,
    /// The text outside every form.
    outside: String,
}

#[derive(Default)]
struct Sink(RefCell<Page>);

impl TokenSink for Sink {
    type Handle = ();

    fn process_token(&self, token: Token, _line: u64) -> TokenSinkResult<()> {
        let mut page = self.0.borrow_mut();
        match token {
            Token::TagToken(tag) => {
                return page.tag(&tag).map_or(TokenSinkResult::Continue, TokenSinkResult::RawData);
            }
            Token::CharacterTokens(text) => page.text(&text),
            _ => {}
        }
        TokenSinkResult::Continue
    }
}

impl Page {
    fn last_value(&mut self) -> Option<&mut String> {
        Some(&mut self.forms.last_mut()?.fields.last_mut()?.1)
    }

    fn text(&mut self, text: &str) {
        match self.within {
            Within::Field => self.last_value().into_iter().for_each(|value| value.push_str(text)),
            Within::Page if !self.is_in_form => self.outside.push_str(text),
            _ => {}
        }
    }

    /// Gives the way to read the element's content, if that is not HTML.
    fn tag(&mut self, tag: &Tag) -> Option<RawKind> {
        let attribute =
            |name: &str| tag.attrs.iter().find(|it| &*it.name.local == name).map(|it| it.value.to_string());
        if std::mem::take(&mut self.within) == Within::Field {
            // A line end just after <textarea> is not part of its value.
            self.last_value().filter(|value| value.starts_with('\n')).map(|value| value.remove(0));
        }
        self.outside.push('\n');
        match (tag.kind, &*tag.name) {
            (TagKind::EndTag, "form") => self.is_in_form = false,
            (TagKind::EndTag, "select") => self.select = None,
            (TagKind::EndTag, _) => {}
            (_, "form") => {
                let is_posted =
                    attribute("method").is_some_and(|method| method.trim().eq_ignore_ascii_case("post"));
                self.forms.push(Form {
                    action: attribute("action").unwrap_or_default(),
                    is_posted,
                    ..Form::default()
                });
                self.is_in_form = true;
            }
            (_, "script" | "style") => {
                self.within = Within::Script;
                return Some(RawKind::Rawtext);
            }
            (_, "option")
                if self.select == Some(false)
                    || (self.select.is_some() && attribute("selected").is_some()) =>
            {
                self.select = Some(true);
                self.within = if attribute("value").is_some() { Within::Page } else { Within::Field };
                *self.last_value()? = attribute("value").unwrap_or_default();
            }
            (_, element @ ("input" | "button" | "textarea" | "select")) => {
                let name =
                    attribute("name").filter(|name| !name.is_empty() && attribute("disabled").is_none())?;
                let usual = if element == "button" { "submit" } else { "text" };
                let kind =
                    attribute("type").map_or_else(|| usual.to_owned(), |kind| kind.to_ascii_lowercase());
                if self.forms.is_empty() {
                    // Only the fields were copied.
                    self.forms.push(Form { is_posted: true, ..Form::default() });
                } else if !self.is_in_form && !self.forms[0].action.is_empty() {
                    return None;
                }
                let (form, value) = (self.forms.last_mut()?, attribute("value"));
                match kind.as_str() {
                    "submit" => form.button = form.button.take().or(Some((name, value.unwrap_or_default()))),
                    "checkbox" | "radio" => {
                        form.fields.extend(
                            attribute("checked").map(|_| (name, value.unwrap_or_else(|| "on".to_owned()))),
                        );
                    }
                    "button" | "reset" | "image" | "file" => {}
                    _ => form.fields.push((name, value.filter(|_| element == "input").unwrap_or_default())),
                }
                self.select = (element == "select").then_some(false);
                if element == "textarea" {
                    self.within = Within::Field;
                    return Some(RawKind::Rcdata);
                }
            }
            _ => {}
        }
        None
    }
}
