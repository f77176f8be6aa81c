//! Telling which links in a course's text lead to its files.

use percent_encoding::percent_decode_str;
use url::{Url, form_urlencoded};

use crate::read::one_line;

/// Where a browser finds the files of each course, in a folder named `{ID}-{code}`.
const COURSE_FOLDERS: &str = "/content/enforced/";

/// What a link on the LMS leads to.
#[derive(Debug, PartialEq)]
pub(super) enum Linked {
    File(LinkedFile),
    Media,
}

/// A file that a browser would get with its login. Two calls may get it without one.
#[derive(Debug, Clone, PartialEq)]
pub struct LinkedFile {
    /// Its path in Manage Files, if it is in the course's own folder.
    pub(super) path: Option<String>,
    /// The path of its address, if that is among the folders of courses.
    pub address: Option<String>,
    /// The link itself.
    pub(super) url: String,
    pub(super) name: String,
}

impl LinkedFile {
    /// Its route under LP, if it is in the course's own folder.
    pub fn managed_route(&self, course: &str) -> Option<String> {
        Some(format!("/{course}/managefiles/file?path={}", encoded(self.path.as_ref()?)))
    }

    /// Identifies it, however the link was spelled. Brightspace ignores the letter case of paths.
    pub(super) fn key(&self, course: &str) -> String {
        let place = self.path.as_ref().or(self.address.as_ref()).unwrap_or(&self.url);
        format!("/{course}/linked/{}", encoded(&place.to_lowercase()))
    }
}

fn encoded(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>().replace('+', "%20")
}

/// `None` for a page, or for anything on another site than the course's `home`.
pub(super) fn read(course: &str, home: &Url, link: &str) -> Option<Linked> {
    let url = Url::parse(link).ok().filter(|url| url.origin() == home.origin())?;
    let parameter = |name: &str| {
        url.query_pairs().find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.into_owned())
    };
    let is_type = |kind: &str| parameter("type").is_some_and(|given| given.eq_ignore_ascii_case(kind));
    let whole = percent_decode_str(url.path()).decode_utf8_lossy();
    let lower = whole.to_ascii_lowercase();
    let (named, path, address) = if is_type("mediaLibrary") || lower.ends_with("/mediaplayer.d2l") {
        return Some(Linked::Media);
    } else if lower.ends_with("/quicklink.d2l") && is_type("coursefile") {
        let path = parameter("fileId")?.trim_start_matches('/').to_owned();
        (path.clone(), parameter("ou").is_none_or(|ou| ou == course).then_some(path), None)
    } else if lower.starts_with(COURSE_FOLDERS) {
        let (folder, path) = whole[COURSE_FOLDERS.len()..].split_once('/')?;
        let is_own = folder.split('-').next() == Some(course);
        (path.to_owned(), is_own.then(|| path.to_owned()), Some(url.path().to_owned()))
    } else if ["/content/", "/shared/", "/d2l/common/viewfile.d2lfile/"]
        .iter()
        .any(|it| lower.starts_with(it))
    {
        (whole.into_owned(), None, None)
    } else {
        return None;
    };
    let name = Some(one_line(named.rsplit('/').next()?)).filter(|name| !name.is_empty())?;
    // Anyone who can write in the course chooses this path, so it must not steer a signed call elsewhere.
    let stays = !lower.contains('\\')
        && ![named.as_str(), &lower].iter().any(|it| it.split(['/', '\\']).any(|part| part.trim() == ".."));
    let (path, address) = (path.filter(|_| stays), address.filter(|_| stays));
    Some(Linked::File(LinkedFile { path, address, url: link.to_owned(), name }))
}

#[cfg(test)]
mod tests {
    use super::*;

    const QUICK_LINK: &str = "/d2l/common/dialogs/quickLink/quickLink.d2l";

    fn link(link: &str) -> Option<Linked> {
        let home = Url::parse("https://lms.example/d2l/home/7").unwrap();
        read("7", &home, home.join(link).unwrap().as_str())
    }

    fn file(address: &str) -> LinkedFile {
        match link(address) {
            Some(Linked::File(file)) => file,
            other => panic!("{address} is {other:?}"),
        }
    }

    #[test]
    fn each_spelling_of_a_link_is_the_same_file() {
        let plain = file("/content/enforced/7-BIO/Week 1/Q&A.pdf");
        assert_eq!(plain.managed_route("7").unwrap(), "/7/managefiles/file?path=Week%201%2FQ%26A.pdf");
        assert_eq!(plain.name, "Q&A.pdf");
        for other in [
            "https://lms.example/Content/Enforced/7-BIO/week%201/Q%26A.pdf?ou=7#page=2",
            &format!("{QUICK_LINK}?ou=7&Type=CourseFile&fileid=Week+1%2fQ%26A.pdf"),
        ] {
            assert_eq!(file(other).key("7"), plain.key("7"));
        }
    }

    #[test]
    fn a_link_steers_no_call_out_of_the_folders_of_courses() {
        for address in [
            "/content/enforced/7-BIO/..%2f..%2f..%2fd2l/api/a.pdf",
            "/content/enforced/7-BIO/..%5c..%5ca.pdf",
            &format!("{QUICK_LINK}?ou=7&type=coursefile&fileId=../8-X/a.pdf"),
            &format!("{QUICK_LINK}?ou=8&type=coursefile&fileId=a.pdf"),
            "/shared/a.pdf",
        ] {
            assert_eq!((file(address).path, file(address).address), (None, None), "{address}");
        }
        assert_eq!(file("/content/enforced/77-OLD/a.pdf").path, None);
    }

    #[test]
    fn pages_and_other_sites_are_not_files() {
        let elsewhere = "https://other.example/content/enforced/7-BIO/a.pdf";
        for address in
            ["/d2l/home/7", "/content/enforced/7-BIO/", &format!("{QUICK_LINK}?type=quiz"), elsewhere]
        {
            assert_eq!(link(address), None, "{address}");
        }
        assert_eq!(link(&format!("{QUICK_LINK}?ou=7&type=mediaLibrary")), Some(Linked::Media));
    }
}
