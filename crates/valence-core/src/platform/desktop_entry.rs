//! Naming a program in a desktop entry.

/// Quotes only when it must: outside a full desktop, `xdg-open` takes the quotes as part of the name.
pub(super) fn exec_word(path: &str) -> String {
    if path.chars().all(|c| c.is_alphanumeric() || "/._-+".contains(c)) {
        return path.to_owned();
    }
    let escaped = path.replace('\\', r"\\\\").replace('\n', r"\n").replace('%', "%%");
    format!("\"{}\"", ["\"", "`", "$"].iter().fold(escaped, |text, c| text.replace(c, &format!(r"\\{c}"))))
}
