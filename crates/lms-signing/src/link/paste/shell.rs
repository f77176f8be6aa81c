//! Splits a command into its words, as bash, Windows' cmd or PowerShell would.
//!
//! It is lenient where a shell is not: an `&` in the middle of an unquoted address is part of it.

use std::iter::Peekable;
use std::str::CharIndices;

use super::Piece;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Syntax {
    Bash,
    Cmd,
    PowerShell,
}

/// Reads each command that starts with one of `programs`, and keeps the text between them.
pub(super) fn commands(
    text: &str,
    programs: &[&str],
    shell: Syntax,
    read: impl Fn(&[String]) -> Option<Piece>,
) -> Option<Vec<Piece>> {
    let (mut pieces, mut done, mut searched) = (Vec::new(), 0, 0);
    let mut starts: Vec<_> = programs.iter().flat_map(|program| text.match_indices(program)).collect();
    starts.sort_unstable();
    for (at, program) in starts {
        let is_word = !text[..at].ends_with(|c: char| c.is_alphanumeric() || "/=_-.%".contains(c))
            && text[at + program.len()..].starts_with([' ', '\t']);
        if at < searched || !is_word {
            continue;
        }
        let (words, length) = words(&text[at..], shell);
        // An apostrophe in a sentence about the program would otherwise hide the next line's command.
        searched = at + text[at..at + length].find('\n').unwrap_or(length);
        if let Some(piece) = read(&words[1..]) {
            pieces.extend([Piece::Around(text[done..at].to_owned()), piece]);
            (done, searched) = (at + length, at + length);
        }
    }
    pieces.push(Piece::Around(text[done..].to_owned()));
    (pieces.len() > 1).then_some(pieces)
}

type Characters<'a> = Peekable<CharIndices<'a>>;

/// The words of the command that `text` starts with, and its length.
fn words(text: &str, shell: Syntax) -> (Vec<String>, usize) {
    let (mut words, mut word, mut depth) = (Vec::new(), None::<String>, 0_usize);
    let mut characters = text.char_indices().peekable();
    let escape = match shell {
        Syntax::Bash => '\\',
        Syntax::Cmd => '^',
        Syntax::PowerShell => '`',
    };
    let mut end = text.len();
    while let Some((at, c)) = characters.next() {
        let rest = &text[at + c.len_utf8()..];
        let ends_line = || rest.trim_start_matches([' ', '\t', '\r']).starts_with('\n');
        match (c, shell) {
            _ if c == escape && ends_line() => drop(characters.find(|&(_, c)| c == '\n')),
            ('^', Syntax::Cmd) if rest.starts_with('"') => {}
            _ if c == escape => word.get_or_insert_default().extend(next(&mut characters)),
            ('$', Syntax::Bash) if rest.starts_with('\'') => {
                characters.next();
                ansi_c_quoted(&mut characters, word.get_or_insert_default());
            }
            ('\'', _) => {
                let quoted = characters.by_ref().map(|(_, c)| c).take_while(|&c| c != '\'');
                word.get_or_insert_default().extend(quoted);
                if shell == Syntax::PowerShell && characters.peek().is_some_and(|&(_, c)| c == '\'') {
                    word.get_or_insert_default().push('\'');
                }
            }
            ('"', _) => double_quoted(text, &mut characters, shell, word.get_or_insert_default()),
            ('{' | '(' | '}' | ')', Syntax::PowerShell) => {
                depth = if "{(".contains(c) { depth + 1 } else { depth.saturating_sub(1) };
                words.extend(word.take().into_iter().chain([c.to_string()]));
            }
            ('=' | ';', Syntax::PowerShell) if depth > 0 => words.extend(word.take()),
            _ if depth == 0
                && (c == '\n' || (matches!(c, ';' | '&' | '|') && (word.is_none() || ends_line()))) =>
            {
                end = at;
                break;
            }
            _ if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    (words, end)
}

fn next(characters: &mut Characters) -> Option<char> {
    characters.next().map(|(_, c)| c)
}

fn double_quoted(text: &str, characters: &mut Characters, shell: Syntax, word: &mut String) {
    while let Some((at, c)) = characters.next() {
        let rest = &text[at + c.len_utf8()..];
        let mut skip = |count: usize| characters.by_ref().take(count).for_each(drop);
        match (c, shell) {
            ('"', Syntax::Cmd | Syntax::PowerShell) if rest.starts_with('"') => {
                skip(1);
                word.push('"');
            }
            ('"', _) => return,
            ('\\', Syntax::Bash) if rest.starts_with('\n') => skip(1),
            ('\\', Syntax::Bash) if rest.starts_with(['"', '\\', '$', '`']) => word.extend(next(characters)),
            // Browsers write a backslash twice and a quote as \", and then put a caret before each of those.
            ('\\', Syntax::Cmd) if rest.trim_start_matches('^').starts_with(['"', '\\']) => {
                skip(usize::from(rest.starts_with('^')));
                word.extend(next(characters));
            }
            ('^', Syntax::Cmd) if rest.starts_with(['"', '\\']) => {}
            ('^', Syntax::Cmd) if rest.starts_with(['\r', '\n']) => {
                skip(if rest.starts_with("\r\n\r\n") { 4 } else { 2 });
                word.push('\n');
            }
            ('^', Syntax::Cmd) => word.extend(next(characters)),
            ('`', Syntax::PowerShell) => word.extend(next(characters).map(control)),
            ('$', Syntax::PowerShell) if rest.starts_with("([char]") => {
                let code: String = rest["([char]".len()..].chars().take_while(char::is_ascii_digit).collect();
                skip("([char])".len() + code.len());
                word.extend(code.parse().ok().and_then(char::from_u32));
            }
            _ => word.push(c),
        }
    }
}

/// What follows `$'` in bash.
fn ansi_c_quoted(characters: &mut Characters, word: &mut String) {
    while let Some(c) = next(characters).filter(|&c| c != '\'') {
        let escaped = if c == '\\' { next(characters) } else { None };
        let (radix, most, first) = match escaped {
            Some('u') => (16, 4, None),
            Some('x') => (16, 2, None),
            Some('0'..='7') => (8, 2, escaped),
            _ => {
                word.push(escaped.map_or(c, control));
                continue;
            }
        };
        let more =
            std::iter::from_fn(|| characters.next_if(|(_, c)| c.is_digit(radix))).take(most).map(|(_, c)| c);
        let digits: String = first.into_iter().chain(more).collect();
        word.extend(u32::from_str_radix(&digits, radix).ok().and_then(char::from_u32));
    }
}

fn control(escaped: char) -> char {
    match escaped {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        other => other,
    }
}
