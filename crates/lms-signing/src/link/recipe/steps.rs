//! A recipe as the working that a person can follow.

use super::{Content, Joining, Order, Part, Recipe};
use crate::link::working::{Segment, Step};

impl Recipe {
    /// The working, ending in the signature called `name`.
    pub fn steps(&self, name: &str) -> Vec<Step> {
        let joint = match self.separator {
            "" => "with nothing between them".to_owned(),
            separator => format!("with {} between them", crate::link::working::visible(separator)),
        };
        let mut segments: Vec<_> = self.parts.iter().flat_map(|part| self.segments(part)).collect();
        segments.extend((!self.ending.is_empty()).then(|| Segment::text("ending", self.ending)));
        let title = match segments.len() {
            1 => format!("Take this, as {}", self.charset.name()),
            _ => format!("Join these {joint}, as {}", self.charset.name()),
        };
        let swapped = if self.swaps_key { ", with that as its key and this as its message," } else { "" };
        let key = self.key.iter().flat_map(|key| self.segments(key));
        let mut steps: Vec<_> = self.preparation.as_deref().cloned().into_iter().collect();
        steps.extend(self.has_list().then(|| self.list_step()));
        steps.push(Step::new(title, segments));
        steps.push(Step::new(
            format!("Take the {}{swapped} and write it in {}", self.algorithm(), self.notation.name()),
            key.chain([Segment::signature(name, self.sign())]),
        ));
        steps
    }

    fn list_step(&self) -> Step {
        match self.joining {
            Joining::Values => {
                let title = match self.order {
                    Order::ByName => "Sort the parameters by name, capitals first",
                    _ => "Put the parameters in this order",
                };
                let names: Vec<_> = self.sorted_values().into_iter().map(Part::label).collect();
                Step::new(title, [Segment::text("order", &names.join(","))])
            }
            Joining::Total(codes) => {
                let line = |part: &Part| {
                    let segment = Segment::text(part.label(), part.value());
                    Segment {
                        text: format!("{} → {}", segment.text, codes.add_up(part.value())), ..segment
                    }
                };
                Step::new("Add up the character codes of each value", self.list.iter().map(line))
            }
            Joining::OAuth => {
                let pairs = self.sorted_pairs();
                let joined = pairs.iter().map(|pair| pair.once.as_str()).collect::<Vec<_>>().join("&");
                let title = "Encode each name and value, sort them and join them";
                Step::new(title, [Segment::text("parameters", &joined)])
            }
        }
    }

    fn segments(&self, part: &Part) -> Vec<Segment> {
        let label = part.label();
        vec![match part.content() {
            Content::List if self.joining == Joining::Values => {
                return self.sorted_values().into_iter().flat_map(|value| self.segments(value)).collect();
            }
            Content::Secret(secret) => Segment::secret(label, secret),
            Content::Bytes(bytes) => {
                Segment::prose(label, format!("{} raw bytes", bytes.len())).with_bytes(bytes)
            }
            Content::Text(_) | Content::List => {
                let mut text = String::new();
                self.write(part, &mut text);
                Segment::text(label, &text).with_bytes(&self.charset.encode(&text))
            }
        }]
    }
}
