//! Making the server's HTML safe to show: it may run nothing and load nothing.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use ammonia::{Builder, UrlRelative};
use html_escape::{decode_html_entities, encode_text};
use serde_json::Value;
use url::Url;

use super::json::{Lenient, is_deceptive};
use super::markup::{BLOCKS, attribute, pieces, tag_name};
use super::plain_text::text_of;
use crate::model::RichText;

const INLINE: [&str; 20] = [
    "a", "b", "code", "del", "em", "i", "ins", "mark", "s", "small", "strike", "strong", "sub", "sup",
    "tbody", "td", "tfoot", "th", "thead", "u",
];
/// The elements of MathML that only say how a formula looks.
const MATH: &str = "math menclose mfenced mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow ms \
                    mspace msqrt mstyle msub msubsup msup mtable mtd mtext mtr munder munderover none semantics";
/// Elements that would load something, and what the link that replaces each is called.
const EMBEDS: [(&str, &str); 4] =
    [("img", "Image"), ("iframe", "Embedded page"), ("video", "Video"), ("audio", "Audio")];

pub(crate) struct Sanitiser {
    /// Lets embeds through, in a regular form that is easy to turn into links.
    first_pass: Builder<'static>,
    strict: Builder<'static>,
}

impl Sanitiser {
    /// Relative links are taken to be on `host`.
    pub(super) fn new(host: &Url) -> Self {
        let mut first_pass = strict(host);
        for (tag, _) in EMBEDS {
            first_pass.add_tags([tag]).add_tag_attributes(tag, ["src", "alt"]);
        }
        Self { first_pass, strict: strict(host) }
    }

    /// Reads `{Text, Html}` with either half missing, the write form `{Content, Type}`, or a bare string.
    pub(crate) fn rich_text(&self, value: &Value) -> Option<RichText> {
        let content = value.field("Content");
        let is_plain = value.field("Type").line().is_some_and(|kind| kind.eq_ignore_ascii_case("text"));
        let html = value.as_str().or(value.field("Html").as_str()).or(content.as_str().filter(|_| !is_plain));
        html.and_then(|html| self.html(html)).or_else(|| match value.any_field(&["Text", "Content"]) {
            Value::String(text) => plain(text),
            nested @ Value::Object(_) => self.rich_text(nested),
            other => plain(&other.line().or_else(|| value.as_number().map(ToString::to_string))?),
        })
    }

    fn html(&self, source: &str) -> Option<RichText> {
        if source.trim().is_empty() {
            return None;
        }
        let cleaned = self.first_pass.clean(source).to_string();
        let mut html = with_fences(&cleaned).into_owned();
        // Whatever is rewritten is cleaned again, so safety never rests on the rewriting.
        let rewritten = rewrite(&html);
        if rewritten != cleaned {
            html = self.strict.clean(&rewritten).to_string();
        }
        let text = text_of(&html);
        (!text.is_empty()).then_some(RichText { html, text })
    }
}

impl RichText {
    /// The addresses that it links to, which `text` leaves out.
    pub fn links(&self) -> impl Iterator<Item = Cow<'_, str>> {
        pieces(&self.html).filter_map(|(_, tag)| attribute(tag, "href")).map(decode_html_entities)
    }
}

fn strict(host: &Url) -> Builder<'static> {
    let mut builder = Builder::empty();
    let spans = || HashSet::from(["colspan", "rowspan"]);
    builder
        .tags(BLOCKS.into_iter().chain(INLINE).chain(MATH.split(' ')).collect())
        .clean_content_tags(HashSet::from([
            "script",
            "style",
            "title",
            "noscript",
            "template",
            "annotation",
            "annotation-xml",
        ]))
        .generic_attributes(HashSet::new())
        .tag_attributes(HashMap::from([("a", HashSet::from(["href"])), ("td", spans()), ("th", spans())]))
        .add_tag_attributes("ol", ["start", "type"])
        .add_tag_attributes("li", ["value"])
        .add_tag_attributes("math", ["display"])
        .add_tag_attributes("mi", ["mathvariant"])
        .add_tag_attributes("mfrac", ["linethickness"])
        .add_tag_attributes("menclose", ["notation"])
        .add_tag_attributes("mfenced", ["open", "close", "separators"])
        .url_schemes(HashSet::from(["http", "https", "mailto"]))
        .url_relative(UrlRelative::RewriteWithBase(host.clone()));
    let host = host.clone();
    builder.attribute_filter(move |_, attribute, value| match attribute {
        "href" | "src" => web_address(&host, value).map(Cow::Owned),
        _ => Some(Cow::Borrowed(value)),
    });
    builder
}

