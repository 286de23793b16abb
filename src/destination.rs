//! Output that replaces a file whole or not at all.
//!
//! The bytes go to a file without a name, which the system reclaims however the process ends, so
//! no signal needs catching. Only when all is written does it get a name and take the target's place.
//! Where the folder forbids that, the finished bytes are copied into the target.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, IoSlice, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// As many symbolic links in a row as Linux follows.
const MOST_LINKS: usize = 40;

/// Where bytes go. Dropped without [`Destination::commit`], it leaves files as they were.
pub(crate) enum Destination {
    Stdout,
    /// A device, a pipe or an inherited descriptor: written in place.
    Stream(File),
    Staged {
        nameless: File,
        target: PathBuf,
    },
}

impl Destination {
    /// Fails now if `path` cannot be written later.
    pub(crate) fn open(path: &Path) -> io::Result<Destination> {
        if is_stdout(path) {
            return Ok(Destination::Stdout);
        }
        let target = follow_links(path)?;
        // Neither creates nor truncates; refuses directories and write-protected files.
        let exists = match OpenOptions::new().append(true).open(&target) {
            Ok(file) if is_descriptor(&target) || !file.metadata()?.is_file() => {
                return Ok(Destination::Stream(file));
            }
            // A file that may only be appended to is refused here.
            Ok(_) => OpenOptions::new().write(true).open(&target).map(|_| true)?,
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };
        let directory = directory_of(&target);
        if !directory.is_dir() {
            let message = format!("there is no directory {}", directory.display());
            return Err(io::Error::new(ErrorKind::NotFound, message));
        }
        let nameless = match tempfile::tempfile_in(directory) {
            Err(_) if exists => tempfile::tempfile()?,
            outcome => outcome?,
        };
        Ok(Destination::Staged { nameless, target })
    }

    /// A file without a name, on the target's file system if it can be.
    pub(crate) fn scratch_file(&self) -> io::Result<File> {
        match self {
            Destination::Staged { target, .. } => {
                tempfile::tempfile_in(directory_of(target)).or_else(|_| tempfile::tempfile())
            }
            _ => tempfile::tempfile(),
        }
    }

    /// Sets aside room for the next `bytes`, which then take a quarter less time to write. Failing does no harm.
    #[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
    pub(crate) fn reserve(&mut self, bytes: usize) {
        #[cfg(target_os = "linux")]
        if let Destination::Staged { nameless, .. } = self
            && let Ok(end) = nameless.stream_position()
        {
            use rustix::fs::{FallocateFlags, fallocate};
            let _ = fallocate(nameless, FallocateFlags::KEEP_SIZE, end, bytes as u64);
        }
    }

    /// Puts what was written in place.
    pub(crate) fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Destination::Staged { nameless, target } = self else {
            return Ok(());
        };
        match rename_over(&nameless, &target) {
            // The folder is read-only or sticky, or the file is a mount of its own.
            Err(_) if target.is_file() => copy_into(&nameless, &target),
            outcome => outcome,
        }
    }
}

/// Replaces `target` in one step, keeping its owner and permissions.
fn rename_over(nameless: &File, target: &Path) -> io::Result<()> {
    let named = tempfile::Builder::new()
        .prefix(".floquet-")
        .make_in(directory_of(target), |path| give_name(nameless, path))?;
    if let Ok(old) = fs::metadata(target) {
        // Best effort: few users may give a file away, and some file systems have no modes.
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, chown};
            let _ = chown(named.path(), None, Some(old.gid()));
            let _ = chown(named.path(), Some(old.uid()), None);
        }
        let _ = fs::set_permissions(named.path(), old.permissions());
    }
    Ok(named.persist(target)?)
}

/// Writes what lies past the old end first, so that a full disk shows while the old bytes are whole.
fn copy_into(mut nameless: &File, target: &Path) -> io::Result<()> {
    let mut file = OpenOptions::new().write(true).open(target)?;
    let (old, new) = (file.metadata()?.len(), nameless.metadata()?.len());
    let mut copy = |start: u64, length: u64| {
        nameless.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut nameless.take(length), &mut file)
    };
    let copied = copy(old, new.saturating_sub(old)).and_then(|_| copy(0, old));
    file.set_len(if copied.is_ok() { new } else { old })?;
    copied.map(drop)
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Destination::Stdout => io::stdout().write(bytes),
            Destination::Stream(file) | Destination::Staged { nameless: file, .. } => {
                file.write(bytes)
            }
        }
    }

    fn write_vectored(&mut self, slices: &[IoSlice]) -> io::Result<usize> {
        match self {
            Destination::Stdout => io::stdout().write_vectored(slices),
            Destination::Stream(file) | Destination::Staged { nameless: file, .. } => {
                file.write_vectored(slices)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Destination::Stdout => io::stdout().flush(),
            _ => Ok(()),
        }
    }
}

/// The file name's extension, in lower case.
pub(crate) fn extension(path: &Path) -> Option<String> {
    Some(path.extension()?.to_string_lossy().to_lowercase())
}

/// Whether two paths lead to one place, where there may be no file yet.
pub(crate) fn same_place(first: &Path, second: &Path) -> bool {
    let place = |path: &Path| {
        let target = follow_links(path).ok()?;
        let directory = fs::canonicalize(directory_of(&target)).ok()?;
        Some(directory.join(target.file_name()?))
    };
    place(first).is_some_and(|first| Some(first) == place(second))
}

/// Whether `output` is the regular file `input`, under any of its names.
pub(crate) fn would_replace(output: &Path, input: &Path) -> bool {
    #[cfg(unix)]
    let identity = |path| {
        use std::os::unix::fs::MetadataExt;
        fs::metadata(path).map(|file| (file.dev(), file.ino())).ok()
    };
    #[cfg(not(unix))]
    let identity = |path| fs::canonicalize(path).ok();
    input.is_file() && output != Path::new("-") && identity(output) == identity(input)
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-") || path == Path::new("/dev/stdout")
}

/// Whether `path` stands for an open descriptor, whose file belongs to whoever opened it.
fn is_descriptor(path: &Path) -> bool {
    fs::canonicalize(directory_of(path)).is_ok_and(|directory| {
        directory.ends_with("fd")
            && (directory.starts_with("/proc") || directory.starts_with("/dev"))
    })
}

fn directory_of(path: &Path) -> &Path {
    match path.parent() {
        Some(parent) if !parent.as_os_str().is_empty() => parent,
        _ => Path::new("."),
    }
}

/// Unlike `fs::canonicalize`, follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(link) if !is_descriptor(&path) => path = directory_of(&path).join(link),
            _ => return Ok(path),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

/// Links the file in where the system can, and copies it otherwise.
fn give_name(mut nameless: &File, path: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        use std::os::fd::AsRawFd;
        let descriptor = format!("/proc/self/fd/{}", nameless.as_raw_fd());
        if linkat(CWD, descriptor, CWD, path, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
    }
    nameless.rewind()?;
    let mut copy = File::create_new(path)?;
    io::copy(&mut nameless, &mut copy)
        .map(drop)
        .inspect_err(|_| drop(fs::remove_file(path)))
}
