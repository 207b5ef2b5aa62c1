//! Paths and the URIs by which the editor knows them.

use std::path::{Path, PathBuf};

use tower_lsp_server::ls_types::Uri;

/// The file behind a URI, if there is one.
pub fn path_of(uri: &Uri) -> Option<PathBuf> {
    let is_file = uri.scheme().as_str().eq_ignore_ascii_case("file");
    match share_of(uri).filter(|_| cfg!(windows)) {
        Some(share) => is_file.then(|| share.into()),
        None => uri.to_file_path().filter(|_| is_file).map(Into::into),
    }
}

pub fn real_path_of(uri: &Uri) -> Option<PathBuf> {
    path_of(uri).map(|path| analysis::real_path(&path))
}

/// The path under which a search of folders finds the file. It differs from the real one if the file is a link.
pub fn listed_path_of(uri: &Uri) -> Option<PathBuf> {
    path_of(uri).map(|path| project::in_real_folder(&path))
}

/// The UNC path of `file://server/share/…`.
fn share_of(uri: &Uri) -> Option<String> {
    let host = Some(uri.authority()?.host()).filter(|host| !host.is_empty() && *host != "localhost")?;
    Some(format!(r"\\{host}{}", uri.path().decode().to_string_lossy().replace('/', r"\")))
}

fn uri_of(path: &Path) -> Option<Uri> {
    // The library has no form for a share, and garbles a name that is not Unicode.
    let (host, rest) = match path.to_str().map(|text| text.strip_prefix(r"\\")?.split_once('\\')) {
        Some(None) => return Uri::from_file_path(path),
        Some(Some((host, rest))) => (host, rest.as_bytes()),
        None => ("", path.as_os_str().as_encoded_bytes().strip_prefix(b"/")?),
    };
    let escape = |byte: u8| match byte {
        b'\\' | b'/' => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{host}/{}", rest.iter().copied().map(escape).collect::<String>()).parse().ok()
}

/// The paths by which the editor knows folders, where links give them several. Each pair is a real path and the editor's.
#[derive(Default)]
pub struct Links {
    workspace: Vec<(PathBuf, PathBuf)>,
    learned: Vec<(PathBuf, PathBuf)>,
}

impl Links {
    pub fn set_workspace(&mut self, folders: &[PathBuf]) {
        self.workspace = folders.iter().map(|folder| (analysis::real_path(folder), folder.clone())).collect();
    }

    /// Takes note of the link on the way to the folder of a file that the editor has opened.
    pub fn learn(&mut self, folder: &Path) {
        let (mut shown, mut real) = (folder.to_path_buf(), analysis::real_path(folder));
        while real != shown
            && shown.parent().zip(real.parent()).is_some_and(|(above, target)| analysis::real_path(above) == target)
        {
            if real.file_name() != shown.file_name() {
                break;
            }
            (_, _) = (real.pop(), shown.pop());
        }
        let link = (real, shown);
        if link.0 != link.1 && !self.learned.contains(&link) {
            self.learned.push(link);
        }
    }

    pub fn uri_of(&self, real: &Path) -> Option<Uri> {
        let still_there = self.learned.iter().filter(|(target, link)| analysis::real_path(link) == *target);
        let mut links = self.workspace.iter().chain(still_there);
        let shown = links.find_map(|(target, link)| Some(link.join(real.strip_prefix(target).ok()?)));
        uri_of(shown.as_deref().unwrap_or(real))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_has_its_server_as_the_host() {
        let uri = uri_of(Path::new(r"\\school\home\my work\a.ml")).unwrap();
        assert_eq!(uri.as_str(), "file://school/home/my%20work/a.ml");
        assert_eq!(share_of(&uri).unwrap(), r"\\school\home\my work\a.ml");
    }

    #[test]
    #[cfg(unix)]
    fn files_of_a_linked_workspace_have_the_editors_paths() {
        let folder = tempfile::tempdir().unwrap();
        let root = analysis::real_path(folder.path());
        std::fs::create_dir_all(root.join("real/bin")).unwrap();
        std::os::unix::fs::symlink("real", root.join("link")).unwrap();
        let mut links = Links::default();
        links.learn(&root.join("link/bin"));
        assert_eq!(links.uri_of(&root.join("real/lib/a.ml")), Uri::from_file_path(root.join("link/lib/a.ml")));
        assert_eq!(links.uri_of(&root.join("other.ml")), Uri::from_file_path(root.join("other.ml")));
        let (file, own_uri) = (root.join("real/a.ml"), Uri::from_file_path(root.join("real/a.ml")));
        links.set_workspace(std::slice::from_ref(&root));
        assert_eq!(links.uri_of(&file), own_uri);
        links.set_workspace(&[]);
        std::fs::remove_file(root.join("link")).unwrap();
        assert_eq!(links.uri_of(&file), own_uri);
    }

    #[test]
    #[cfg(unix)]
    fn a_name_that_is_not_unicode_keeps_its_bytes() {
        let path: &std::ffi::OsStr = std::os::unix::ffi::OsStrExt::from_bytes(b"/caf\xe9/a.ml");
        assert_eq!(uri_of(path.as_ref()).unwrap().as_str(), "file:///caf%E9/a.ml");
    }
}