/// An absolute address that is safe to hand to a browser, without the session token that pasted links carry.
pub fn web_address(host: &Url, link: &str) -> Option<String> {
    let mut url = host.join(link).ok().filter(|url| matches!(url.scheme(), "http" | "https" | "mailto"))?;
    if let Some(query) = url.query().map(str::to_owned) {
        let kept = query.split('&').filter(|pair| !pair.to_ascii_lowercase().contains("d2lsessionval="));
        url.set_query(Some(kept.collect::<Vec<_>>().join("&")).filter(|kept| !kept.is_empty()).as_deref());
    }
    Some(url.into())
}

/// Turns embeds into links, and headings into bold lines that stay out of the page's own outline.
fn rewrite(html: &str) -> Cow<'_, str> {
    let is_heading = |name: &str| matches!(name.as_bytes(), [b'h', b'1'..=b'6']);
    let embed = |name: &str| EMBEDS.iter().find(|(tag, _)| *tag == name).map(|(_, label)| *label);
    if !pieces(html).any(|(_, tag)| is_heading(tag_name(tag)) || embed(tag_name(tag)).is_some()) {
        return Cow::Borrowed(html);
    }
    let mut out = String::with_capacity(html.len());
    let mut in_link = false;
    for (text, tag) in pieces(html) {
        out += text;
        let (name, closing) = (tag_name(tag), tag.starts_with('/'));
        if name == "a" {
            in_link = !closing;
        }
        match embed(name) {
            Some(_) if closing => {}
            Some(kind) => {
                let label = match attribute(tag, "alt").map(str::trim).filter(|alt| !alt.is_empty()) {
                    Some(alt) => format!("[{kind}: {}]", encode_text(&decode_html_entities(alt))),
                    None => format!("[{kind}]"),
                };
                out += &match attribute(tag, "src").filter(|_| !in_link) {
                    Some(source) => format!("<a href=\"{source}\">{label}</a>"),
                    None => label,
                };
            }
            None if is_heading(name) => out += if closing { "</strong></p>" } else { "<p><strong>" },
            None if tag.is_empty() => {}
            None => out.extend(["<", tag, ">"]),
        }
    }
    Cow::Owned(out)
}

/// Spells out the brackets and commas of each `mfenced`, which Brightspace's editor writes and some webviews do not draw.
fn with_fences(html: &str) -> Cow<'_, str> {
    if !html.contains("<mfenced") {
        return Cow::Borrowed(html);
    }
    // For each open element of a formula: its tag, and how many children it has had.
    let (mut out, mut open) = (String::with_capacity(html.len()), Vec::<(&str, usize)>::new());
    for (text, tag) in pieces(html).filter(|piece| *piece != ("", "")) {
        out += text;
        let operator = |tag, name, usual| format!("<mo>{}</mo>", attribute(tag, name).unwrap_or(usual));
        let (is_fence, is_math) =
            (tag_name(tag) == "mfenced", MATH.split(' ').any(|name| name == tag_name(tag)));
        if is_math && tag.starts_with('/') {
            let opening = open.pop().unwrap_or_default().0;
            if is_fence {
                out += &(operator(opening, "close", ")") + "</mrow>");
                continue;
            }
        } else if is_math {
            if let Some((parent, children)) = open.last_mut() {
                let separators = decode_html_entities(attribute(parent, "separators").unwrap_or(","));
                let separator = separators.chars().filter(|c| !c.is_whitespace()).take(*children).last();
                if let Some(separator) = separator.filter(|_| tag_name(parent) == "mfenced") {
                    out += &format!("<mo>{}</mo>", encode_text(&separator.to_string()));
                }
                *children += 1;
            }
            open.push((tag, 0));
            if is_fence {
                out += &format!("<mrow>{}", operator(tag, "open", "("));
                continue;
            }
        }
        if !tag.is_empty() {
            out.extend(["<", tag, ">"]);
        }
    }
    Cow::Owned(out)
}

fn plain(source: &str) -> Option<RichText> {
    let text: String =
        source.trim().chars().filter(|c| matches!(c, '\n' | '\t') || !is_deceptive(*c)).collect();
    let html = format!("<p>{}</p>", encode_text(&text).replace('\n', "<br>"));
    (!text.is_empty()).then_some(RichText { html, text })
}
