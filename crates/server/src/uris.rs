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

/// The UNC path of `file://server/share/…`.
fn share_of(uri: &Uri) -> Option<String> {
    let host = Some(uri.authority()?.host()).filter(|host| !host.is_empty() && *host != "localhost")?;
    Some(format!(r"\\{host}{}", uri.path().decode().to_string_lossy().replace('/', r"\")))
}

fn uri_of(path: &Path) -> Option<Uri> {
    let Some((host, rest)) = path.to_str().and_then(|text| text.strip_prefix(r"\\")?.split_once('\\')) else {
        return Uri::from_file_path(path);
    };
    let escape = |byte: u8| match byte {
        b'\\' => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    format!("file://{host}/{}", rest.bytes().map(escape).collect::<String>()).parse().ok()
}

/// The folders that the editor reaches through links: the real path of each, and the editor's.
#[derive(Default)]
pub struct Links(Vec<(PathBuf, PathBuf)>);

impl Links {
    /// Takes note of the link on the way to a folder that the editor has named.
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
        if link.0 != link.1 && !self.0.contains(&link) {
            self.0.push(link);
        }
    }

    pub fn uri_of(&self, real: &Path) -> Option<Uri> {
        let shown = self.0.iter().find_map(|(target, link)| Some(link.join(real.strip_prefix(target).ok()?)));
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
    }
}
