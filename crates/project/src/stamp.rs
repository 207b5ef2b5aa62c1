//! Telling from its metadata whether a file may have changed.

use std::fs::{self, Metadata};
use std::path::Path;
use std::time::{Duration, SystemTime};

/// Some file systems count time in steps this long.
const COARSEST_CLOCK: Duration = Duration::from_secs(2);

/// What a file's metadata says of its version. A file that is absent has a stamp too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileStamp(Option<Version>);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Version {
    changed: SystemTime,
    size: u64,
    inode: u64,
}

impl FileStamp {
    pub fn of(path: &Path) -> Self {
        Self(fs::metadata(path).ok().and_then(|metadata| Version::of(&metadata)))
    }

    /// `None` if the file changed so lately that the next change might leave the same stamp.
    pub fn settled(self) -> Option<Self> {
        let is_old = |version: Version| version.changed.elapsed().is_ok_and(|age| age > COARSEST_CLOCK);
        self.0.is_none_or(is_old).then_some(self)
    }

    pub(crate) fn size(self) -> u64 {
        self.0.map_or(0, |version| version.size)
    }
}

impl Version {
    /// The time of the last change of status, since `mv` and `cp -p` keep that of the last write.
    #[cfg(unix)]
    fn of(metadata: &Metadata) -> Option<Self> {
        use std::os::unix::fs::MetadataExt;
        let since_epoch = Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
        Some(Self { changed: SystemTime::UNIX_EPOCH + since_epoch, size: metadata.len(), inode: metadata.ino() })
    }

    #[cfg(not(unix))]
    fn of(metadata: &Metadata) -> Option<Self> {
        Some(Self { changed: metadata.modified().ok()?, size: metadata.len(), inode: 0 })
    }
}
