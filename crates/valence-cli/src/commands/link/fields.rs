//! Help on the protocols, made from their own descriptions.

use valence_core::links::{self, Description, Field};

use super::form::variable;

/// Each protocol with its chief fields.
pub fn overview() -> String {
    let line = |description: &Description| {
        let chief = description.fields.iter().filter(|field| field.group.is_none() && !field.is_secret());
        let names: Vec<_> = chief.map(|field| field.name).collect();
        let lines: Vec<_> = names.chunks(7).map(|names| names.join(" ")).collect();
        format!("  {:<17} {}\n", description.id, lines.join(&format!("\n{:20}", "")))
    };
    format!(
        "Protocols and their chief fields:\n{}\n\
         The shared secret comes from VALENCE_LINK_SECRET, and Valence keys from the profile or the\n\
         VALENCE_* variables. `valence link fields PROTOCOL` describes every field.",
        links::verifiable().map(line).collect::<String>()
    )
}

/// All that a protocol says of itself.
pub fn of(description: &Description) -> String {
    let width = description.fields.iter().map(|field| field.name.len()).max().unwrap_or_default();
    let row = |field: &Field| {
        let use_ = match (field.build, field.verify) {
            (true, true) => "both",
            (true, false) => "build",
            (false, _) => "verify",
        };
        format!("  {:<width$}  {use_:<6}  {}\n", field.name, about(field))
    };
    let others = match description.extra_prefixes {
        [] => String::new(),
        [""] => "Any other name is sent as a parameter.\n".to_owned(),
        prefixes => format!("A name that starts with one of these is sent too: {}\n", prefixes.join(" ")),
    };
    let Description { title, summary, weaknesses, unconfirmed, .. } = description;
    let rows: String = description.fields.iter().map(row).collect();
    format!(
        "{title}\n{summary}\n\nFields\n{rows}{others}\nWeaknesses: {weaknesses}\nNot confirmed: {unconfirmed}"
    )
}

fn about(field: &Field) -> String {
    let choices: Vec<_> = field.choices.iter().map(|choice| choice.0).filter(|it| !it.is_empty()).collect();
    let listed =
        |lead: &str, items: &[&str]| (!items.is_empty()).then(|| format!("{lead} {}.", items.join(", ")));
    let sentences = [
        Some(format!("{}.", field.label)),
        Some(field.help.to_owned()).filter(|help| !help.is_empty()),
        listed("One of", &choices),
        (!field.default.is_empty()).then(|| format!("Default: {}.", field.default)),
        variable(field).map(|name| format!("From {name}.")),
        listed("For step", field.steps),
        listed("Also called", field.aliases),
    ];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}
