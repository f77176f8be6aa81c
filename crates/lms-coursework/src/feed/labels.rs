//! The label that Brightspace adds to the title of an activity's event, in the learner's language.

use unicode_normalization::UnicodeNormalization;

/// Which of an activity's dates an event is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Label {
    Opens,
    Due,
    Closes,
}

/// English, French, Dutch and Spanish, in lower case. Those after `// Not seen` are likely wordings that no
/// real feed has been seen to use.
const LABELS: [(Label, &[&str]); 3] = [
    (Label::Opens, &["available", "availability starts", "disponible", "beschikbaar"]),
    (
        Label::Due,
        &[
            "due",
            "à échéance",
            "verwacht",
            "verloopt",
            "vencimiento",
            // Not seen
            "échéance",
            "vence",
            "fecha de vencimiento",
            "fecha de entrega",
        ],
    ),
    (
        Label::Closes,
        &[
            "availability ends",
            "beschikbaarheid eindigt",
            "la disponibilidad finaliza",
            // Not seen
            "fin de la disponibilité",
            "fin de disponibilité",
            "la disponibilité prend fin",
            "la disponibilité se termine",
            "fin de la disponibilidad",
            "finaliza la disponibilidad",
        ],
    ),
];

/// The title without its label, and what the label means. `None` if it has none that is known.
pub(super) fn split(summary: &str) -> Option<(&str, Label)> {
    let (title, label) = summary.rsplit_once(['-', '–', '—'])?;
    // French puts a no-break space beside a dash.
    let is_set_apart = title.ends_with(char::is_whitespace) && label.starts_with(char::is_whitespace);
    let label: String = label.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase().nfc().collect();
    let (meaning, _) = LABELS.iter().find(|(_, words)| words.contains(&label.as_str()))?;
    Some((title.trim(), *meaning)).filter(|(title, _)| is_set_apart && !title.is_empty())
}
